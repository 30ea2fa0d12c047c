//! From Python's values to an Arrow array.

use std::sync::Arc;

use arrow_array::types::{
    Date32Type, Float32Type, Float64Type, Int8Type, Int16Type, Int32Type, Int64Type,
    TimestampMicrosecondType,
};
use arrow_array::{
    ArrayRef, ArrowPrimitiveType, BinaryViewArray, BooleanArray, ListArray, NullArray,
    PrimitiveArray, StringViewArray, StructArray,
};
use arrow_buffer::{NullBuffer, OffsetBuffer};
use arrow_schema::{DataType as ArrowType, Field as ArrowField};
use base64::prelude::{BASE64_STANDARD, Engine};
use kindling_functions::{Semantics, arrow_error, arrow_type, cast};
use kindling_protocol::{DataType, Error, Exception, Field, Result};
use serde_json::Value;

pub(crate) fn array(values: &[&Value], data_type: &DataType) -> Result<ArrayRef> {
    let reader = Reader { values, data_type };
    match data_type {
        DataType::Null => Ok(Arc::new(NullArray::new(values.len()))),
        DataType::Boolean => Ok(Arc::new(reader.read::<_, BooleanArray>(Value::as_bool)?)),
        DataType::Byte => reader.integers::<Int8Type>(),
        DataType::Short => reader.integers::<Int16Type>(),
        DataType::Int | DataType::YearMonthInterval { .. } => reader.integers::<Int32Type>(),
        DataType::Long | DataType::DayTimeInterval { .. } => reader.integers::<Int64Type>(),
        DataType::Date => reader.integers::<Date32Type>(),
        DataType::Timestamp | DataType::TimestampNtz => {
            reader.integers::<TimestampMicrosecondType>()
        }
        DataType::Float => {
            reader.numbers::<Float32Type>(|value| float(value).map(|wide| wide as f32))
        }
        DataType::Double => reader.numbers::<Float64Type>(float),
        DataType::Decimal { .. } => cast::cast(
            &array(values, &DataType::String)?,
            &DataType::String,
            data_type,
            false,
            Semantics::default(),
        ),
        DataType::String | DataType::Char(_) | DataType::Varchar(_) => {
            Ok(Arc::new(reader.read::<_, StringViewArray>(Value::as_str)?))
        }
        DataType::Binary => Ok(Arc::new(reader.read::<_, BinaryViewArray>(|value| {
            BASE64_STANDARD.decode(value.as_str()?).ok()
        })?)),
        DataType::Array { element, .. } => reader.lists(element),
        DataType::Map { key, value, .. } => reader.lists(&entry_type(key, value)),
        DataType::Struct(fields) => reader.structs(fields),
        DataType::CalendarInterval => array(
            values,
            &record(&[DataType::Int, DataType::Int, DataType::Long]),
        ),
        DataType::Variant => array(values, &record(&[DataType::Binary, DataType::Binary])),
        DataType::UserDefined { storage, .. } => array(values, storage),
    }
}

/// A map travels, and is laid out, as a list of these.
pub(super) fn entry_type(key: &DataType, value: &DataType) -> DataType {
    DataType::Struct(
        [
            Field::new("key", key.clone(), false),
            Field::new("value", value.clone(), true),
        ]
        .into_iter()
        .collect(),
    )
}

/// The struct that a value of several parts travels, and is laid out, as.
pub(super) fn record(parts: &[DataType]) -> DataType {
    DataType::Struct(
        parts
            .iter()
            .map(|part| Field::new("", part.clone(), true))
            .collect(),
    )
}

struct Reader<'a> {
    values: &'a [&'a Value],
    data_type: &'a DataType,
}

impl<'a> Reader<'a> {
    fn read<T, Collection: FromIterator<Option<T>>>(
        &self,
        convert: impl Fn(&'a Value) -> Option<T>,
    ) -> Result<Collection> {
        let misfit = |value| {
            Error::plain(
                Exception::IllegalArgumentException,
                format!("{value} does not fit the type {}.", self.data_type),
            )
        };
        let one = |value: &&'a Value| {
            if value.is_null() {
                Ok(None)
            } else {
                convert(value).map(Some).ok_or_else(|| misfit(*value))
            }
        };
        self.values.iter().map(one).collect()
    }

    fn numbers<T: ArrowPrimitiveType>(
        &self,
        convert: fn(&Value) -> Option<T::Native>,
    ) -> Result<ArrayRef> {
        let numbers: Vec<_> = self.read(convert)?;
        Ok(Arc::new(PrimitiveArray::<T>::from_iter(numbers)))
    }

    fn integers<T: ArrowPrimitiveType<Native: TryFrom<i64>>>(&self) -> Result<ArrayRef> {
        self.numbers::<T>(|value| value.as_i64()?.try_into().ok())
    }

    fn lists(&self, element: &DataType) -> Result<ArrayRef> {
        let lists: Vec<_> = self.read(Value::as_array)?;
        let offsets = OffsetBuffer::from_lengths(lists.iter().map(|list| list.map_or(0, Vec::len)));
        let elements = array(
            &lists.into_iter().flatten().flatten().collect::<Vec<_>>(),
            element,
        )?;
        let field = Arc::new(ArrowField::new_list_field(arrow_type(element), true));
        Ok(Arc::new(
            ListArray::try_new(field, offsets, elements, self.nulls()).map_err(arrow_error)?,
        ))
    }

    fn structs(&self, fields: &[Field]) -> Result<ArrayRef> {
        let ArrowType::Struct(layout) = arrow_type(self.data_type) else {
            return Err(Error::bug("a struct has another layout"));
        };
        let column = |(index, field): (usize, &Field)| {
            array(
                &self
                    .values
                    .iter()
                    .map(|value| &value[index])
                    .collect::<Vec<_>>(),
                &field.data_type,
            )
        };
        let columns = fields
            .iter()
            .enumerate()
            .map(column)
            .collect::<Result<_>>()?;
        Ok(Arc::new(
            StructArray::try_new_with_length(layout, columns, self.nulls(), self.values.len())
                .map_err(arrow_error)?,
        ))
    }

    fn nulls(&self) -> Option<NullBuffer> {
        Some(self.values.iter().map(|value| !value.is_null()).collect())
    }
}

/// JSON has no NaN and no infinity, so they come as words.
fn float(value: &Value) -> Option<f64> {
    value.as_f64().or_else(|| value.as_str()?.parse().ok())
}
