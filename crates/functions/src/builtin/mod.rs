//! The built-in functions, a module for each family.

use crate::Function;

pub(crate) const FAMILIES: &[&[Function]] = &[];
