//! Working out one schema from what several files, or several values, say.

use std::sync::Arc;

use kindling_functions::Decimal;
use kindling_plan::Settings;
use kindling_protocol::{DataType, Error, Exception, Field, Result, Schema};

/// The schema with NULL allowed at every depth. Spark trusts no file to keep a `NOT NULL`.
pub fn all_nullable(schema: &Schema) -> Schema {
    let field = |field: &Field| Field {
        data_type: nullable_type(&field.data_type),
        nullable: true,
        ..field.clone()
    };
    schema.iter().map(field).collect()
}

fn nullable_type(data_type: &DataType) -> DataType {
    match data_type {
        DataType::Array { element, .. } => DataType::array(nullable_type(element), true),
        DataType::Map { key, value, .. } => map_of(nullable_type(key), nullable_type(value)),
        DataType::Struct(schema) => DataType::Struct(all_nullable(schema)),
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

/// The fields of `left`, then those that only `right` has. A field of both must have one type.
pub fn merge(left: &Schema, right: &Schema, settings: &Settings) -> Result<Schema> {
    let mut fields = left.to_vec();
    for new in right.iter() {
        match (fields.iter_mut()).find(|old| settings.same_name(&old.name, &new.name)) {
            Some(old) => {
                old.data_type = merge_types(&new.name, &old.data_type, &new.data_type, settings)?;
            }
            None => fields.push(new.clone()),
        }
    }
    Ok(fields.into_iter().collect())
}

fn merge_types(
    name: &str,
    left: &DataType,
    right: &DataType,
    settings: &Settings,
) -> Result<DataType> {
    use DataType::{Array, Decimal, Map, Null, Struct};
    let inner = |left, right| merge_types(name, left, right, settings);
    Ok(match (left, right) {
        _ if left == right => left.clone(),
        (Null, other) | (other, Null) => other.clone(),
        (Struct(left), Struct(right)) => Struct(merge(left, right, settings)?),
        (Array { element: a, .. }, Array { element: b, .. }) => DataType::array(inner(a, b)?, true),
        (
            Map { key, value, .. },
            Map {
                key: k, value: v, ..
            },
        ) => map_of(inner(key, k)?, inner(value, v)?),
        (
            Decimal { precision, scale },
            Decimal {
                precision: p,
                scale: s,
            },
        ) if scale == s => {
            let (precision, scale) = (*precision.max(p), *scale);
            Decimal { precision, scale }
        }
        _ => {
            let message = format!("`{name}` is {left} in one file and {right} in another.");
            let exception = Exception::Py4JJavaError;
            let error = Error::user(exception, "CANNOT_MERGE_SCHEMAS", "42KD9", message);
            return Err(error.advise("Read the files apart, and cast before a union."));
        }
    })
}

/// The type that inference gives a whole number too large for `bigint`.
pub fn whole_decimal(number: Decimal) -> Option<DataType> {
    let precision = u8::try_from(number.precision()).ok()?;
    let scale = 0;
    (number.scale == 0 && precision <= 38).then_some(DataType::Decimal { precision, scale })
}

/// The type that holds the values of both, if both are among the numbers that inference gives.
pub fn wider_number(left: &DataType, right: &DataType) -> Option<DataType> {
    use DataType::{Decimal, Double, Int, Long};
    let digits = |data_type: &DataType| match *data_type {
        Int => Some(10),
        Long => Some(20),
        Decimal { precision, .. } => Some(precision),
        _ => None,
    };
    Some(match (left, right) {
        (Int, Int) => Int,
        (Int | Long, Int | Long) => Long,
        (Double, other) | (other, Double) => other.is_numeric().then_some(Double)?,
        _ => Decimal {
            precision: digits(left)?.max(digits(right)?),
            scale: 0,
        },
    })
}
