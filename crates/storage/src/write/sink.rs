//! Checks a write, and joins its tasks to its commit.

use std::io::ErrorKind;
use std::sync::atomic::{AtomicBool, Ordering};

use kindling_functions::Batches;
use kindling_plan::{Settings, Sink};
use kindling_protocol::{DataType, Error, FileTarget, Result, SaveMode, Schema};

use super::noop::open_noop;
use super::staging::{Existing, Staging};
use super::task::Job;
use crate::errors;
use crate::format::{Context, Format, check_schema, check_unique_names, find_format};
use crate::paths::Location;
use kindling_functions::records::{Options, invalid_option};

/// Prepares to write rows of `schema`. `None` when the mode is `Ignore` and the path exists.
pub fn open_sink(
    location: &Location,
    target: &FileTarget,
    schema: &Schema,
    settings: &Settings,
) -> Result<Option<Box<dyn Sink>>> {
    if (target.format.as_ref()).is_some_and(|name| name.eq_ignore_ascii_case("noop")) {
        return open_noop(target.mode).map(Some);
    }
    open(location, target, schema, None, settings)
}

/// As [`open_sink`], for batches with one more column: the number of each row's bucket. It is not
/// stored, but goes into the name of the row's file.
pub fn open_bucketed_sink(
    location: &Location,
    target: &FileTarget,
    schema: &Schema,
    settings: &Settings,
) -> Result<Option<Box<dyn Sink>>> {
    open(location, target, schema, Some(schema.len()), settings)
}

fn open(
    location: &Location,
    target: &FileTarget,
    schema: &Schema,
    bucket_column: Option<usize>,
    settings: &Settings,
) -> Result<Option<Box<dyn Sink>>> {
    let format = find_format(target.format.as_deref(), settings)?;
    let options = &Options::new(&target.options);
    let path = location.resolve(&target.path)?;
    check_unique_names(schema.iter().map(|field| &*field.name), settings)?;
    let keys = partition_keys(&target.partition_by, schema, settings)?;
    let stored: Vec<usize> = (0..schema.len()).filter(|at| !keys.contains(at)).collect();
    let file_schema: Schema = stored.iter().map(|&at| schema[at].clone()).collect();
    check_has_columns(format, &file_schema, &keys)?;
    check_schema(format, &file_schema, settings)?;
    let host = &location.host;
    let context = Context::new(options, settings, host.now_micros());
    let encoder = format.encoder(&file_schema, context)?;

    let found = match host.files().metadata(&path) {
        Ok(metadata) => Some(metadata),
        Err(error) if error.kind() == ErrorKind::NotFound => None,
        Err(error) => return Err(errors::unwritable(&path, error)),
    };
    let existing = match (found, target.mode) {
        (None, _) => Existing::Nothing,
        (_, SaveMode::Ignore) => return Ok(None),
        (_, SaveMode::ErrorIfExists) => return Err(already_exists(&target.path, &path)),
        (Some(found), SaveMode::Append) if found.is_directory => Existing::DirectoryToKeep,
        (_, SaveMode::Append) => {
            return Err(errors::unwritable(
                &path,
                "it is a file, and Spark appends to directories",
            ));
        }
        (Some(found), _) if !found.is_directory => Existing::File,
        _ if is_dynamic(options)? && !keys.is_empty() => Existing::PartitionsToReplace(keys.len()),
        _ => Existing::DirectoryToReplace,
    };
    let id = unique_id(host.entropy(), host.entropy());
    let staging = Staging::new(host.clone(), path, existing, &id);
    let limit = options.number("maxRecordsPerFile", 0_i64)?;
    let job = Job {
        host: host.clone(),
        directory: staging.directory(),
        id,
        encoder,
        keys: keys.iter().map(|&at| (at, schema[at].clone())).collect(),
        stored,
        bucket_column,
        rows_per_file: (usize::try_from(limit).ok().filter(|rows| *rows > 0)).unwrap_or(usize::MAX),
        semantics: settings.semantics,
    };
    Ok(Some(Box::new(FileSink {
        job,
        staging,
        first_task_ran: AtomicBool::new(false),
    })))
}

