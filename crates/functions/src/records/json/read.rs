//! Reads JSON documents as rows of a schema, or as values of a type.

use arrow_array::{ArrayRef, StringViewArray};
use kindling_protocol::{DataType, Result, Schema};

use super::columns::{Spellings, column, members, present};
use super::syntax::{Document, Kind, Syntax, Value};
use crate::Batch;
use crate::holds;
use crate::nested::struct_array;
use crate::records::Context;
use crate::records::bad_records::{BadRecords, Fault, Mode, malformed};
use crate::records::datetimes::DatetimeParser;
use crate::records::locale::Locale;

pub struct JsonReader {
    syntax: Syntax,
    spellings: Spellings,
    bad_records: BadRecords,
    /// The column that takes each document whole, if `singleVariantColumn` names one.
    variant_column: Option<String>,
}

impl JsonReader {
    /// Prepares [`Self::rows`] to give the columns at the positions `wanted`.
    pub fn of_rows(schema: &Schema, wanted: &[usize], context: Context) -> Result<Self> {
        Ok(Self {
            bad_records: BadRecords::new(schema, wanted, context)?,
            variant_column: context
                .options
                .get("singleVariantColumn")
                .map(str::to_string),
            syntax: Syntax::from_options(context.options)?,
            spellings: Spellings {
                datetimes: DatetimeParser::new(context)?,
                locale: Locale::from_options(context.options)?,
                keeps_text: true,
            },
        })
    }

    /// Prepares [`Self::values`] to give this type.
    pub fn of_values(data_type: &DataType, context: Context) -> Result<Self> {
        let schema = match data_type {
            DataType::Struct(schema) => schema.clone(),
            _ => Schema::default(),
        };
        let mut reader = Self::of_rows(&schema, &Vec::from_iter(0..schema.len()), context)?;
        reader.spellings.keeps_text = false;
        Ok(reader)
    }

    /// A row for each object. A document that is an array has several, and a blank one has none.
    pub fn rows(&self, documents: &[&str]) -> Result<Batch> {
        // A document that cannot be parsed is one row, with no object.
        let mut rows = Vec::new();
        for &document in documents {
            let objects = match &self.variant_column {
                Some(name) => self.as_member(name, document)?,
                None => self.syntax.rows(document)?,
            };
            match objects {
                Some(objects) => rows.extend(objects.into_iter().map(|one| (document, Some(one)))),
                None => rows.push((document, None)),
            }
        }
        let objects: Vec<_> = rows.iter().map(|(_, object)| object.as_ref()).collect();
        self.fields(&objects, |_| true, |row| rows[row].0)
    }

    /// A value for each document. A blank one gives NULL.
    pub fn values(&self, texts: &StringViewArray, data_type: &DataType) -> Result<ArrayRef> {
        let (mut roots, mut has_text) = (Vec::new(), Vec::new());
        for text in texts {
            let document = self.syntax.parse(text.unwrap_or_default())?;
            has_text.push(!matches!(document, Document::Blank));
            roots.push(
                document
                    .into_value()
                    .map(|root| as_list_if_wanted(root, data_type)),
            );
        }
        if let DataType::Struct(_) = data_type {
            let objects = roots
                .iter()
                .map(|root| root.as_ref().filter(|root| root.is_object()));
            let objects: Vec<_> = objects.collect();
            let batch = self.fields(&objects, |row| has_text[row], |row| texts.value(row))?;
            return struct_array(batch.columns, Some(has_text.into()), batch.rows);
        }
        let values: Vec<_> = roots
            .iter()
            .map(|root| present(root.as_ref()?, data_type))
            .collect();
        let read = column(&values, data_type, &self.spellings)?;
        let is_bad = |&row: &usize| read.is_bad[row] || (has_text[row] && roots[row].is_none());
        match (0..roots.len()).find(is_bad) {
            Some(row) if self.bad_records.mode == Mode::FailFast => Err(malformed(
                texts.value(row),
                &format!("is not of type {data_type}"),
            )),
            _ => Ok(read.array),
        }
    }

    /// As [`Syntax::rows`], for an object whose one member is the document.
    fn as_member<'a>(&self, name: &'a str, text: &'a str) -> Result<Option<Vec<Value<'a>>>> {
        Ok(match self.syntax.parse(text)? {
            Document::Blank => Some(Vec::new()),
            Document::Malformed => None,
            Document::Value(root) => {
                let kind = Kind::Object(vec![(name.into(), root)]);
                Some(vec![Value { text, kind }])
            }
        })
    }

    fn fields<'a>(
        &self,
        objects: &[Option<&Value>],
        has_text: impl Fn(usize) -> bool,
        text: impl Fn(usize) -> &'a str,
    ) -> Result<Batch> {
        let columns = members(objects, &self.bad_records.fields, &self.spellings)?;
        let rows = 0..objects.len();
        let unparsed = rows
            .clone()
            .filter(|&row| objects[row].is_none() && has_text(row));
        let mut faults: Vec<_> = unparsed
            .map(|row| (row, Fault::Syntax("a JSON object")))
            .collect();
        for (at, column) in columns.iter().enumerate() {
            let bad_rows = rows.clone().filter(|&row| column.is_bad[row]);
            faults.extend(bad_rows.map(|row| (row, Fault::Value(at))));
        }
        let arrays = columns.into_iter().map(|column| column.array).collect();
        self.bad_records
            .settle(Batch::new(arrays, objects.len()), faults, text)
    }
}

/// Where an array of structs is wanted, Spark takes a lone object for an array of one.
fn as_list_if_wanted<'a>(root: Value<'a>, data_type: &DataType) -> Value<'a> {
    match data_type {
        DataType::Array { element, .. }
            if root.is_object() && matches!(**element, DataType::Struct(_)) =>
        {
            Value {
                text: root.text,
                kind: Kind::Array(vec![root]),
            }
        }
        _ => root,
    }
}

pub fn has_only_string_keys(data_type: &DataType) -> bool {
    !holds(
        data_type,
        |inner| matches!(inner, DataType::Map { key, .. } if **key != DataType::String),
    )
}
