//! A shuffle as the trace shows it: how much each map task wrote to each partition.

use std::ops::Range;

use arrow_array::cast::AsArray;
use arrow_array::{Array, ArrayRef};
use kindling_protocol::trace::{self, Key, MAX_SOURCES};

use super::{MapOutput, Shuffle};
use crate::rdd::elements;

impl Shuffle {
    pub fn traced(&self, keys: Vec<Key>) -> trace::Shuffle {
        let (outputs, rows) = (self.outputs(), self.sizes.rows.clone());
        let first = outputs.written.iter().take(MAX_SOURCES).enumerate();
        let sources = first.map(|(task, output)| trace::MapOutput {
            task,
            rows: output
                .iter()
                .flat_map(|output| self.flows(output))
                .collect(),
        });
        let mut bytes = self.sizes.stored.clone();
        if !self.is_pickled {
            bytes.fill(0);
            for output in outputs.written.iter().flatten() {
                output.add_held_bytes(&mut bytes);
            }
        }
        let keyed_rows: u64 = keys.iter().map(|key| key.rows).sum();
        trace::Shuffle {
            has_all_keys: !keys.is_empty() && keyed_rows == rows.iter().sum::<u64>(),
            sources: sources.collect(),
            rows,
            bytes,
            keys,
            ..trace::Shuffle::default()
        }
    }

    fn flows(&self, output: &MapOutput) -> impl Iterator<Item = (usize, u64)> {
        output
            .blocks()
            .map(move |(partition, rows)| match self.is_pickled {
                true => (
                    partition,
                    elements(&output.rows.slice(rows.start, rows.len())),
                ),
                false => (partition, rows.len() as u64),
            })
    }
}

impl MapOutput {
    /// Each partition that has rows, and where they are.
    fn blocks(&self) -> impl Iterator<Item = (usize, Range<usize>)> {
        let ranges = (self.offsets.windows(2)).map(|ends| ends[0] as usize..ends[1] as usize);
        ranges.enumerate().filter(|(_, rows)| !rows.is_empty())
    }

    /// The bytes that we hold for each partition, as opposed to Spark's.
    fn add_held_bytes(&self, bytes: &mut [u64]) {
        // Every row costs something, even with no columns.
        let width = 1 + self.rows.columns.iter().map(width).sum::<usize>();
        let strings = self
            .rows
            .columns
            .iter()
            .filter_map(|x| x.as_string_view_opt());
        let strings: Vec<_> = strings.map(|strings| strings.views()).collect();
        for (partition, rows) in self.blocks() {
            let views = strings.iter().flat_map(|views| &views[rows.clone()]);
            let text: u64 = views.map(|view| u64::from(*view as u32)).sum();
            bytes[partition] += width as u64 * rows.len() as u64 + text;
        }
    }
}

/// The bytes of a value, but for a string. For a nested type it is its share of the whole.
fn width(column: &ArrayRef) -> usize {
    match (
        column.as_string_view_opt(),
        column.data_type().primitive_width(),
    ) {
        (Some(_), _) => 0,
        (_, Some(width)) => width,
        _ => column.get_buffer_memory_size() / column.len().max(1),
    }
}
