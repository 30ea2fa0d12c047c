//! Arithmetic, comparisons, logic, conditions, conversions, and facts about the session.

pub(crate) mod arithmetic;
mod assertion;
pub(crate) mod comparison;
mod comparison_names;
pub(crate) mod conditional;
mod conversion;
mod environment;
mod internal;
pub(crate) mod logic;
pub(crate) mod operands;

use crate::Function;

pub(super) const FAMILIES: &[&[Function]] = &[
    arithmetic::FUNCTIONS,
    assertion::FUNCTIONS,
    comparison::FUNCTIONS,
    conditional::FUNCTIONS,
    conversion::FUNCTIONS,
    environment::FUNCTIONS,
    internal::FUNCTIONS,
    logic::FUNCTIONS,
];
