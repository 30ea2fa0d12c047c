//! Reads the rows of one split.

use std::sync::Arc;

use kindling_functions::{Batch, Batches};
use kindling_protocol::{DataType, Error, Field, Result, Schema};

use super::columns::members;
use super::syntax::Syntax;
use crate::bad_records::{BadRecords, not_of_type};
use crate::datetimes::DatetimeParser;
use crate::format::{Context, Decoder};
use crate::options::Options;
use crate::read::Split;
use crate::stream::{DataFile, TextLayout, TextRecords};

pub struct JsonDecoder {
    documents: TextRecords,
    syntax: Syntax,
    datetimes: DatetimeParser,
    bad_records: BadRecords,
    /// The wanted fields, less any column for corrupt records.
    fields: Vec<Field>,
}

impl JsonDecoder {
    pub fn new(schema: &Schema, wanted: &[usize], context: Context) -> Result<Self> {
        context.options.refuse_unless("singleVariantColumn", &[])?;
        if !has_only_string_keys(&DataType::Struct(schema.clone())) {
            let message = format!("The keys of a map in JSON are strings, but not in {schema}.");
            return Err(
                Error::analysis("INVALID_JSON_SCHEMA_MAP_TYPE", "22032", message)
                    .with("jsonSchema", DataType::Struct(schema.clone()).quoted()),
            );
        }
        let bad_records = BadRecords::new(schema, wanted, context.options)?;
        let parsed = wanted
            .iter()
            .filter(|at| Some(**at) != bad_records.corrupt_column);
        Ok(Self {
            fields: parsed.map(|&at| schema[at].clone()).collect(),
            documents: documents(context.options)?,
            syntax: Syntax::from_options(context.options)?,
            datetimes: DatetimeParser::new(context)?,
            bad_records,
        })
    }

    fn decode(&self, documents: &[&str], path: &str) -> Result<Batch> {
        // A document that cannot be parsed is one row, with no object.
        let mut rows = Vec::new();
        for &document in documents {
            match self.syntax.rows(document)? {
                Some(objects) => rows.extend(objects.into_iter().map(|one| (document, Some(one)))),
                None => rows.push((document, None)),
            }
        }
        let objects: Vec<_> = rows.iter().map(|(_, object)| object.as_ref()).collect();
        let columns = members(&objects, &self.fields, &self.datetimes)?;
        let bad_field = |row: usize| columns.iter().position(|column| column.is_bad[row]);
        let is_bad = |&row: &usize| objects[row].is_none() || bad_field(row).is_some();
        let bad_rows: Vec<_> = (0..rows.len()).filter(is_bad).collect();
        let explain = |row| match bad_field(row).map(|at| &self.fields[at]) {
            Some(field) => not_of_type(field),
            None => "is not a JSON object".to_string(),
        };
        let arrays = columns.iter().map(|column| column.array.clone()).collect();
        let batch = Batch::new(arrays, rows.len());
        self.bad_records
            .settle(batch, &bad_rows, path, |row| rows[row].0, explain)
    }
}

impl Decoder for JsonDecoder {
    fn can_split(&self, file: &DataFile) -> bool {
        self.documents.can_split(file)
    }

    fn read(self: Arc<Self>, split: &Split) -> Result<Batches> {
        let (decoder, path) = (self.clone(), split.file.path.clone());
        (self.documents).read(split, move |documents| decoder.decode(documents, &path))
    }
}

pub fn documents(options: &Options) -> Result<TextRecords> {
    let whole_files = options.flag("multiLine", false)?;
    let layout = TextLayout::for_reading(options, whole_files)?;
    Ok(TextRecords {
        layout,
        whole_files,
    })
}

fn has_only_string_keys(data_type: &DataType) -> bool {
    match data_type {
        DataType::Array { element, .. } => has_only_string_keys(element),
        DataType::Map { key, value, .. } => {
            **key == DataType::String && has_only_string_keys(value)
        }
        DataType::Struct(schema) => schema.iter().all(|f| has_only_string_keys(&f.data_type)),
        _ => true,
    }
}
