//! The size that Spark's statistics give to cached rows, which decides how they are joined.

use arrow_array::cast::AsArray;
use arrow_array::{Array, ArrayRef};
use arrow_schema::DataType;
use kindling_functions::Batch;

/// A NULL costs its place in a list, and a value of no fixed width costs its length too.
const INT_BYTES: usize = 4;
const WORD_BYTES: usize = 8;

pub fn in_spark(batch: &Batch) -> u64 {
    let size = |column: &ArrayRef| {
        let nulls = column.logical_null_count();
        let values = column.len() - nulls;
        INT_BYTES * nulls
            + match width(column.data_type()) {
                Some(width) => width * values,
                None => INT_BYTES * values + contents(column, 1),
            }
    };
    batch.columns.iter().map(size).sum::<usize>() as u64
}

fn width(data_type: &DataType) -> Option<usize> {
    match data_type {
        DataType::Null | DataType::Boolean => Some(1),
        DataType::Decimal128(..=18, _) => Some(WORD_BYTES),
        other => other.primitive_width(),
    }
}

/// The bytes of the values that have no fixed width, each rounded up to a multiple of `unit`.
fn contents(column: &ArrayRef, unit: usize) -> usize {
    let values = column.len() - column.logical_null_count();
    let padded = |length: usize| length.next_multiple_of(unit);
    if let Some(texts) = column.as_string_view_opt() {
        texts.iter().flatten().map(|text| padded(text.len())).sum()
    } else if let Some(bytes) = column.as_binary_view_opt() {
        bytes
            .iter()
            .flatten()
            .map(|bytes| padded(bytes.len()))
            .sum()
    } else if let Some(structs) = column.as_struct_opt() {
        let fields = structs.columns();
        let within: usize = fields.iter().map(|field| contents(field, WORD_BYTES)).sum();
        values * WORD_BYTES * (fields.len().div_ceil(64) + fields.len()) + within
    } else if let Some(lists) = column.as_list_opt::<i32>() {
        let each = width(lists.values().data_type()).unwrap_or(WORD_BYTES);
        let size = |list: ArrayRef| {
            let header = WORD_BYTES * (1 + list.len().div_ceil(64));
            header + (each * list.len()).next_multiple_of(WORD_BYTES) + contents(&list, WORD_BYTES)
        };
        lists.iter().flatten().map(size).sum()
    } else {
        0
    }
}
