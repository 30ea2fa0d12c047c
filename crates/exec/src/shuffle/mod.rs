//! The shuffle. Each map task sorts its rows by destination and keeps them as one block; a reader
//! takes its slice of every block.

mod candidates;
mod coalesce;
mod equality;
mod flows;
mod groups;
mod keys;
mod range_bounds;
mod reads;
mod sizes;
mod skew;
mod tallies;
mod unsafe_row;

use std::collections::BTreeSet;
use std::ops::Range;
use std::sync::{Arc, PoisonError, RwLock, RwLockReadGuard, RwLockWriteGuard};

use arrow_array::{Int32Array, UInt32Array};
use kindling_functions::{BATCH_ROWS, Batch, Batches, XorShiftRandom, downcast, hash};
use kindling_plan::Evaluator;
use kindling_plan::physical::{Partitioning, Physical};
use kindling_protocol::{Error, Result};
use rayon::prelude::*;

use crate::map_order::sort_maps;
use crate::memory::{Memory, Reservation, Spare, held_size};
use crate::recorder::Meter;
use crate::sort_keys::SortKeys;

use candidates::Keyed;
pub(crate) use groups::{Addressing, write_groups};
pub(crate) use keys::commonest_keys;
use reads::Read;
pub(crate) use reads::{Reads, lay_out};
pub(crate) use sizes::{Sizes, size_in_memory};
pub(crate) use tallies::tallied_keys;

pub(crate) struct Shuffle {
    pub sizes: Sizes,
    outputs: RwLock<Outputs>,
    /// Where each range of the keys ends, if rows are placed by ranges.
    bounds: Vec<Vec<u8>>,
    /// Whether its rows are groups of an RDD's elements.
    is_pickled: bool,
}

struct Outputs {
    /// For each map task, `None` if it had no rows.
    written: Vec<Option<MapOutput>>,
    /// The map tasks whose output went with an executor.
    lost: BTreeSet<usize>,
}

/// What one map task wrote.
pub(crate) struct MapOutput {
    rows: Batch,
    /// Where each partition starts in `rows`, and where the last ends. Empty until it is divided.
    offsets: Vec<u32>,
    reservation: Reservation,
    /// For the trace, until its keys are counted: those of rows, and those of an RDD's elements.
    keyed: Option<Spare<Keyed>>,
    tally: Option<tallies::Tally>,
}

/// The work of a map task. `None` if it had no rows.
pub(crate) fn write(
    exchange: &Physical,
    task: usize,
    batches: Batches,
    memory: &Arc<Memory>,
    keeps_keys: bool,
) -> Result<Option<MapOutput>> {
    let mut reservation = memory.reserve("shuffle the rows");
    let Some(rows) = reservation.hold_all(batches)? else {
        return Ok(None);
    };
    let mut scratch = memory.reserve("shuffle the rows");
    if exchange.partitioning != Partitioning::Single {
        scratch.grow(rows.rows.saturating_mul(2 * size_of::<u32>()))?;
    }
    let mut output = MapOutput::new(rows, reservation);
    match &exchange.partitioning {
        Partitioning::Hash { keys, partitions } => {
            let values = Evaluator::new(keys, &exchange.output, task)?.evaluate(&output.rows)?;
            let types: Vec<_> = keys.iter().map(|key| key.data_type().clone()).collect();
            let values = sort_maps(values, &types)?;
            let hashes = hash::murmur3(&values.columns, &types, values.rows)?;
            output.divide(
                hashes
                    .iter()
                    .map(|hash| hash.rem_euclid(*partitions as i32) as u32)
                    .collect(),
                *partitions,
            )?;
            if keeps_keys {
                let bytes = held_size(&values) + size_of_val(&*hashes);
                output.keyed = Some(memory.spare(
                    Keyed {
                        values,
                        hashes: hashes.into(),
                    },
                    bytes,
                ));
            }
        }
        Partitioning::RoundRobin(partitions) => {
            output.rows = output
                .rows
                .take(&unsafe_row::dealing_order(&output.rows, &exchange.output)?)?;
            output.divide(dealt(task, output.rows.rows, *partitions), *partitions)?;
        }
        Partitioning::ById { key, partitions } => {
            let ids = Evaluator::new(std::slice::from_ref(key), &exchange.output, task)?
                .evaluate(&output.rows)?;
            let ids = downcast::<Int32Array>(&ids.columns[0])?.iter();
            let destinations = ids.map(|id| id.unwrap_or(0).rem_euclid(*partitions as i32) as u32);
            output.divide(destinations.collect(), *partitions)?;
        }
        // The ranges depend on every task's rows, so `Shuffle::new` divides these.
        Partitioning::Range { .. } => {}
        Partitioning::Single | Partitioning::Unknown | Partitioning::AnyOf(_) => {
            output.offsets = vec![0, output.rows.rows as u32]
        }
    }
    Ok(Some(output))
}

