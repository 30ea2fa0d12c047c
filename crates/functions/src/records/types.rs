//! The types that inference gives, and those that a reader makes of a given schema.

use std::sync::Arc;

use kindling_protocol::{DataType, Field, Schema};

use crate::Decimal;

const MAX_DIGITS: u8 = 38;

/// The schema with NULL allowed at every depth. Spark trusts no file to keep a `NOT NULL`.
pub fn all_nullable(schema: &Schema) -> Schema {
    let field = |field: &Field| Field {
        data_type: nullable_type(&field.data_type),
        nullable: true,
        ..field.clone()
    };
    schema.iter().map(field).collect()
}

pub fn nullable_type(data_type: &DataType) -> DataType {
    match data_type {
        DataType::Array { element, .. } => DataType::array(nullable_type(element), true),
        DataType::Map { key, value, .. } => map_of(nullable_type(key), nullable_type(value)),
        DataType::Struct(schema) => DataType::Struct(all_nullable(schema)),
        DataType::Char(_) | DataType::Varchar(_) => DataType::String,
        other => other.clone(),
    }
}

pub fn map_of(key: DataType, value: DataType) -> DataType {
    DataType::Map {
        key: Arc::new(key),
        value: Arc::new(value),
        value_contains_null: true,
    }
}

/// The type that inference gives a whole number too large for `bigint`.
pub fn whole_decimal(number: Decimal) -> Option<DataType> {
    decimal_type(number).filter(|_| number.scale == 0)
}

/// The narrowest decimal type that holds the number.
pub fn decimal_type(number: Decimal) -> Option<DataType> {
    let scale = u8::try_from(number.scale).ok()?;
    let precision = u8::try_from(number.precision()).ok()?.max(scale);
    (precision <= MAX_DIGITS).then_some(DataType::Decimal { precision, scale })
}

/// The type that holds the values of both, if both are among the numbers that inference gives.
pub fn wider_number(left: &DataType, right: &DataType) -> Option<DataType> {
    use DataType::{Decimal, Double, Int, Long};
    // Before the point, and after it.
    let digits = |data_type: &DataType| match *data_type {
        Int => Some((10, 0)),
        Long => Some((20, 0)),
        Decimal { precision, scale } => Some((precision.saturating_sub(scale), scale)),
        _ => None,
    };
    Some(match (left, right) {
        (Int, Int) => Int,
        (Int | Long, Int | Long) => Long,
        (Double, other) | (other, Double) => other.is_numeric().then_some(Double)?,
        _ => {
            let (left, right) = (digits(left)?, digits(right)?);
            let scale = left.1.max(right.1);
            match left.0.max(right.0) + scale {
                precision @ ..=MAX_DIGITS => Decimal { precision, scale },
                _ => Double,
            }
        }
    })
}
