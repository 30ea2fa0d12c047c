//! ORC's types, which are a tree flattened in pre-order, and Spark's.

use std::ops::Range;

use kindling_functions::records::types::map_of;
use kindling_protocol::{DataType, Error, Field, Result, Schema};
use orc_rust::proto::r#type::Kind;
use orc_rust::proto::{StringPair, Type};

/// The attribute that names a Spark type which ORC stores as a plain integer.
const SPARK_TYPE_KEY: &str = "spark.sql.catalyst.type";

const MAX_DEPTH: usize = 200;

/// The types that ORC has under another name.
const SIMPLE: [(Kind, DataType); 14] = [
    (Kind::Boolean, DataType::Boolean),
    (Kind::Byte, DataType::Byte),
    (Kind::Short, DataType::Short),
    (Kind::Int, DataType::Int),
    (Kind::Long, DataType::Long),
    (Kind::Float, DataType::Float),
    (Kind::Double, DataType::Double),
    (Kind::String, DataType::String),
    (Kind::Varchar, DataType::String),
    (Kind::Char, DataType::String),
    (Kind::Binary, DataType::Binary),
    (Kind::Date, DataType::Date),
    (Kind::Timestamp, DataType::Timestamp),
    (Kind::TimestampInstant, DataType::Timestamp),
];

pub fn to_schema(types: &[Type]) -> Result<Schema> {
    match to_spark(types, 0, 0)? {
        DataType::Struct(schema) => Ok(schema),
        other => Err(Error::unsupported(format!(
            "ORC files whose rows are of type {other}"
        ))),
    }
}

/// The name of each column, and the indexes of its type and of those inside that.
pub fn columns(types: &[Type]) -> Vec<(String, Range<u32>)> {
    let Some(root) = types.first() else {
        return Vec::new();
    };
    let starts = root.subtypes.iter().copied();
    let ends = starts.clone().skip(1).chain([types.len() as u32]);
    let ranges = starts.zip(ends).map(|(start, end)| start..end);
    root.field_names.iter().cloned().zip(ranges).collect()
}

/// Fails unless Spark has a type for the one at this index.
pub fn check(types: &[Type], index: u32) -> Result<()> {
    to_spark(types, index, 1).map(drop)
}

/// A decimal's precision and scale.
pub fn decimal_digits(decimal: &Type) -> (u8, u8) {
    let precision = decimal.precision().clamp(1, 38);
    (precision as u8, decimal.scale().min(precision) as u8)
}

pub fn from_schema(schema: &Schema) -> Vec<Type> {
    let mut types = Vec::new();
    push(&DataType::Struct(schema.clone()), &mut types);
    types
}

fn to_spark(types: &[Type], index: u32, depth: usize) -> Result<DataType> {
    let unknown = || Error::unsupported("ORC files with unions, or with types nested very deeply");
    let found = types
        .get(index as usize)
        .filter(|_| depth < MAX_DEPTH)
        .ok_or_else(unknown)?;
    if let Some(named) = found
        .attributes
        .iter()
        .find(|pair| pair.key() == SPARK_TYPE_KEY)
        && matches!(found.kind(), Kind::Int | Kind::Long)
    {
        return DataType::from_json(&named.value().into());
    }
    let child = |index: &u32| to_spark(types, *index, depth + 1);
    Ok(match (found.kind(), &found.subtypes[..]) {
        (Kind::List, [element]) => DataType::array(child(element)?, true),
        (Kind::Map, [key, value]) => map_of(child(key)?, child(value)?),
        (Kind::Struct, children) => {
            let field = |(name, index): (&String, _)| Ok(Field::new(&**name, child(index)?, true));
            let fields = found.field_names.iter().zip(children).map(field);
            DataType::Struct(fields.collect::<Result<_>>()?)
        }
        (Kind::Decimal, _) => {
            let (precision, scale) = decimal_digits(found);
            DataType::Decimal { precision, scale }
        }
        (kind, _) => {
            SIMPLE
                .into_iter()
                .find(|pair| pair.0 == kind)
                .ok_or_else(unknown)?
                .1
        }
    })
}

/// Adds the type and those inside it, and gives its index.
fn push(data_type: &DataType, types: &mut Vec<Type>) -> u32 {
    if let DataType::UserDefined { storage, .. } = data_type {
        return push(storage, types);
    }
    let (index, mut made) = (types.len(), Type::default());
    types.push(Type::default());
    let kind = match data_type {
        DataType::Array { element, .. } => {
            made.subtypes = vec![push(element, types)];
            Kind::List
        }
        DataType::Map { key, value, .. } => {
            made.subtypes = vec![push(key, types), push(value, types)];
            Kind::Map
        }
        DataType::Struct(schema) => {
            made.field_names = schema.iter().map(|field| field.name.to_string()).collect();
            made.subtypes = schema
                .iter()
                .map(|field| push(&field.data_type, types))
                .collect();
            Kind::Struct
        }
        DataType::Decimal { precision, scale } => {
            (made.precision, made.scale) = (Some((*precision).into()), Some((*scale).into()));
            Kind::Decimal
        }
        DataType::YearMonthInterval { .. }
        | DataType::DayTimeInterval { .. }
        | DataType::TimestampNtz => {
            made.attributes.push(StringPair {
                key: Some(SPARK_TYPE_KEY.to_string()),
                value: Some(data_type.to_string()),
            });
            if matches!(data_type, DataType::YearMonthInterval { .. }) {
                Kind::Int
            } else {
                Kind::Long
            }
        }
        simple => {
            (SIMPLE.into_iter().find(|pair| pair.1 == *simple)).map_or(Kind::String, |pair| pair.0)
        }
    };
    made.set_kind(kind);
    types[index] = made;
    index as u32
}
