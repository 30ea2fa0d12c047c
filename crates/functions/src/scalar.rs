//! One typed value, such as a literal.

use std::sync::Arc;

use arrow_array::cast::AsArray;
use arrow_array::types::{Int8Type, Int16Type, Int32Type, Int64Type};
use arrow_array::{
    Array, ArrayRef, BooleanArray, Float64Array, Int32Array, Int64Array, StringViewArray,
    TimestampMicrosecondArray, new_null_array,
};
use kindling_protocol::DataType;

use crate::{TimeZone, Vector, arrow_type};

/// It is an array of length one, so every kernel works on it and no second set of value types exists.
#[derive(Debug, Clone)]
pub struct Scalar {
    pub data_type: DataType,
    pub array: ArrayRef,
    /// The zone in which a timestamp is printed. It is no part of the value.
    pub(crate) zone: TimeZone,
    /// Whether Spark would hold this array as bare bytes, which a plan cannot spell out.
    pub(crate) is_packed: bool,
}

impl Scalar {
    pub fn new(data_type: DataType, array: ArrayRef) -> Self {
        Self {
            data_type,
            array,
            zone: TimeZone::UTC,
            is_packed: false,
        }
    }

    /// The same value, which plans and column names print as clocks in `zone` show it.
    pub fn shown_in(self, zone: TimeZone) -> Self {
        Self { zone, ..self }
    }

    /// The same array, which a plan shows only by its Java class and hash code.
    pub fn packed(self) -> Self {
        Self {
            is_packed: true,
            ..self
        }
    }

    /// Microseconds since 1970, as either type of timestamp.
    pub fn timestamp(micros: i64, data_type: DataType) -> Self {
        Self::new(
            data_type,
            Arc::new(TimestampMicrosecondArray::from(vec![micros])),
        )
    }

    pub fn null(data_type: DataType) -> Self {
        let array = new_null_array(&arrow_type(&data_type), 1);
        Self::new(data_type, array)
    }

    pub fn is_null(&self) -> bool {
        self.array.logical_null_count() > 0
    }

    pub fn as_bool(&self) -> Option<bool> {
        self.array.as_boolean_opt()?.iter().next()?
    }

    pub fn as_str(&self) -> Option<&str> {
        self.array.as_string_view_opt()?.iter().next()?
    }

    /// The value of any of the four integer types.
    pub fn as_i64(&self) -> Option<i64> {
        let array = &self.array;
        match self.data_type {
            DataType::Byte => array
                .as_primitive_opt::<Int8Type>()?
                .iter()
                .next()?
                .map(i64::from),
            DataType::Short => array
                .as_primitive_opt::<Int16Type>()?
                .iter()
                .next()?
                .map(i64::from),
            DataType::Int => array
                .as_primitive_opt::<Int32Type>()?
                .iter()
                .next()?
                .map(i64::from),
            DataType::Long => array.as_primitive_opt::<Int64Type>()?.iter().next()?,
            _ => None,
        }
    }

    pub fn to_vector(&self) -> Vector {
        Vector::Constant(self.array.clone())
    }
}

impl PartialEq for Scalar {
    fn eq(&self, other: &Self) -> bool {
        self.data_type == other.data_type && *self.array == *other.array
    }
}

macro_rules! scalar_from {
    ($($native:ty => $data_type:ident, $array:ty;)*) => {$(
        impl From<$native> for Scalar {
            fn from(value: $native) -> Self {
                Self::new(DataType::$data_type, Arc::new(<$array>::from(vec![value])))
            }
        }
    )*};
}

scalar_from! {
    bool => Boolean, BooleanArray;
    i32 => Int, Int32Array;
    i64 => Long, Int64Array;
    f64 => Double, Float64Array;
    &str => String, StringViewArray;
}
