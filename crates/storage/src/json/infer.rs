//! Finds a schema that fits every document. Where types disagree it settles for a string.

use std::collections::BTreeMap;

use kindling_functions::text::parse_decimal;
use kindling_protocol::{DataType, Field, Result, Schema};
use rayon::prelude::*;

use super::read::documents;
use super::syntax::{Kind, Syntax, Value};
use crate::bad_records::{Mode, corrupt_column_name, fail_fast};
use crate::format::Context;
use crate::read::{Split, plan_partitions};
use crate::schemas::{whole_decimal, wider_number};
use crate::stream::DataFile;

pub fn infer_schema(
    files: &[DataFile],
    Context {
        options, settings, ..
    }: Context,
) -> Result<Schema> {
    options.refuse_unless("prefersDecimal", &["false"])?;
    options.refuse_unless("inferTimestamp", &["false"])?;
    options.refuse_sampling()?;
    let (documents, syntax) = (documents(options)?, Syntax::from_options(options)?);
    let corrupt = Shape::Leaf(DataType::String);
    let corrupt = Shape::Object([(corrupt_column_name(options).to_string(), corrupt)].into());
    let mode = Mode::from_options(options);
    let look = |texts: &[&str], path: &str| {
        let mut shape = Shape::Unknown;
        for text in texts {
            match (syntax.rows(text)?, &mode) {
                (Some(rows), _) => rows.iter().for_each(|row| shape.admit(row)),
                (None, Mode::Permissive) => shape.merge(corrupt.clone()),
                (None, Mode::DropMalformed) => {}
                (None, Mode::FailFast) => {
                    return Err(fail_fast(path, text, "is not a JSON object"));
                }
            }
        }
        Ok(shape)
    };
    let infer = |split: &Split| -> Result<Shape> {
        let mut shape = Shape::Unknown;
        for found in documents.map(split, |texts| look(texts, &split.file.path))? {
            shape.merge(found?);
        }
        Ok(shape)
    };
    let splits = plan_partitions(files, |file| documents.can_split(file), settings).concat();
    let mut shape = Shape::Unknown;
    for found in splits.par_iter().map(infer).collect::<Result<Vec<_>>>()? {
        shape.merge(found);
    }
    let leaves_as_strings = options.flag("primitivesAsString", false)?;
    let drops_unknown = options.flag("dropFieldIfAllNull", false)?;
    match shape.into_type(leaves_as_strings, drops_unknown) {
        Some(DataType::Struct(schema)) => Ok(schema),
        _ => Ok(Schema::default()),
    }
}

/// What the values seen in one place have in common.
#[derive(Clone)]
enum Shape {
    /// Only `null`, or the empty string, so far.
    Unknown,
    Leaf(DataType),
    Array(Box<Shape>),
    /// Spark sorts fields by name.
    Object(BTreeMap<String, Shape>),
}

impl Shape {
    fn admit(&mut self, value: &Value) {
        let leaf = match (&mut *self, &value.kind) {
            (_, Kind::Null) => return,
            (_, Kind::String(text)) if text.is_empty() => return,
            (Self::Unknown, Kind::Array(_)) => {
                *self = Self::Array(Box::new(Self::Unknown));
                return self.admit(value);
            }
            (Self::Unknown, Kind::Object(_)) => {
                *self = Self::Object(BTreeMap::new());
                return self.admit(value);
            }
            (Self::Array(shape), Kind::Array(items)) => {
                return items.iter().for_each(|item| shape.admit(item));
            }
            (Self::Object(shapes), Kind::Object(members)) => {
                return members
                    .iter()
                    .for_each(|(name, value)| match shapes.get_mut(&**name) {
                        Some(shape) => shape.admit(value),
                        None => shapes
                            .entry(name.to_string())
                            .or_insert(Self::Unknown)
                            .admit(value),
                    });
            }
            (_, Kind::Boolean(_)) => DataType::Boolean,
            (_, Kind::Integer) if value.text.parse::<i64>().is_ok() => DataType::Long,
            (_, Kind::Integer) => (parse_decimal(value.text.as_bytes()).and_then(whole_decimal))
                .unwrap_or(DataType::Double),
            (_, Kind::Real) => DataType::Double,
            _ => DataType::String,
        };
        self.merge(Self::Leaf(leaf));
    }

    fn merge(&mut self, other: Self) {
        match (self, other) {
            (_, Self::Unknown) => {}
            (unknown @ Self::Unknown, other) => *unknown = other,
            (Self::Leaf(old), Self::Leaf(new)) if *old == new => {}
            (Self::Leaf(old), Self::Leaf(new)) => {
                *old = wider_number(old, &new).unwrap_or(DataType::String);
            }
            (Self::Array(old), Self::Array(new)) => old.merge(*new),
            (Self::Object(old), Self::Object(new)) => {
                for (name, shape) in new {
                    old.entry(name).or_insert(Self::Unknown).merge(shape);
                }
            }
            (old, _) => *old = Self::Leaf(DataType::String),
        }
    }

    /// `None` for what Spark leaves out of the schema, such as an object that is always empty.
    fn into_type(self, leaves_as_strings: bool, drops_unknown: bool) -> Option<DataType> {
        let inner = |shape: Self| shape.into_type(leaves_as_strings, drops_unknown);
        match self {
            Self::Unknown => (!drops_unknown).then_some(DataType::String),
            Self::Leaf(_) if leaves_as_strings => Some(DataType::String),
            Self::Leaf(data_type) => Some(data_type),
            Self::Array(item) => Some(DataType::array(inner(*item)?, true)),
            Self::Object(shapes) => {
                let field = |(name, shape)| Some(Field::new(name, inner(shape)?, true));
                let schema: Schema = shapes.into_iter().filter_map(field).collect();
                (!schema.is_empty()).then_some(DataType::Struct(schema))
            }
        }
    }
}
