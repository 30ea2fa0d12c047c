//! Spark holds `-0.0` equal to `0.0` and every NaN equal to every other. Arrow compares bits.

use std::sync::Arc;

use arrow_array::cast::AsArray;
use arrow_array::{ArrayRef, ListArray, StructArray};
use arrow_schema::DataType as ArrowType;

use crate::kernel::{Double, Float};

/// The array with one zero and one NaN, so that Arrow groups and sorts it as Spark does.
pub fn normalize(array: &ArrayRef) -> ArrayRef {
    match array.data_type() {
        ArrowType::Float32 => {
            let floats = array.as_primitive::<Float>();
            Arc::new(floats.unary::<_, Float>(normalize_float))
        }
        ArrowType::Float64 => {
            let doubles = array.as_primitive::<Double>();
            Arc::new(doubles.unary::<_, Double>(normalize_double))
        }
        ArrowType::List(_) => {
            let (element, offsets, values, nulls) = array.as_list().clone().into_parts();
            Arc::new(ListArray::new(element, offsets, normalize(&values), nulls))
        }
        ArrowType::Struct(fields) if !fields.is_empty() => {
            let (fields, columns, nulls) = array.as_struct().clone().into_parts();
            let columns = columns.iter().map(normalize).collect();
            Arc::new(StructArray::new(fields, columns, nulls))
        }
        _ => array.clone(),
    }
}

pub(crate) fn normalize_double(value: f64) -> f64 {
    if value.is_nan() {
        f64::NAN
    } else {
        value + 0.0
    }
}

pub(crate) fn normalize_float(value: f32) -> f32 {
    if value.is_nan() {
        f32::NAN
    } else {
        value + 0.0
    }
}
