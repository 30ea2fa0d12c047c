//! What becomes of a record that does not fit the schema.

use std::sync::Arc;

use arrow_array::{BooleanArray, StringViewArray};
use kindling_functions::Batch;
use kindling_protocol::{DataType, Error, Field, Result, Schema};

use crate::errors;
use crate::options::Options;

/// How much of a bad record an error quotes.
const QUOTED_CHARS: usize = 200;

pub struct BadRecords {
    mode: Mode,
    /// Where the schema has the column that keeps a bad record's text, if it has.
    pub corrupt_column: Option<usize>,
    /// Where that column is among those read, if it is read.
    corrupt_output: Option<usize>,
}

pub enum Mode {
    /// Keeps the fields that can be read.
    Permissive,
    DropMalformed,
    FailFast,
}

impl Mode {
    /// Spark takes a mode that it does not know for PERMISSIVE.
    pub fn from_options(options: &Options) -> Self {
        match options.text("mode", "").to_uppercase().as_str() {
            "DROPMALFORMED" => Self::DropMalformed,
            "FAILFAST" => Self::FailFast,
            _ => Self::Permissive,
        }
    }
}

impl BadRecords {
    pub fn new(schema: &Schema, wanted: &[usize], options: &Options) -> Result<Self> {
        let name = corrupt_column_name(options);
        let corrupt_column = schema.iter().position(|field| *field.name == *name);
        if let Some(at) = corrupt_column {
            check_corrupt_column(name, &schema[at].data_type, wanted == [at])?;
        }
        Ok(Self {
            mode: Mode::from_options(options),
            corrupt_column,
            corrupt_output: wanted.iter().position(|at| Some(*at) == corrupt_column),
        })
    }

    /// Applies the mode to a batch that has every wanted column but the corrupt one.
    /// `explain` says what is wrong with a row, and `text` gives its record.
    pub fn settle<'a>(
        &self,
        mut batch: Batch,
        bad_rows: &[usize],
        path: &str,
        text: impl Fn(usize) -> &'a str,
        explain: impl Fn(usize) -> String,
    ) -> Result<Batch> {
        if bad_rows.is_empty() && self.corrupt_output.is_none() {
            return Ok(batch);
        }
        let mut is_good = vec![true; batch.rows];
        bad_rows.iter().for_each(|&row| is_good[row] = false);
        if let Some(at) = self.corrupt_output {
            let texts = (0..batch.rows).map(|row| (!is_good[row]).then(|| text(row)));
            (batch.columns).insert(at, Arc::new(StringViewArray::from_iter(texts)));
        }
        match (&self.mode, bad_rows.iter().min()) {
            (Mode::DropMalformed, _) => batch.filter(&BooleanArray::from(is_good)),
            (Mode::FailFast, Some(&row)) => Err(fail_fast(path, text(row), &explain(row))),
            _ => Ok(batch),
        }
    }
}

/// `fault` follows the record in a sentence: "has 2 fields".
pub fn fail_fast(path: &str, record: &str, fault: &str) -> Error {
    let record: String = record.chars().take(QUOTED_CHARS).collect();
    errors::damaged(path, format!("the record `{record}` {fault}")).advise(
        "[MALFORMED_RECORD_IN_PARSING] The mode is FAILFAST; PERMISSIVE would give NULL for what \
         cannot be read.",
    )
}

pub fn not_of_type(field: &Field) -> String {
    let (name, data_type) = (&field.name, &field.data_type);
    format!("has a value for `{name}` that is not of type {data_type}")
}

pub fn corrupt_column_name(options: &Options) -> &str {
    (options.get("columnNameOfCorruptRecord")).unwrap_or("_corrupt_record")
}

fn check_corrupt_column(name: &str, data_type: &DataType, is_read_alone: bool) -> Result<()> {
    if *data_type != DataType::String {
        let message = format!("`{name}` keeps the text of bad records, so it must be a string.");
        return Err(
            Error::analysis("INVALID_CORRUPT_RECORD_TYPE", "42804", message)
                .with("columnName", format!("`{name}`"))
                .with("actualType", data_type.quoted()),
        );
    }
    if is_read_alone {
        let condition = "UNSUPPORTED_FEATURE.QUERY_ONLY_CORRUPT_RECORD_COLUMN";
        let message = format!(
            "A query cannot read only `{name}`: with no other column parsed, no record is bad."
        );
        return Err(Error::analysis(condition, "0A000", message)
            .advise("Select another column too, or cache the DataFrame first."));
    }
    Ok(())
}
