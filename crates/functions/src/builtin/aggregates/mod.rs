//! The aggregate functions. Each is a [`Fold`](crate::fold::Fold).

pub mod count;
pub mod extremum;
pub mod first_last;
pub mod sum;
