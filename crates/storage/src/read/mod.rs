//! Files as a table, whatever their format: its schema, its partitions and its line in a plan.

mod buckets;
mod file_metadata;
mod filters;
mod nested_fields;
mod open;
mod plan_text;
mod planning;
mod sampling;
mod scan;
mod split_reader;
mod splits;
mod table;

pub use open::{open_registered_table, open_table};
pub use sampling::Sampling;
pub use splits::{Split, plan_partitions};
pub use table::{FileTable, Registered};
