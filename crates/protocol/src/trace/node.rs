//! An operator of the plan that ran.

use serde::{Deserialize, Serialize};

use crate::{Origin, Pickle, SourceLine};

/// A sample keeps at most this many rows, columns, and characters of a cell.
pub const SAMPLE_ROWS: usize = 5;
pub const SAMPLE_COLUMNS: usize = 12;
pub const SAMPLE_CHARACTERS: usize = 40;

#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
pub struct PlanNode {
    /// Spark's name for the operator: `HashAggregate`, `Exchange`, `FileScan csv`.
    pub name: String,
    /// The gist in a line, without column ids: `partial_sum(Count) by State, Color`.
    pub summary: String,
    /// The operator's line of `explain`.
    pub description: String,
    /// A reused exchange makes a node the child of more than one.
    pub children: Vec<usize>,
    /// The stage whose tasks ran it. An `Exchange` belongs to the stage that writes it.
    pub stage: usize,
    /// The rows it gave, over all tasks.
    pub rows: u64,
    /// The time spent in it and not in its children, over all tasks.
    pub micros: u64,
    pub origin: Origin,
    /// Every line that it or its expressions came from, in order. Rules merge many into one node.
    pub lines: Vec<SourceLine>,
    /// The first rows it gave. Its children's samples are the rows it took.
    pub sample: Sample,
    pub metrics: Vec<Metric>,
    /// Which files or which cache it reads. All that read the same have the same. Not for show.
    #[serde(default)]
    pub source: Option<String>,
}

#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
pub struct Sample {
    pub columns: Vec<String>,
    /// How many more columns the rows have.
    pub hidden_columns: usize,
    /// Each cell as `show` prints it, and `None` for NULL.
    pub rows: Vec<Vec<Option<String>>>,
}

/// The first elements of an RDD, which only Python can print. It makes them the node's [`Sample`].
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct PackedSample {
    /// The `id` of the query, and the index of the RDD in its `nodes`.
    pub query: u64,
    pub node: usize,
    /// The object that unpacks each of `groups`.
    pub coding: Pickle,
    pub groups: Vec<Pickle>,
}

/// A figure that only some operators have: `files read`, `broadcast size`.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Metric {
    pub name: String,
    pub value: u64,
    pub unit: Unit,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Unit {
    Count,
    Bytes,
}
