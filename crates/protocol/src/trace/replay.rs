//! Running a traced query again with one thing changed, to see what that costs.

use serde::{Deserialize, Serialize};

/// The query really runs, and its trace is the only result. The session's settings stay as they are.
#[derive(Debug, Clone, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Replay {
    /// The `id` of a query that `is_replayable`.
    pub query: u64,
    /// Optimizer rules to leave out, by their names in `rewrites`.
    #[serde(default)]
    pub without_rules: Vec<String>,
    /// The partition count for each shuffle that `is_adjustable`.
    #[serde(default)]
    pub partitions: Option<usize>,
    /// The executor whose shuffle output and cached partitions are dropped first. What the others
    /// hold is not computed again.
    #[serde(default)]
    pub lose_executor: Option<usize>,
}

/// What went with an executor.
#[derive(Debug, Clone, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Loss {
    pub executor: usize,
    /// How many map tasks' shuffle output it held, and how many the others still hold.
    pub map_outputs: usize,
    pub kept_map_outputs: usize,
    /// The same for cached partitions.
    pub blocks: usize,
    pub kept_blocks: usize,
}
