//! The batches in which an RDD's elements travel.

use std::sync::Arc;

use arrow_array::cast::AsArray;
use arrow_array::types::Int32Type;
use arrow_array::{BinaryViewArray, Int32Array};
use kindling_functions::Batch;
use kindling_protocol::{DataType, Error, Field, Layout, Pickle, Result, Schema};

pub(crate) fn schema_of(layout: &Layout) -> Schema {
    let fields = [
        Field::new("elements", DataType::Int, false),
        Field::new("pickle", DataType::Binary, false),
        Field::new("partition", DataType::Int, false),
    ];
    match layout {
        Layout::Pickled => fields.into_iter().take(2).collect(),
        Layout::Addressed => fields.into_iter().collect(),
        Layout::Rows(schema) => schema.clone(),
    }
}

/// Pickled lists, each with its length, as a batch.
pub fn pickled_batch(groups: &[(i32, Pickle)]) -> Batch {
    let lengths = Int32Array::from_iter_values(groups.iter().map(|(length, _)| *length));
    let pickles = BinaryViewArray::from_iter_values(groups.iter().map(|(_, pickle)| &pickle.0));
    Batch::new(vec![Arc::new(lengths), Arc::new(pickles)], groups.len())
}

/// The pickled lists in such a batch.
pub fn pickles(batch: &Batch) -> Result<impl Iterator<Item = Pickle>> {
    let column = batch
        .columns
        .get(1)
        .and_then(|column| column.as_binary_view_opt());
    let column = column.ok_or_else(|| Error::bug("these elements are not pickled"))?;
    Ok(column.iter().flatten().map(Pickle::from))
}

/// Each group of such a batch: how many elements it has, and their pickle.
pub(crate) fn groups(batch: &Batch) -> impl Iterator<Item = (u64, &[u8])> {
    let lengths = (batch.columns.first()).and_then(|column| column.as_primitive_opt::<Int32Type>());
    let pickles = (batch.columns.get(1)).and_then(|column| column.as_binary_view_opt());
    let groups = (lengths.zip(pickles).into_iter())
        .flat_map(|(lengths, pickles)| lengths.values().iter().zip(pickles));
    groups.map(|(length, pickle)| (u64::from(length.unsigned_abs()), pickle.unwrap_or_default()))
}

/// How many elements such a batch holds.
pub(crate) fn elements(batch: &Batch) -> u64 {
    groups(batch).map(|(length, _)| length).sum()
}
