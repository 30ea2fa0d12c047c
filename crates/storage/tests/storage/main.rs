//! Reads and writes generated files through a `MemoryHost`. Expected values are real Spark's.

#![allow(clippy::unwrap_used)]

mod csv_reading;
mod csv_writing;
mod damage;
mod json_files;
mod parquet_files;
mod paths;
mod plans;
mod saving;
mod splitting;
mod text_files;
mod workspace;
