//! Writes a query's rows as a directory of files, whatever their format.

mod sink;
mod staging;
mod task;

pub use sink::open_sink;
