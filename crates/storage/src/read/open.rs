//! Makes a table of files. They are listed once, when the DataFrame is made, as in Spark.

use std::sync::Arc;

use kindling_functions::records::Options;
use kindling_functions::records::types::all_nullable;
use kindling_plan::{Settings, Table};
use kindling_protocol::{DataType, Error, FileSource, Result};

use super::table::{FileTable, Registered};
use crate::format::{Context, Format, check_schema, check_unique_names, find_format};
use crate::paths::partition_folders::PartitionedFiles;
use crate::paths::{Listing, Location};

/// Finds the files of `source` and, unless it gives their schema, infers it.
pub fn open_table(
    location: &Location,
    source: &FileSource,
    settings: &Settings,
) -> Result<Arc<dyn Table>> {
    Ok(Arc::new(open(location, source, settings)?))
}

/// As [`open_table`], for the files of a table in the catalog.
pub fn open_registered_table(
    location: &Location,
    source: &FileSource,
    registered: Registered,
    settings: &Settings,
) -> Result<Arc<dyn Table>> {
    Ok(Arc::new(FileTable {
        registered: Some(registered),
        ..open(location, source, settings)?
    }))
}

fn open(location: &Location, source: &FileSource, settings: &Settings) -> Result<FileTable> {
    let format = find_format(source.format.as_deref(), settings)?;
    let options = &Options::new(&source.options);
    let now_micros = location.host.now_micros();
    let context = Context::new(options, settings, now_micros);
    let mut paths = source.paths.clone();
    if paths.is_empty() {
        paths.extend(options.get("path").map(str::to_string));
    }
    let listing = Listing::new(location, &paths, context)?;
    let roots = listing.roots.clone();
    let found = PartitionedFiles::discover(location, listing, source.schema.as_ref(), context)?;

    let is_partition = |name: &str| found.keys.iter().any(|k| settings.same_name(&k.name, name));
    let file_schema = all_nullable(&match &source.schema {
        Some(given) => (given.iter().filter(|f| !is_partition(&f.name)).cloned()).collect(),
        None => (format.infer_schema(&found.files, context)?).ok_or_else(|| no_schema(format))?,
    });
    check_schema(format, &file_schema, settings)?;
    (file_schema.iter()).try_for_each(|field| check_inner_names(&field.data_type, settings))?;
    // Bad options are reported now, on the line that gave them.
    format.decoder(&file_schema, &[], context)?;

    // A partition column that the files hold too keeps its place, but takes the folder's value.
    let mut fields = file_schema.to_vec();
    let mut key_positions = Vec::new();
    for key in found.keys.iter() {
        let same = (fields.iter()).position(|field| settings.same_name(&field.name, &key.name));
        key_positions.push(same.unwrap_or(fields.len()));
        match same {
            Some(position) => fields[position] = key.clone(),
            None => fields.push(key.clone()),
        }
    }
    Ok(FileTable {
        format,
        options: options.clone(),
        now_micros,
        roots,
        found,
        file_schema,
        is_schema_given: source.schema.is_some(),
        schema: fields.into_iter().collect(),
        key_positions,
        has_metadata: false,
        compression_factor: settings.scans.compression_factor,
        registered: None,
    })
}

fn check_inner_names(data_type: &DataType, settings: &Settings) -> Result<()> {
    let check = |inner: &DataType| check_inner_names(inner, settings);
    match data_type {
        DataType::Struct(fields) => {
            check_unique_names(fields.iter().map(|field| &*field.name), settings)?;
            fields.iter().try_for_each(|field| check(&field.data_type))
        }
        DataType::Array { element, .. } => check(element),
        DataType::Map { key, value, .. } => check(key).and_then(|()| check(value)),
        _ => Ok(()),
    }
}

fn no_schema(format: &dyn Format) -> Error {
    let title = format.title();
    let message = format!("There is no {title} file here to take a schema from.");
    Error::analysis("UNABLE_TO_INFER_SCHEMA", "42KD9", message)
        .advise("Check the path, or give a schema. Names that start with `_` or `.` are skipped.")
        .with("format", title)
}
