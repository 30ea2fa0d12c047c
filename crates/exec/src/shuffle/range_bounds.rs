//! Range partitioning: choosing, from a sample, the keys at which one partition ends.

use arrow_array::UInt32Array;
use kindling_functions::Batch;
use kindling_protocol::Result;

use crate::sort_keys::SortKeys;

/// Spark samples 100 keys for each partition, up to a million, and three times that to be safe.
const SAMPLES_PER_PARTITION: usize = 300;
const MAX_SAMPLES: usize = 3_000_000;

/// The greatest key of each partition but the last. Few different keys give fewer partitions.
///
/// Spark samples at random, and we at even steps. A small table is sampled whole by both.
pub(super) fn choose(
    blocks: &[&Batch],
    partitions: usize,
    sort_keys: &mut SortKeys,
) -> Result<Vec<Vec<u8>>> {
    let per_block = (partitions * SAMPLES_PER_PARTITION)
        .min(MAX_SAMPLES)
        .div_ceil(blocks.len().max(1));
    let mut samples = Vec::new();
    for block in blocks {
        let count = per_block.min(block.rows);
        let weight = block.rows as f64 / count as f64;
        let rows =
            UInt32Array::from_iter_values((0..count).map(|index| (index as f64 * weight) as u32));
        samples.extend(
            sort_keys
                .encode(&block.take(&rows)?)?
                .iter()
                .map(|key| (key.data().to_vec(), weight)),
        );
    }
    samples.sort_by(|(a, _), (b, _)| a.cmp(b));

    let partitions = partitions.min(samples.len());
    let step = samples.iter().map(|(_, weight)| weight).sum::<f64>() / partitions as f64;
    let (mut bounds, mut seen, mut target) = (Vec::new(), 0.0, step);
    for (key, weight) in samples {
        seen += weight;
        if bounds.len() + 1 < partitions && seen >= target && bounds.last() != Some(&key) {
            bounds.push(key);
            target += step;
        }
    }
    Ok(bounds)
}

/// The partition of each row.
pub(super) fn destinations(
    block: &Batch,
    bounds: &[Vec<u8>],
    sort_keys: &mut SortKeys,
) -> Result<Vec<u32>> {
    let mut destinations = Vec::with_capacity(block.rows);
    for batch in block.clone().chunks() {
        let keys = sort_keys.encode(&batch)?;
        destinations.extend(
            keys.iter()
                .map(|key| bounds.partition_point(|bound| **bound < *key.data()) as u32),
        );
    }
    Ok(destinations)
}
