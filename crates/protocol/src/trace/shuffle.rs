//! Where the rows of a shuffle came from, and where they went.

use serde::{Deserialize, Serialize};

/// A shuffle keeps the flows of this many map tasks, the first ones, and this many keys.
pub const MAX_SOURCES: usize = 32;
pub const MAX_KEYS: usize = 60;

#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
pub struct Shuffle {
    /// The `Exchange`, as an index into `nodes`.
    pub node: usize,
    /// For each shuffle partition, the rows written to it.
    pub rows: Vec<u64>,
    /// For each shuffle partition, its size in memory. Spark's are compressed, so they differ.
    pub bytes: Vec<u64>,
    /// The first partition of each task that reads it. Adaptive execution merges neighbours, so
    /// there may be fewer tasks than partitions, and a skewed partition that it split starts several.
    /// Empty if it made the join above a broadcast join: each task then reads back what one task
    /// wrote, whatever the partition.
    pub read_starts: Vec<usize>,
    /// What each map task wrote.
    pub sources: Vec<MapOutput>,
    /// The commonest keys, the commonest first. Empty where rows are not placed by a key's hash.
    pub keys: Vec<Key>,
    /// Whether every row has one of `keys`.
    pub has_all_keys: bool,
    /// Whether the `partitions` of a [`super::Replay`] changes how many it has.
    pub is_adjustable: bool,
}

#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
pub struct MapOutput {
    pub task: usize,
    /// Each partition that it wrote to, in order, and the rows.
    pub rows: Vec<(usize, u64)>,
}

/// Its counts are exact.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
pub struct Key {
    /// As `show` prints it. The values of several columns are joined by commas.
    pub label: String,
    pub partition: usize,
    pub rows: u64,
    /// The rows with this key that each of `sources` wrote.
    pub by_source: Vec<u64>,
}
