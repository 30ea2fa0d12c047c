//! Stages, their tasks, and the cached partitions that spare them work.

use serde::{Deserialize, Serialize};

/// A stage keeps the details of this many tasks, the first ones.
pub const MAX_TASKS: usize = 10_000;

#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
pub struct Stage {
    /// The stages whose rows it reads: by a shuffle, by a broadcast, or as a subquery's.
    pub parents: Vec<usize>,
    /// How many tasks ran. A limit that is met early leaves some partitions unread, and after a
    /// loss only the lost partitions are computed.
    pub task_count: usize,
    /// How many partitions it has.
    pub partitions: usize,
    pub tasks: Vec<Task>,
}

#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
pub struct Task {
    pub partition: usize,
    /// The index of the real thread that ran it.
    pub thread: usize,
    /// The modelled executor that it belongs to, and that holds what it wrote.
    pub executor: usize,
    pub start_micros: u64,
    pub end_micros: u64,
    /// The rows it took from its sources and shuffles.
    pub rows_read: u64,
    /// The rows it gave.
    pub rows: u64,
}

/// A stage whose shuffle output an earlier action left.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
pub struct SkippedStage {
    /// The names of its operators, from the source up.
    pub operators: Vec<String>,
    pub partitions: usize,
    /// The stage that read its output.
    pub read_by: usize,
}

/// A cached partition.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
pub struct Block {
    /// The operator that read or stored it, as an index into `nodes`.
    pub node: usize,
    pub partition: usize,
    pub executor: usize,
    pub bytes: u64,
    /// Whether this query computed it, or else found it there.
    pub is_new: bool,
}
