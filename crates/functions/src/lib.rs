//! Spark's values over Arrow arrays: casts, hashes and built-in functions. It knows no plan.

#[macro_use]
mod kernel;
#[macro_use]
mod binding;

mod aggregate;
mod batch;
mod builtin;
pub mod calendar;
mod call;
pub mod cast;
pub mod coercion;
pub mod date_pattern;
mod decimal;
pub mod display;
mod fold;
mod function;
pub mod hash;
mod holds;
pub mod interval;
mod java_regex;
mod layout;
pub mod nested;
mod normalize;
mod pattern_cache;
mod random;
pub mod records;
pub mod registry;
mod row_codec;
mod scalar;
mod semantics;
pub mod text;
mod time_zone;
pub mod variant;
mod vector;
pub mod window;

pub use aggregate::{Accumulator, Aggregate};
pub use batch::{BATCH_ROWS, Batch, Batches};
pub use call::DOCUMENTATION;
pub use decimal::{Decimal, Rounding};
pub use function::{
    Argument, Binding, Call, Environment, Form, Function, Generator, Implementation, Kernel,
    LazyArguments, LazyKernel, Notation, Nullability, PerQuery, Role, Style, TypeParser,
};
pub use holds::{holds, holds_map};
pub use layout::{arrow_error, arrow_type, downcast};
pub use normalize::normalize;
pub use random::XorShiftRandom;
pub use scalar::Scalar;
pub use semantics::{Moment, Semantics};
pub use time_zone::TimeZone;
pub use vector::Vector;
pub use window::{FixedFrame, WindowFunction};
