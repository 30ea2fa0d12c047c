//! The built-in functions, a module for each family.
//!
//! To add one, add an entry to its family's table. Most need only the `typed!` macro, which takes
//! the computation on one row and derives the checks, the casts and the loop from its types.

mod aggregates;
mod arithmetic;
mod bitwise;
mod comparison;
mod concat;
mod conditional;
mod extract;
mod like;
mod logic;
mod operands;
mod sign;

use crate::Function;

pub(crate) static FAMILIES: &[&[Function]] = &[
    aggregates::extremum::FUNCTIONS,
    aggregates::first_last::FUNCTIONS,
    aggregates::count::FUNCTIONS,
    aggregates::sum::FUNCTIONS,
    arithmetic::FUNCTIONS,
    bitwise::FUNCTIONS,
    comparison::FUNCTIONS,
    concat::FUNCTIONS,
    conditional::FUNCTIONS,
    extract::FUNCTIONS,
    like::FUNCTIONS,
    logic::FUNCTIONS,
    sign::FUNCTIONS,
];

/// What nearly every family needs.
mod prelude {
    pub(super) use kindling_protocol::{DataType, Error, Exception, Field, Result};

    pub(super) use crate::call::MANY;
    pub(super) use crate::kernel::{
        Bool, Byte, Bytes, Date, Double, Float, Int, Long, Rows, Short, Text, Timestamp, Unscaled,
    };
    pub(super) use crate::{
        Argument, Binding, Call, Function, Notation, Nullability, Scalar, Style, Vector,
        arrow_error, downcast,
    };
}