/// Round robin. Each task starts dealing at a place of its own, so that partition 0 is not favoured.
fn dealt(task: usize, rows: usize, partitions: usize) -> Vec<u32> {
    let start = XorShiftRandom::new(task as i64).next_int(partitions as i32) as usize + 1;
    (0..rows)
        .map(|row| ((start + row) % partitions) as u32)
        .collect()
}

impl MapOutput {
    fn new(rows: Batch, reservation: Reservation) -> Self {
        Self {
            rows,
            offsets: Vec::new(),
            reservation,
            keyed: None,
            tally: None,
        }
    }

    fn divide_by_range(&mut self, bounds: &[Vec<u8>], mut keys: SortKeys) -> Result<()> {
        let destinations = range_bounds::destinations(&self.rows, bounds, &mut keys)?;
        self.divide(destinations, bounds.len() + 1)
    }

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
    pub fn new(exchange: &Physical, mut outputs: Vec<Option<MapOutput>>) -> Result<Self> {
        let mut bounds = Vec::new();
        let partitions = match &exchange.partitioning {
            Partitioning::Hash { partitions, .. }
            | Partitioning::ById { partitions, .. }
            | Partitioning::RoundRobin(partitions) => *partitions,
            Partitioning::Single | Partitioning::Unknown | Partitioning::AnyOf(_) => 1,
            Partitioning::Range { order, partitions } => {
                let sort_keys = || SortKeys::new(order, &exchange.output, 0);
                let blocks: Vec<_> = outputs
                    .iter()
                    .flatten()
                    .map(|output| &output.rows)
                    .collect();
                bounds = range_bounds::choose(&blocks, *partitions, &mut sort_keys()?)?;
                outputs
                    .par_iter_mut()
                    .flatten()
                    .try_for_each(|output| output.divide_by_range(&bounds, sort_keys()?))?;
                bounds.len() + 1
            }
        };
        Ok(Self {
            sizes: Sizes::of(&outputs, partitions, &exchange.output),
            outputs: Outputs::of(outputs),
            bounds,
            is_pickled: false,
        })
    }

    /// Drops what these map tasks wrote.
    pub fn lose(&self, tasks: &[usize]) {
        let mut outputs = self.outputs_mut();
        for task in tasks {
            outputs.written[*task] = None;
            outputs.lost.insert(*task);
        }
    }

    /// Divides the output of a map task that ran again, if [`write`] has left that undone.
    pub fn ranged(
        &self,
        exchange: &Physical,
        mut output: Option<MapOutput>,
    ) -> Result<Option<MapOutput>> {
        if let (Partitioning::Range { order, .. }, Some(output)) =
            (&exchange.partitioning, &mut output)
        {
            output.divide_by_range(&self.bounds, SortKeys::new(order, &exchange.output, 0)?)?;
        }
        Ok(output)
    }

    pub fn restore(&self, task: usize, output: Option<MapOutput>) {
        let mut outputs = self.outputs_mut();
        outputs.written[task] = output;
        outputs.lost.remove(&task);
    }

    fn outputs(&self) -> RwLockReadGuard<'_, Outputs> {
        self.outputs.read().unwrap_or_else(PoisonError::into_inner)
    }

    fn outputs_mut(&self) -> RwLockWriteGuard<'_, Outputs> {
        self.outputs.write().unwrap_or_else(PoisonError::into_inner)
    }

    /// The rows of some neighbouring partitions, map task by map task, as Spark fetches them.
    pub fn read(
        self: &Arc<Self>,
        Read {
            mut maps,
            partitions,
        }: Read,
    ) -> Batches {
        let shuffle = self.clone();
        // Many map tasks give many tiny slices, which are joined up to a batch's worth.
        let joined = std::iter::from_fn(move || {
            let (outputs, mut slices, mut rows) = (shuffle.outputs(), Vec::new(), 0);
            if outputs.lost.iter().any(|task| maps.contains(task)) {
                return Some(Err(Error::bug(
                    "a shuffle was read while some of it was lost",
                )));
            }
            while !maps.is_empty() {
                let Some(output) = &outputs.written[maps.start] else {
                    maps.start += 1;
                    continue;
                };
                let range = output.row_range(&partitions);
                if rows > 0 && rows + range.len() > BATCH_ROWS {
                    break;
                }
                (rows, maps.start) = (rows + range.len(), maps.start + 1);
                slices.extend(
                    (!range.is_empty()).then(|| output.rows.slice(range.start, range.len())),
                );
            }
            Batch::concat(&slices).transpose()
        });
        let batches = joined.flat_map(|batch| match batch {
            Ok(batch) => batch.chunks().map(Ok).collect(),
            Err(error) => vec![Err(error)],
        });
        Meter::reading(Box::new(batches), self.is_pickled)
    }
}

impl Outputs {
    fn of(written: Vec<Option<MapOutput>>) -> RwLock<Self> {
        let lost = BTreeSet::new();
        RwLock::new(Self { written, lost })
    }
}
