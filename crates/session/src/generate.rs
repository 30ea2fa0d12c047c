//! Writes one of the course's data sets as a single file, with the engine's own writers.

use kindling_data::{ALL, DataSet, Value};
use kindling_functions::{BATCH_ROWS, Batches};
use kindling_plan::Settings;
use kindling_plan::suggest::advice;
use kindling_protocol::{
    Columns, DataType, Error, Exception, FileTarget, Options, Result, SaveMode, Schema,
};
use kindling_storage::Location;

use crate::{Session, values};

/// Few enough that every id fits in an `INT` column.
const MAX_ROWS: u64 = 2_000_000_000;

impl Session {
    pub(crate) fn generate(&self, name: &str, rows: u64, seed: u64, path: &str) -> Result<()> {
        let data_set = find(name)?;
        if rows > MAX_ROWS {
            return Err(illegal(format!(
                "A data set has at most {MAX_ROWS} rows, not {rows}."
            )));
        }
        // A writer makes a folder of part files. The one part is then moved into place.
        let folder = format!("{path}.{:x}.partial", self.host.entropy());
        let target = target(path, &folder)?;
        let arrays_as_text = target.format.as_deref() == Some("csv");
        let columns = if arrays_as_text {
            data_set.schema.replace("ARRAY<STRING>", "STRING")
        } else {
            data_set.schema.to_string()
        };
        let DataType::Struct(schema) = kindling_sql::parse_type(&columns)? else {
            return Err(Error::bug(format!(
                "the schema of `{name}` is not a list of columns"
            )));
        };
        let location = Location {
            host: self.host.clone(),
            directory: "/".to_string(),
        };
        let sink = kindling_storage::open_sink(&location, &target, &schema, &Settings::default())?
            .ok_or_else(|| Error::bug("a new folder was there already"))?;
        let written = sink
            .write(0, self.batches(data_set, schema, rows, seed))
            .and_then(|()| sink.commit());
        written.inspect_err(|_| sink.abort())?;

        let files = self.host.files();
        let moved = files.list(&folder).and_then(|entries| {
            let mut parts = entries
                .iter()
                .filter(|entry| entry.name.starts_with("part-"));
            parts.try_for_each(|part| files.rename(&format!("{folder}/{}", part.name), path))
        });
        let removed = files.remove(&folder);
        moved
            .and(removed)
            .map_err(|error| illegal(format!("`{path}` could not be written: {error}.")))
    }

    fn batches(&self, data_set: &DataSet, schema: Schema, rows: u64, seed: u64) -> Batches {
        let (mut source, host) = (data_set.rows(seed), self.host.clone());
        Box::new((0..rows).step_by(BATCH_ROWS).map(move |done| {
            host.check_cancelled()?;
            let rows = (rows - done).min(BATCH_ROWS as u64) as usize;
            let mut columns = vec![Vec::with_capacity(rows); schema.len()];
            for row in source.by_ref().take(rows) {
                for ((column, field), value) in columns.iter_mut().zip(schema.iter()).zip(row) {
                    column.push(to_json(value, &field.data_type));
                }
            }
            values::batch(&Columns { rows, columns }, &schema)
        }))
    }
}

fn find(name: &str) -> Result<&'static DataSet> {
    ALL.iter()
        .find(|data_set| data_set.name == name)
        .ok_or_else(|| {
            let names: Vec<_> = ALL.iter().map(|data_set| data_set.name).collect();
            illegal(format!(
                "There is no data set `{name}`. {}",
                advice(name, &names, "data sets")
            ))
        })
}

fn target(path: &str, folder: &str) -> Result<FileTarget> {
    let format = path
        .rsplit_once('.')
        .map(|(_, extension)| extension.to_lowercase());
    let options = match format.as_deref() {
        Some("csv") => Options::from([("header".to_string(), "true".to_string())]),
        Some("json" | "parquet") => Options::new(),
        _ => {
            return Err(illegal(format!(
                "The format comes from the name, and `{path}` does not end in .csv, .json or .parquet."
            )));
        }
    };
    Ok(FileTarget {
        format,
        path: folder.to_string(),
        mode: SaveMode::ErrorIfExists,
        partition_by: Vec::new(),
        options,
    })
}

fn to_json(value: Value, data_type: &DataType) -> serde_json::Value {
    match value {
        Value::Null => serde_json::Value::Null,
        Value::Flag(flag) => flag.into(),
        Value::Real(number) => number.into(),
        Value::Texts(list) if *data_type == DataType::String => {
            serde_json::Value::from(list).to_string().into()
        }
        Value::Texts(list) => list.into(),
        Value::Integer(number) => number.into(),
        Value::Text(text) => text.into(),
    }
}

fn illegal(message: String) -> Error {
    Error::plain(Exception::IllegalArgumentException, message)
}
