//! Rules that simplify one expression.

pub(super) mod arithmetic;
pub(super) mod booleans;
pub(super) mod casts;
pub(super) mod conditionals;
pub(super) mod constants;
pub(super) mod nulls;
pub(super) mod strings;
pub(super) mod structs;
