//! The shuffle of an RDD. Its rows are pickled groups of elements, which Python has addressed.

use std::sync::Arc;

use arrow_array::{BinaryViewArray, Int32Array};
use kindling_functions::{Batch, Batches, downcast};
use kindling_protocol::Result;
use serde::Serialize;

use super::reads::Read;
use super::sizes::Sizes;
use super::tallies::Tally;
use super::{MapOutput, Outputs, Shuffle, dealt};
use crate::memory::Memory;
use crate::rdd::{elements, groups};

/// The address of a task's last group, if that is its tally.
const TALLY_ADDRESS: i32 = -1;

/// What the workers that address a shuffle's elements are told.
#[derive(Debug, Clone, Copy, Serialize)]
pub(crate) struct Addressing {
    pub partitions: usize,
    /// Whether each task is to count its keys.
    pub tallies: bool,
}

/// The work of a map task. Groups with no address are dealt to each partition in turn.
pub(crate) fn write_groups(
    task: usize,
    batches: Batches,
    partitions: usize,
    memory: &Arc<Memory>,
) -> Result<Option<MapOutput>> {
    let mut reservation = memory.reserve("shuffle the elements");
    let Some(mut rows) = reservation.hold_all(batches)? else {
        return Ok(None);
    };
    let tally = take_tally(&mut rows)?;
    let destinations = match rows.columns.split_off(2).first() {
        Some(addresses) => (downcast::<Int32Array>(addresses)?.values().iter())
            .map(|address| address.rem_euclid(partitions as i32) as u32)
            .collect(),
        None => dealt(task, rows.rows, partitions),
    };
    let mut output = MapOutput {
        tally,
        ..MapOutput::new(rows, reservation)
    };
    output.divide(destinations, partitions)?;
    Ok(Some(output))
}

fn take_tally(rows: &mut Batch) -> Result<Option<Tally>> {
    let addresses = rows
        .columns
        .get(2)
        .map(|column| downcast::<Int32Array>(column));
    if addresses
        .transpose()?
        .and_then(|column| column.values().last())
        != Some(&TALLY_ADDRESS)
    {
        return Ok(None);
    }
    let tally = groups(rows)
        .last()
        .and_then(|(_, bytes)| Tally::read(bytes));
    *rows = rows.slice(0, rows.rows - 1);
    Ok(tally)
}

impl Shuffle {
    /// Its sizes are of elements, and of their pickles.
    pub fn of_groups(outputs: Vec<Option<MapOutput>>, partitions: usize) -> Result<Self> {
        let mut sizes = Sizes::empty(partitions);
        sizes.maps = outputs.len();
        for output in outputs.iter().flatten() {
            for partition in 0..partitions {
                let range = output.row_range(&(partition..partition + 1));
                if range.is_empty() {
                    continue;
                }
                let groups = output.rows.slice(range.start, range.len());
                let pickles = downcast::<BinaryViewArray>(&groups.columns[1])?;
                sizes.rows[partition] += elements(&groups);
                sizes.stored[partition] += pickles.lengths().map(u64::from).sum::<u64>();
            }
        }
        Ok(Self {
            sizes,
            outputs: Outputs::of(outputs),
            bounds: Vec::new(),
            is_pickled: true,
        })
    }

    pub fn read_partition(self: &Arc<Self>, partition: usize) -> Batches {
        self.read(Read {
            maps: 0..self.sizes.maps,
            partitions: partition..partition + 1,
        })
    }
}
