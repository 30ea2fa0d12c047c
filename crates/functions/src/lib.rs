//! Spark's values over Arrow arrays: casts, hashes and built-in functions. It knows no plan.

mod aggregate;
mod batch;
mod builtin;
mod function;
mod layout;
pub mod registry;
mod scalar;
mod semantics;
mod vector;

pub use aggregate::{Accumulator, Aggregate};
pub use batch::{BATCH_ROWS, Batch, Batches};
pub use function::{
    Argument, Binding, Call, Function, Generator, Implementation, Kernel, LazyArguments,
    LazyKernel, Notation, Nullability, Style,
};
pub use layout::{arrow_error, arrow_type, downcast};
pub use scalar::Scalar;
pub use semantics::{Semantics, TimeZone};
pub use vector::Vector;
