//! Files as tables: finding, splitting, reading and writing them as Spark does.
//!
//! [`open_table`] and [`open_sink`] are the two ways in. `paths` finds files, `read` and `write`
//! do what is common to all formats, and each format implements the trait in `format`.
//! `inspect` judges files as people save them, and `hadoop` reads them for RDDs.

#[cfg(feature = "orc-avro")]
mod avro;
mod binary_file;
mod csv;
mod errors;
mod format;
mod hadoop;
mod inspect;
mod interchange;
mod json;
#[cfg(feature = "orc-avro")]
mod orc;
mod parquet;
mod paths;
mod read;
mod schemas;
mod stream;
mod text;
mod write;
mod xml;

pub use format::{format_title, is_built_in};
pub use hadoop::open_files;
pub use inspect::{Inspection, inspect, notes};
pub use paths::Location;
pub use paths::partition_folders::{
    INFER_PARTITION_TYPES, folder_name, unescape as unescape_folder,
};
pub use read::{Registered, open_registered_table, open_table};
pub use write::{open_bucketed_sink, open_sink};