struct FileSink {
    job: Job,
    staging: Staging,
    first_task_ran: AtomicBool,
}

impl Sink for FileSink {
    fn write(&self, partition: usize, batches: Batches) -> Result<()> {
        (self.first_task_ran).fetch_or(partition == 0, Ordering::Relaxed);
        self.job.run_task(partition, batches)
    }

    fn commit(&self) -> Result<()> {
        // A result with no partitions still leaves a file, so that its schema can be read back.
        if !self.first_task_ran.load(Ordering::Relaxed) {
            self.write(0, Box::new(std::iter::empty()))?;
        }
        self.job.host.check_cancelled()?;
        self.staging.commit()
    }

    fn abort(&self) {
        self.staging.discard();
    }
}

/// The positions in `schema` of the columns that name folders.
fn partition_keys(names: &[String], schema: &Schema, settings: &Settings) -> Result<Vec<usize>> {
    check_unique_names(names.iter().map(String::as_str), settings)?;
    let key = |name: &String| {
        let Some(at) = (schema.iter()).position(|field| settings.same_name(&field.name, name))
        else {
            let message = format!("There is no column `{name}` to partition by, in {schema}.");
            return Err(Error::analysis("_LEGACY_ERROR_TEMP_1155", "", message)
                .with("col", name)
                .with("schemaCatalog", schema));
        };
        let data_type = &schema[at].data_type;
        if data_type.is_nested() || *data_type == DataType::Null {
            let message = format!("`{name}`, of type {data_type}, cannot name a folder.");
            return Err(
                Error::analysis("INVALID_PARTITION_COLUMN_DATA_TYPE", "0A000", message)
                    .with("type", data_type.quoted()),
            );
        }
        Ok(at)
    };
    names.iter().map(key).collect()
}

fn check_has_columns(format: &dyn Format, file_schema: &Schema, keys: &[usize]) -> Result<()> {
    if file_schema.is_empty() && !keys.is_empty() {
        let message = "Every column is a partition column, so the files would hold nothing.";
        return Err(Error::analysis(
            "ALL_PARTITION_COLUMNS_NOT_ALLOWED",
            "KD005",
            message,
        ));
    }
    if has_empty_struct(&DataType::Struct(file_schema.clone())) {
        let message = "A file cannot hold rows with no columns, or a struct with no fields.";
        let condition = "EMPTY_SCHEMA_NOT_SUPPORTED_FOR_DATASOURCE";
        return Err(Error::analysis(condition, "0A000", message).with("format", format.title()));
    }
    Ok(())
}

fn has_empty_struct(data_type: &DataType) -> bool {
    match data_type {
        DataType::Struct(schema) => {
            schema.is_empty() || schema.iter().any(|f| has_empty_struct(&f.data_type))
        }
        _ => false,
    }
}

fn is_dynamic(options: &Options) -> Result<bool> {
    let name = "partitionOverwriteMode";
    match options.text(name, "static").to_lowercase().as_str() {
        "static" => Ok(false),
        "dynamic" => Ok(true),
        other => Err(invalid_option(name, other, "static or dynamic")),
    }
}

fn already_exists(given: &str, path: &str) -> Error {
    let message = format!("`{given}` already exists.");
    Error::analysis("PATH_ALREADY_EXISTS", "42K04", message)
        .advise("Use `.mode(\"overwrite\")` to replace it, or `.mode(\"append\")` to add to it.")
        .with("outputPath", format!("file:{path}"))
}

/// Random bits in the shape of a UUID.
fn unique_id(high: u64, low: u64) -> String {
    let hex = format!("{high:016x}{low:016x}");
    [0..8, 8..12, 12..16, 16..20, 20..32]
        .map(|part| &hex[part])
        .join("-")
}
