//! Files as a table, whatever their format: its schema, its partitions and its line in a plan.

mod filters;
mod plan_text;
mod scan;
mod splits;
mod table;

pub use splits::{Split, plan_partitions};
pub use table::open_table;
