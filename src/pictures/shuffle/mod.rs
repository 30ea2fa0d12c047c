//! The rows of a shuffle: from the map tasks that wrote them, into partitions, to the tasks that
//! read them.

mod band;
mod bars;
pub mod chart;
pub mod colours;
mod columns;
pub mod counts;
pub mod figures;
pub mod followed;
mod reads;
mod ribbons;
#[cfg(test)]
mod samples;
mod senders;
pub mod tables;
#[cfg(target_arch = "wasm32")]
pub mod view;
#[cfg(target_arch = "wasm32")]
mod view_slider;

use kindling_protocol::trace::{PlanNode, Query, Shuffle};

use super::unit::{ROW, noun};

/// A shuffle, in the query that says what wrote it and what read it.
#[derive(Clone, Copy)]
pub struct Subject<'a> {
    pub query: &'a Query,
    pub shuffle: &'a Shuffle,
}

impl<'a> Subject<'a> {
    pub fn of(query: &'a Query, index: usize) -> Option<Self> {
        let shuffle = query.shuffles.get(index)?;
        Some(Self { query, shuffle })
    }

    /// What it moves: a row, or an element.
    pub fn noun(self) -> &'static str {
        self.exchange().map_or(ROW, noun)
    }

    fn exchange(self) -> Option<&'a PlanNode> {
        self.query.nodes.get(self.shuffle.node)
    }

    /// Whether adaptive execution had it read in a `manner` that `explain` names: `local`, `skewed`.
    fn is_read(self, manner: &str) -> bool {
        let nodes = self.query.nodes.iter();
        let mut readers = nodes.filter(|node| node.children.contains(&self.shuffle.node));
        readers.any(|node| node.name == "AQEShuffleRead" && node.description.contains(manner))
    }

    fn map_tasks(self) -> usize {
        let stage = self.exchange().map(|exchange| exchange.stage);
        let stage = stage.and_then(|id| self.query.stages.get(id));
        stage.map_or(0, |stage| stage.partitions)
    }

    fn total(self) -> u64 {
        self.shuffle.rows.iter().sum()
    }

    fn rows_in(self, partition: usize) -> u64 {
        self.shuffle.rows.get(partition).copied().unwrap_or(0)
    }

    fn bytes_in(self, partition: usize) -> u64 {
        self.shuffle.bytes.get(partition).copied().unwrap_or(0)
    }

    /// The rows of each partition that has any.
    fn filled(self) -> impl Iterator<Item = u64> {
        self.shuffle.rows.iter().copied().filter(|&rows| rows > 0)
    }

    /// The first of the partitions with most rows.
    fn fullest(self) -> usize {
        let partitions = (0..self.shuffle.rows.len()).rev();
        partitions.max_by_key(|&it| self.rows_in(it)).unwrap_or(0)
    }

    /// Of the partitions that have rows: with the empty ones, it would often be nought.
    fn median(self) -> u64 {
        let mut filled: Vec<_> = self.filled().collect();
        filled.sort_unstable();
        let middle = filled.len().saturating_sub(1) / 2;
        filled.get(middle).copied().unwrap_or(0)
    }
}
