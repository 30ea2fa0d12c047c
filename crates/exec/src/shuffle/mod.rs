//! The shuffle. Each map task sorts its rows by destination and keeps them as one block; a reader
//! takes its slice of every block.

mod coalesce;
mod range_bounds;

use std::ops::Range;
use std::sync::Arc;

use arrow_array::cast::AsArray;
use arrow_array::{ArrayRef, UInt32Array};
use kindling_functions::{BATCH_ROWS, Batch, Batches, XorShiftRandom, hash};
use kindling_plan::Evaluator;
use kindling_plan::physical::{Partitioning, Physical};
use kindling_protocol::Result;
use rayon::prelude::*;

use crate::memory::{Memory, Reservation};
use crate::sort_keys::SortKeys;

pub(crate) use coalesce::coalesce;

pub(crate) struct Shuffle {
    partitions: usize,
    outputs: Vec<MapOutput>,
}

/// What one map task wrote.
pub(crate) struct MapOutput {
    rows: Batch,
    /// Where each partition starts in `rows`, and where the last ends. Empty until it is divided.
    offsets: Vec<u32>,
    reservation: Reservation,
}

/// The work of a map task. `None` if it had no rows.
pub(crate) fn write(
    exchange: &Physical,
    task: usize,
    batches: Batches,
    memory: &Arc<Memory>,
) -> Result<Option<MapOutput>> {
    let mut reservation = memory.reserve("shuffle the rows");
    let Some(rows) = reservation.hold_all(batches)? else {
        return Ok(None);
    };
    let mut output = MapOutput {
        offsets: Vec::new(),
        rows,
        reservation,
    };
    match &exchange.partitioning {
        Partitioning::Hash { keys, partitions } => {
            let values = Evaluator::new(keys, &exchange.output, task)?.evaluate(&output.rows)?;
            let types: Vec<_> = keys.iter().map(|key| key.data_type().clone()).collect();
            let hashes = hash::murmur3(&values.columns, &types, values.rows)?;
            output.divide(
                hashes
                    .into_iter()
                    .map(|hash| hash.rem_euclid(*partitions as i32) as u32)
                    .collect(),
                *partitions,
            )?;
        }
        Partitioning::RoundRobin(partitions) => {
            // Each task starts dealing at a place of its own, so that partition 0 is not favoured.
            let start = XorShiftRandom::new(task as i64).next_int(*partitions as i32) as usize + 1;
            output.divide(
                (0..output.rows.rows)
                    .map(|row| ((start + row) % partitions) as u32)
                    .collect(),
                *partitions,
            )?;
        }
        // The ranges depend on every task's rows, so `Shuffle::new` divides these.
        Partitioning::Range { .. } => {}
        Partitioning::Single | Partitioning::Unknown => {
            output.offsets = vec![0, output.rows.rows as u32]
        }
    }
    Ok(Some(output))
}

impl MapOutput {
    /// A counting sort by destination, which keeps each partition's rows in order.
    fn divide(&mut self, destinations: Vec<u32>, partitions: usize) -> Result<()> {
        self.reservation.grow(partitions * size_of::<u32>())?;
        self.offsets = vec![0; partitions + 1];
        for destination in &destinations {
            self.offsets[*destination as usize + 1] += 1;
        }
        for partition in 0..partitions {
            self.offsets[partition + 1] += self.offsets[partition];
        }
        let mut next = self.offsets.clone();
        let mut order = vec![0; destinations.len()];
        for (destination, row) in destinations.into_iter().zip(0..) {
            order[next[destination as usize] as usize] = row;
            next[destination as usize] += 1;
        }
        self.rows = self.rows.take(&UInt32Array::from(order))?;
        Ok(())
    }

    fn row_range(&self, partitions: &Range<usize>) -> Range<usize> {
        self.offsets[partitions.start] as usize..self.offsets[partitions.end] as usize
    }
}

impl Shuffle {
    pub fn new(exchange: &Physical, outputs: Vec<Option<MapOutput>>) -> Result<Self> {
        let mut outputs: Vec<_> = outputs.into_iter().flatten().collect();
        let partitions = match &exchange.partitioning {
            Partitioning::Hash { partitions, .. } | Partitioning::RoundRobin(partitions) => {
                *partitions
            }
            Partitioning::Single | Partitioning::Unknown => 1,
            Partitioning::Range { order, partitions } => {
                let sort_keys = || SortKeys::new(order, &exchange.output, 0);
                let blocks: Vec<_> = outputs.iter().map(|output| &output.rows).collect();
                let bounds = range_bounds::choose(&blocks, *partitions, &mut sort_keys()?)?;
                outputs.par_iter_mut().try_for_each(|output| {
                    let destinations =
                        range_bounds::destinations(&output.rows, &bounds, &mut sort_keys()?)?;
                    output.divide(destinations, bounds.len() + 1)
                })?;
                bounds.len() + 1
            }
        };
        Ok(Self {
            partitions,
            outputs,
        })
    }

    /// The rows and the bytes in each partition.
    pub fn sizes(&self) -> (Vec<u64>, Vec<u64>) {
        let size = |partition: usize| {
            let blocks = self
                .outputs
                .iter()
                .map(|output| (output, output.row_range(&(partition..partition + 1))));
            blocks.filter(|(_, range)| !range.is_empty()).fold(
                (0, 0),
                |(rows, bytes), (output, range)| {
                    // Every row costs something, even with no columns.
                    let values: usize = output
                        .rows
                        .columns
                        .iter()
                        .map(|column| value_bytes(column, &range))
                        .sum();
                    (
                        rows + range.len() as u64,
                        bytes + (range.len() + values) as u64,
                    )
                },
            )
        };
        (0..self.partitions).map(size).unzip()
    }

    /// The rows of some neighbouring partitions, map task by map task, as Spark fetches them.
    pub fn read(self: &Arc<Self>, partitions: Range<usize>) -> Batches {
        let (shuffle, mut next) = (self.clone(), 0);
        // Many map tasks give many tiny slices, which are joined up to a batch's worth.
        let joined = std::iter::from_fn(move || {
            let (mut slices, mut rows) = (Vec::new(), 0);
            while let Some(output) = shuffle.outputs.get(next) {
                let range = output.row_range(&partitions);
                if rows > 0 && rows + range.len() > BATCH_ROWS {
                    break;
                }
                (rows, next) = (rows + range.len(), next + 1);
                slices.extend(
                    (!range.is_empty()).then(|| output.rows.slice(range.start, range.len())),
                );
            }
            Batch::concat(&slices).transpose()
        });
        Box::new(joined.flat_map(|batch| match batch {
            Ok(batch) => batch.chunks().map(Ok).collect(),
            Err(error) => vec![Err(error)],
        }))
    }
}

/// The size of some of a column's values. For a nested type it is their share of the whole.
fn value_bytes(column: &ArrayRef, rows: &Range<usize>) -> usize {
    match (
        column.as_string_view_opt(),
        column.data_type().primitive_width(),
    ) {
        (Some(strings), _) => strings.views()[rows.clone()]
            .iter()
            .map(|view| *view as u32 as usize)
            .sum(),
        (_, Some(width)) => width * rows.len(),
        _ => column.get_buffer_memory_size() / column.len() * rows.len(),
    }
}
