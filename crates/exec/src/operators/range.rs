//! `spark.range`.

use std::sync::Arc;

use arrow_array::Int64Array;
use kindling_functions::{BATCH_ROWS, Batch, Batches};
use kindling_plan::Range;

/// One partition's share of the numbers.
pub(super) fn numbers(range: &Range, partitions: usize, partition: usize) -> Batches {
    let boundary =
        |index: usize| (u128::from(range.row_count()) * index as u128 / partitions as u128) as u64;
    let (first, end, start, step) = (
        boundary(partition),
        boundary(partition + 1),
        range.start,
        range.step,
    );
    Box::new((first..end).step_by(BATCH_ROWS).map(move |offset| {
        let rows = (end - offset).min(BATCH_ROWS as u64);
        // The product may wrap, but the sum is in range, and wrapping arithmetic still finds it.
        let values = (offset..offset + rows)
            .map(|index| start.wrapping_add(step.wrapping_mul(index as i64)));
        Ok(Batch::new(
            vec![Arc::new(Int64Array::from_iter_values(values))],
            rows as usize,
        ))
    }))
}
