//! The built-in functions, a module for each family.
//!
//! To add one, add an entry to its family's table. Most need only the `typed!` macro, which takes
//! the computation on one row and derives the checks, the casts and the loop from its types.

mod aggregates;
mod arithmetic;
mod bitwise;
mod collection;
mod comparison;
mod concat;
mod conditional;
mod date;
mod datetime_text;
mod extract;
mod generator;
mod like;
mod logic;
mod math;
mod number_format;
mod operands;
mod regex;
mod rounding;
mod sign;
mod string;
mod substring;
mod timestamp;

use crate::Function;

pub(crate) static FAMILIES: &[&[Function]] = &[
    aggregates::collect::FUNCTIONS,
    aggregates::count::FUNCTIONS,
    aggregates::extremum::FUNCTIONS,
    aggregates::first_last::FUNCTIONS,
    aggregates::moments::FUNCTIONS,
    aggregates::sum::FUNCTIONS,
    arithmetic::FUNCTIONS,
    bitwise::FUNCTIONS,
    collection::FUNCTIONS,
    comparison::FUNCTIONS,
    concat::FUNCTIONS,
    conditional::FUNCTIONS,
    date::FUNCTIONS,
    datetime_text::FUNCTIONS,
    extract::FUNCTIONS,
    generator::FUNCTIONS,
    like::FUNCTIONS,
    logic::FUNCTIONS,
    math::FUNCTIONS,
    number_format::FUNCTIONS,
    regex::FUNCTIONS,
    rounding::FUNCTIONS,
    sign::FUNCTIONS,
    string::FUNCTIONS,
    substring::FUNCTIONS,
    timestamp::FUNCTIONS,
];

/// What nearly every family needs.
mod prelude {
    pub(super) use kindling_protocol::{DataType, Error, Exception, Field, Result};

    pub(super) use crate::call::MANY;
    pub(super) use crate::kernel::{
        Bool, Byte, Bytes, Date, Double, Float, Int, Long, Rows, Short, Text, Texts, Timestamp,
        Unscaled,
    };
    pub(super) use crate::{
        Argument, Binding, Call, Function, Notation, Nullability, Scalar, Style, Vector,
        arrow_error, downcast,
    };
}
