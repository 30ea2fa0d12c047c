//! A batch as the parts of a message, two for each column. The other end is `_worker/columns.py`.
//!
//! | Type | First part | Second part |
//! |---|---|---|
//! | boolean, and numbers and times of up to 8 bytes | the values as in memory, a byte for a boolean | a byte for each row, 1 for NULL; or nothing if none is |
//! | binary | the values, end to end | the length of each in 4 bytes, -1 for NULL |
//! | any other | a JSON list, as in [`kindling_protocol::Columns`] | nothing |

use std::sync::Arc;

use arrow_array::builder::BinaryViewBuilder;
use arrow_array::cast::AsArray;
use arrow_array::{Array, ArrayRef, BooleanArray, make_array, new_empty_array};
use arrow_buffer::{Buffer, NullBuffer};
use arrow_schema::DataType as ArrowType;
use kindling_functions::{Batch, arrow_error, arrow_type};
use kindling_protocol::{DataType, Error, Result, Schema};
use serde_json::Value;

use super::message::garbled;
use crate::values;

pub(super) fn pack(batch: &Batch, schema: &Schema) -> Result<Vec<Vec<u8>>> {
    let mut parts = Vec::new();
    for (column, field) in batch.columns.iter().zip(schema.iter()) {
        parts.extend(pack_column(column, &field.data_type)?);
    }
    Ok(parts)
}

pub(super) fn unpack(rows: usize, parts: &[&[u8]], schema: &Schema) -> Result<Batch> {
    let (pairs, _) = parts.as_chunks();
    let columns = (pairs.iter().zip(schema.iter()))
        .map(|(pair, field)| unpack_column(rows, *pair, &field.data_type))
        .collect::<Result<Vec<_>>>()?;
    if columns.len() != schema.len() || columns.iter().any(|column| column.len() != rows) {
        return Err(garbled());
    }
    Ok(Batch::new(columns, rows))
}

fn packed_width(layout: &ArrowType) -> Option<usize> {
    layout.primitive_width().filter(|width| *width <= 8)
}

fn pack_column(column: &ArrayRef, data_type: &DataType) -> Result<[Vec<u8>; 2]> {
    let nulls = || {
        let nulls = column.nulls().filter(|nulls| nulls.null_count() > 0);
        let flags = nulls.into_iter().flatten();
        flags.map(|is_valid| u8::from(!is_valid)).collect()
    };
    if let Some(flags) = column.as_boolean_opt() {
        return Ok([flags.values().iter().map(u8::from).collect(), nulls()]);
    }
    if let Some(width) = packed_width(column.data_type()) {
        let data = column.to_data();
        let values = &data.buffers()[0][data.offset() * width..][..data.len() * width];
        return Ok([values.to_vec(), nulls()]);
    }
    if let Some(binary) = column.as_binary_view_opt() {
        let (mut bytes, mut lengths) = (Vec::new(), Vec::new());
        for value in binary {
            bytes.extend_from_slice(value.unwrap_or_default());
            lengths.extend(value.map_or(-1, |value| value.len() as i32).to_le_bytes());
        }
        return Ok([bytes, lengths]);
    }
    let json = match column.as_string_view_opt() {
        Some(strings) => serde_json::to_vec(&strings.iter().collect::<Vec<_>>()),
        None => serde_json::to_vec(&values::to_json::values(column, data_type)?),
    };
    Ok([json.map_err(Error::bug)?, Vec::new()])
}

fn unpack_column(
    rows: usize,
    [first, second]: [&[u8]; 2],
    data_type: &DataType,
) -> Result<ArrayRef> {
    let layout = arrow_type(data_type);
    let nulls = || match second.len() {
        0 => Ok(None),
        length if length == rows => Ok(Some(NullBuffer::from_iter(
            second.iter().map(|null| *null == 0),
        ))),
        _ => Err(garbled()),
    };
    match (&layout, packed_width(&layout)) {
        (ArrowType::Boolean, _) if first.len() == rows => {
            let flags = first.iter().map(|flag| *flag != 0).collect();
            Ok(Arc::new(BooleanArray::new(flags, nulls()?)))
        }
        (_, Some(_)) => {
            let builder = new_empty_array(&layout).into_data().into_builder();
            let values = vec![Buffer::from_slice_ref(first)];
            let data = builder.len(rows).buffers(values).nulls(nulls()?).build();
            Ok(make_array(data.map_err(arrow_error)?))
        }
        (ArrowType::BinaryView, _) => unpack_binary(first, second),
        _ => {
            let values: Vec<Value> = serde_json::from_slice(first).map_err(|_| garbled())?;
            values::from_json::array(&values.iter().collect::<Vec<_>>(), data_type)
        }
    }
}

fn unpack_binary(bytes: &[u8], lengths: &[u8]) -> Result<ArrayRef> {
    let mut builder = BinaryViewBuilder::with_capacity(lengths.len() / size_of::<i32>());
    let (block, mut offset) = (builder.append_block(Buffer::from_slice_ref(bytes)), 0_u32);
    for length in lengths.as_chunks().0 {
        let Ok(length) = u32::try_from(i32::from_le_bytes(*length)) else {
            builder.append_null();
            continue;
        };
        (builder.try_append_view(block, offset, length)).map_err(arrow_error)?;
        offset += length;
    }
    Ok(Arc::new(builder.finish()))
}
