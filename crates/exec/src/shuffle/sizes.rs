//! How large a shuffle would be in Spark, which decides how adaptive execution reads and joins it.
//!
//! Spark compresses each block that a map task writes. We compress only a sample, and scale that.

use std::collections::HashMap;

use kindling_functions::Batch;
use kindling_plan::physical::StageSize;
use kindling_plan::{Attribute, Settings};

use super::unsafe_row::{LENGTH_BYTES, serialize};
use super::{MapOutput, skew};

const SAMPLE_ROWS: usize = 256;

/// The frame that LZ4 puts around a block.
const BLOCK_OVERHEAD: u64 = 42;

/// LZ4 misses some runs, and Spark rounds the size of each block up.
const SLACK: f64 = 1.2;

pub(crate) struct Sizes {
    /// For each partition.
    pub rows: Vec<u64>,
    /// For each partition, in bytes, compressed.
    pub stored: Vec<u64>,
    /// In all, in bytes, as rows in memory.
    in_memory: u64,
    pub maps: usize,
    /// For each partition: the map tasks that wrote to it, and the bytes of each.
    blocks: Vec<Vec<(u32, u32)>>,
}

impl Sizes {
    pub(super) fn empty(partitions: usize) -> Self {
        Self {
            rows: vec![0; partitions],
            stored: vec![0; partitions],
            in_memory: 0,
            maps: 0,
            blocks: vec![Vec::new(); partitions],
        }
    }

    pub(super) fn of(
        outputs: &[Option<MapOutput>],
        partitions: usize,
        columns: &[Attribute],
    ) -> Self {
        let mut sizes = Self::empty(partitions);
        sizes.maps = outputs.len();
        for (map, output) in (0..).zip(outputs) {
            let Some(output) = output else { continue };
            let (sample, count) = sample(&output.rows, columns);
            let per_row = SLACK * compressed_size(&sample) as f64 / count as f64;
            sizes.in_memory += scaled_up(&sample, count, output.rows.rows);
            for partition in 0..partitions {
                let rows = output.row_range(&(partition..partition + 1)).len();
                if rows > 0 {
                    sizes.rows[partition] += rows as u64;
                    let bytes = BLOCK_OVERHEAD + (rows as f64 * per_row) as u64;
                    sizes.stored[partition] += bytes;
                    sizes.blocks[partition].push((map, bytes.try_into().unwrap_or(u32::MAX)));
                }
            }
        }
        sizes
    }

    pub fn of_stage(&self, settings: &Settings) -> StageSize {
        let filled = self.rows.iter().filter(|rows| **rows > 0).count();
        let largest_bytes = self.stored.iter().copied().max().unwrap_or(0);
        StageSize {
            rows: self.rows.iter().sum(),
            bytes: self.in_memory,
            filled_share: filled as f64 / self.rows.len() as f64,
            largest_bytes,
            is_skewed: largest_bytes > settings.adaptation.skew_bytes
                && (skew::for_join(self, settings).iter()).any(|parts| parts.len() > 1),
            has_null_key: false,
        }
    }

    /// Of the partitions' bytes, and at least 1.
    pub fn median(&self) -> u64 {
        let mut sorted = self.stored.clone();
        sorted.sort_unstable();
        let at = |index: usize| sorted.get(index).copied().unwrap_or(0);
        let count = sorted.len();
        at(count.saturating_sub(1) / 2)
            .midpoint(at(count / 2))
            .max(1)
    }

    /// The bytes that each map task wrote to a partition.
    pub(super) fn blocks_of(&self, partition: usize) -> Vec<u64> {
        let mut blocks = vec![0; self.maps];
        for (map, bytes) in &self.blocks[partition] {
            blocks[*map as usize] = (*bytes).into();
        }
        blocks
    }
}

/// The bytes that Spark would need for the rows.
pub(crate) fn size_in_memory(rows: &Batch, columns: &[Attribute]) -> u64 {
    let (sample, count) = sample(rows, columns);
    scaled_up(&sample, count, rows.rows)
}

/// Some neighbouring rows from the middle, and their number.
fn sample(rows: &Batch, columns: &[Attribute]) -> (Vec<u8>, usize) {
    let count = rows.rows.min(SAMPLE_ROWS);
    let sample = rows.slice((rows.rows - count) / 2, count);
    let count = count.min(sample.repeatable_rows());
    (serialize(&sample, columns, 0..count), count)
}

fn scaled_up(sample: &[u8], count: usize, rows: usize) -> u64 {
    (sample.len() - count * LENGTH_BYTES) as u64 * rows as u64 / count.max(1) as u64
}

/// What LZ4 would make of the bytes: a run that was seen before costs three, and any other byte one.
fn compressed_size(bytes: &[u8]) -> usize {
    const SHORTEST_RUN: usize = 4;
    let mut seen: HashMap<&[u8], usize, foldhash::fast::FixedState> = HashMap::default();
    let (mut size, mut position) = (0, 0);
    while position < bytes.len() {
        let start = bytes.get(position..position + SHORTEST_RUN);
        let (cost, length) = match start.and_then(|start| seen.insert(start, position)) {
            Some(earlier) => {
                let pairs = bytes[earlier..].iter().zip(&bytes[position..]);
                let length = pairs.take_while(|(a, b)| a == b).count();
                (3 + usize::from(length > 18), length)
            }
            None => (1, 1),
        };
        (size, position) = (size + cost, position + length);
    }
    size
}
