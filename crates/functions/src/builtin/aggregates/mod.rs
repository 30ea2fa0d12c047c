//! The aggregate functions. Each is a [`Fold`](crate::fold::Fold).

pub mod collect;
pub mod count;
pub mod extremum;
pub mod first_last;
pub mod moments;
pub mod sum;
