//! Writes a JSON object on a line for each row.

use std::io::{self, Write};

use arrow_array::cast::AsArray;
use arrow_array::{Array, ArrayRef, ListArray};
use base64::prelude::{BASE64_STANDARD, Engine};
use kindling_functions::Batch;
use kindling_protocol::{DataType, Result, Schema};

use super::syntax::special_number;
use crate::datetimes::DatetimePrinter;
use crate::format::{Context, Encoder, FileWriter};
use crate::stream::{TextCodec, TextLayout};
use crate::value_text::to_text;

pub struct JsonEncoder {
    schema: Schema,
    layout: TextLayout,
    codec: TextCodec,
    datetimes: DatetimePrinter,
    omits_nulls: bool,
}

/// The JSON of each value of a column, or `None` for NULL.
type Texts = Vec<Option<String>>;

impl JsonEncoder {
    pub fn new(schema: &Schema, context: Context) -> Result<Self> {
        let options = context.options;
        options.refuse_unless("pretty", &["false"])?;
        options.refuse_unless("writeNonAsciiCharacterAsCodePoint", &["false"])?;
        Ok(Self {
            schema: schema.clone(),
            layout: TextLayout::for_writing(options)?,
            codec: TextCodec::from_options(options)?,
            datetimes: DatetimePrinter::new(context)?,
            omits_nulls: options.flag("ignoreNullFields", true)?,
        })
    }

    fn lines(&self, batch: &Batch) -> Result<String> {
        let objects = self.objects(&self.schema, &batch.columns, batch.rows)?;
        let end = self.layout.line_end.for_writing();
        Ok(objects.iter().flat_map(|object| [object, end]).collect())
    }

    fn objects(&self, schema: &Schema, columns: &[ArrayRef], rows: usize) -> Result<Vec<String>> {
        let mut objects = vec![String::from("{"); rows];
        for (field, column) in schema.iter().zip(columns) {
            let name = quoted(&field.name);
            for (object, text) in objects
                .iter_mut()
                .zip(self.texts(column, &field.data_type)?)
            {
                if text.is_some() || !self.omits_nulls {
                    let comma = if object.len() > 1 { "," } else { "" };
                    object.extend([comma, &name, ":", or_null(&text)]);
                }
            }
        }
        Ok(objects.into_iter().map(|object| object + "}").collect())
    }

    fn texts(&self, column: &ArrayRef, data_type: &DataType) -> Result<Texts> {
        Ok(match data_type {
            DataType::UserDefined { storage, .. } => self.texts(column, storage)?,
            DataType::Struct(schema) => {
                let objects = self.objects(schema, column.as_struct().columns(), column.len())?;
                let rows = objects.into_iter().enumerate();
                rows.map(|(row, object)| column.is_valid(row).then_some(object))
                    .collect()
            }
            DataType::Array { element, .. } => bracketed(column.as_list(), "[", "]", |items| {
                Ok(self
                    .texts(items, element)?
                    .iter()
                    .map(|text| or_null(text).into())
                    .collect())
            })?,
            DataType::Map { key, value, .. } => bracketed(column.as_list(), "{", "}", |entries| {
                let keys = to_text(entries.as_struct().column(0), key, &self.datetimes)?;
                let values = self.texts(entries.as_struct().column(1), value)?;
                let member = |(key, value): (Option<&str>, _)| {
                    format!("{}:{}", quoted(key.unwrap_or_default()), or_null(value))
                };
                Ok(keys.iter().zip(&values).map(member).collect())
            })?,
            DataType::Binary => (column.as_binary_view().iter())
                .map(|bytes| Some(quoted(&BASE64_STANDARD.encode(bytes?))))
                .collect(),
            _ => {
                let is_bare = data_type.is_numeric() || *data_type == DataType::Boolean;
                let json = |text: &str| match special_number(text) {
                    None if is_bare => text.to_string(),
                    _ => quoted(text),
                };
                let texts = to_text(column, data_type, &self.datetimes)?;
                texts.iter().map(|text| text.map(json)).collect()
            }
        })
    }
}

impl Encoder for JsonEncoder {
    fn extension(&self) -> String {
        format!(".json{}", self.codec.extension())
    }

    fn start(&self, file: Box<dyn Write + Send>) -> io::Result<Box<dyn FileWriter + '_>> {
        self.codec
            .open(file, self.layout.charset, "", |batch| self.lines(batch))
    }
}

/// Each list's items, as `spell` gives them, between two brackets.
fn bracketed(
    lists: &ListArray,
    open: &str,
    close: &str,
    spell: impl Fn(&ArrayRef) -> Result<Vec<String>>,
) -> Result<Texts> {
    // A slice of a list array still holds the items of the whole.
    let offset = |row: usize| (lists.offsets()[row] - lists.offsets()[0]) as usize;
    let items = spell(
        &lists
            .values()
            .slice(lists.offsets()[0] as usize, offset(lists.len())),
    )?;
    let list = |row| {
        format!(
            "{open}{}{close}",
            items[offset(row)..offset(row + 1)].join(",")
        )
    };
    Ok((0..lists.len())
        .map(|row| lists.is_valid(row).then(|| list(row)))
        .collect())
}

fn or_null(text: &Option<String>) -> &str {
    text.as_deref().unwrap_or("null")
}

fn quoted(text: &str) -> String {
    serde_json::Value::from(text).to_string()
}
