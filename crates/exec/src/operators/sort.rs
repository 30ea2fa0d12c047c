//! Sorts one partition. Rows with equal keys stay in the order they came, as in Spark.

use std::sync::Arc;

use arrow_array::UInt32Array;
use kindling_functions::{BATCH_ROWS, Batches};
use kindling_plan::{Attribute, Expr};
use kindling_protocol::Result;

use crate::memory::Memory;
use crate::pipeline::stream;
use crate::sort_keys::SortKeys;

pub(super) fn sort(
    batches: Batches,
    order: &[Expr],
    columns: &[Attribute],
    partition: usize,
    memory: &Arc<Memory>,
) -> Result<Batches> {
    let mut reservation = memory.reserve("sort the rows");
    let Some(all) = reservation.hold_all(batches)? else {
        return Ok(stream(None));
    };
    let keys = SortKeys::new(order, columns, partition)?.encode(&all)?;
    reservation.grow(keys.size() + all.rows * size_of::<(u128, u32)>())?;

    // Most comparisons are settled by the first bytes, which are kept beside the row number.
    let mut entries: Vec<_> = keys
        .iter()
        .zip(0_u32..)
        .map(|(key, row)| (prefix(key.data()), row))
        .collect();
    entries.sort_unstable_by(|(a, row_a), (b, row_b)| {
        a.cmp(b)
            .then_with(|| keys.row(*row_a as usize).cmp(&keys.row(*row_b as usize)))
            .then(row_a.cmp(row_b))
    });
    let rows = UInt32Array::from_iter_values(entries.iter().map(|(_, row)| *row));
    Ok(Box::new((0..all.rows).step_by(BATCH_ROWS).map(
        move |offset| {
            let _held_until_the_end = &reservation;
            all.take(&rows.slice(offset, BATCH_ROWS.min(all.rows - offset)))
        },
    )))
}

fn prefix(key: &[u8]) -> u128 {
    let mut bytes = [0; 16];
    let length = key.len().min(16);
    bytes[..length].copy_from_slice(&key[..length]);
    u128::from_be_bytes(bytes)
}
