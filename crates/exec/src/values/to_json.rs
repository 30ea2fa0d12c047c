//! From an Arrow array to Python's values.

use arrow_array::types::{
    Date32Type, Decimal128Type, Float32Type, Float64Type, Int8Type, Int16Type, Int32Type,
    Int64Type, TimestampMicrosecondType,
};
use arrow_array::{
    Array, ArrowPrimitiveType, BinaryViewArray, BooleanArray, ListArray, PrimitiveArray,
    StringViewArray, StructArray,
};
use base64::prelude::{BASE64_STANDARD, Engine};
use kindling_functions::downcast;
use kindling_protocol::{DataType, Field, Result};
use serde_json::Value;

use super::from_json::{entry_type, record};

pub(crate) fn values(array: &dyn Array, data_type: &DataType) -> Result<Vec<Value>> {
    match data_type {
        DataType::Null => Ok(vec![Value::Null; array.len()]),
        DataType::Boolean => Ok(downcast::<BooleanArray>(array)?
            .iter()
            .map(Value::from)
            .collect()),
        DataType::Byte => numbers::<Int8Type>(array, Value::from),
        DataType::Short => numbers::<Int16Type>(array, Value::from),
        DataType::Int | DataType::YearMonthInterval { .. } => {
            numbers::<Int32Type>(array, Value::from)
        }
        DataType::Long | DataType::DayTimeInterval { .. } => {
            numbers::<Int64Type>(array, Value::from)
        }
        DataType::Date => numbers::<Date32Type>(array, Value::from),
        DataType::Timestamp | DataType::TimestampNtz => {
            numbers::<TimestampMicrosecondType>(array, Value::from)
        }
        DataType::Float => numbers::<Float32Type>(array, |value| float(value.into())),
        DataType::Double => numbers::<Float64Type>(array, float),
        // Python's `Decimal` reads `1250E-2` as 12.50, keeping the scale.
        DataType::Decimal { scale, .. } => {
            numbers::<Decimal128Type>(array, |unscaled| format!("{unscaled}E-{scale}").into())
        }
        DataType::String | DataType::Char(_) | DataType::Varchar(_) => {
            Ok(downcast::<StringViewArray>(array)?
                .iter()
                .map(Value::from)
                .collect())
        }
        DataType::Binary => Ok(downcast::<BinaryViewArray>(array)?
            .iter()
            .map(|bytes| bytes.map(|bytes| BASE64_STANDARD.encode(bytes)).into())
            .collect()),
        DataType::Array { element, .. } => lists(downcast(array)?, element),
        DataType::Map { key, value, .. } => lists(downcast(array)?, &entry_type(key, value)),
        DataType::Struct(fields) => structs(downcast(array)?, fields),
        DataType::CalendarInterval => values(
            array,
            &record(&[DataType::Int, DataType::Int, DataType::Long]),
        ),
        DataType::Variant => values(array, &record(&[DataType::Binary, DataType::Binary])),
        DataType::UserDefined { storage, .. } => values(array, storage),
    }
}

fn numbers<T: ArrowPrimitiveType>(
    array: &dyn Array,
    convert: impl Fn(T::Native) -> Value,
) -> Result<Vec<Value>> {
    Ok(downcast::<PrimitiveArray<T>>(array)?
        .iter()
        .map(|value| value.map_or(Value::Null, &convert))
        .collect())
}

fn float(value: f64) -> Value {
    match value {
        f64::INFINITY => "Infinity".into(),
        f64::NEG_INFINITY => "-Infinity".into(),
        _ if value.is_nan() => "NaN".into(),
        _ => value.into(),
    }
}

fn lists(array: &ListArray, element: &DataType) -> Result<Vec<Value>> {
    array
        .iter()
        .map(|list| {
            list.map_or(Ok(Value::Null), |list| {
                values(&list, element).map(Value::Array)
            })
        })
        .collect()
}

fn structs(array: &StructArray, fields: &[Field]) -> Result<Vec<Value>> {
    let mut rows = vec![Vec::new(); array.len()];
    for (column, field) in array.columns().iter().zip(fields) {
        rows.iter_mut()
            .zip(values(column, &field.data_type)?)
            .for_each(|(row, value)| row.push(value));
    }
    Ok(rows
        .into_iter()
        .enumerate()
        .map(|(index, row)| array.is_valid(index).then_some(row).into())
        .collect())
}
