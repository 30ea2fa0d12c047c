//! What Python asks about RDDs. The engine knows their partitions and dependencies; what their
//! elements are, only Python knows.

use serde::{Deserialize, Serialize};

use crate::{FrameId, Pickle, Schema, SourceLine};

/// The engine's handle for an RDD. It is numbered and released together with frames.
pub type RddId = FrameId;

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum RddRequest {
    /// Gives `Rdd`.
    Make {
        source: RddSource,
        /// Spark's class for it: `PythonRDD`.
        name: String,
        /// The gist in a line: `flatMap, map`.
        summary: String,
        /// Where each of its steps was written.
        #[serde(default)]
        lines: Vec<SourceLine>,
        /// The object that unpacks its elements, for the samples of the trace.
        #[serde(default)]
        coding: Option<Pickle>,
        /// Whether its function was made for just the partitions that it has.
        #[serde(default)]
        counts_partitions: bool,
    },
    /// Has each partition kept once it is computed, or with `false`, forgotten. Gives `Done`.
    Persist {
        rdd: RddId,
        keep: bool,
        /// Whether it is kept for `localCheckpoint`, and so not in order to be read again.
        #[serde(default)]
        is_checkpoint: bool,
    },
    /// Gives `Kept`.
    Kept { rdd: RddId },
    /// Cuts the lineage: from now on `rdd` has the partitions of `checkpoint`. Gives `Done`.
    Checkpoint { rdd: RddId, checkpoint: RddId },
    /// The absolute form of a path to save to. Gives `Text`.
    Locate { path: String },
    /// Computes these partitions of an RDD of pickles, or all. Gives `Pickles`, in order.
    Run {
        rdd: RddId,
        partitions: Option<Vec<usize>>,
        /// Its name in the trace: `collect`.
        action: String,
        /// Whether it is run for what it does, and so must not be replayed.
        #[serde(default)]
        has_effects: bool,
    },
}

/// Where an RDD's partitions come from.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum RddSource {
    /// For each partition, its pickled lists and the length of each.
    Collection(Vec<Vec<(i32, Pickle)>>),
    /// Pieces of the files at these paths, which may be folders or patterns.
    Files {
        paths: Vec<String>,
        content: FileContent,
        min_partitions: Option<usize>,
    },
    /// A DataFrame's rows. As in Spark, its earlier stages run at once, to settle its partitions.
    Frame(FrameId),
    /// What a function makes of a partition of each parent.
    Python {
        function: Pickle,
        parents: Vec<RddId>,
        pairing: Pairing,
        layout: Layout,
    },
    Shuffle {
        parent: RddId,
        partitions: usize,
        placing: Placing,
    },
    /// The parents have one layout. If `aligned`, partition `i` is that of each in turn.
    Union { parents: Vec<RddId>, aligned: bool },
    /// At most this many partitions, each a run of neighbours.
    Coalesce { parent: RddId, partitions: usize },
}

/// How a shuffle's groups get their partitions.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Placing {
    /// They name none, and go to each in turn.
    Dealt,
    /// By a function of the key, which suits any number of partitions.
    Hash,
    /// By bounds that were chosen for this number.
    Range,
}

/// What a piece of a file holds.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum FileContent {
    /// Many whole lines, with their ends.
    Lines { separator: Option<String> },
    /// All of the file, unpacked if it is compressed.
    Text,
    /// All of the file, as it is.
    Bytes,
    /// Nothing but the place of a split, for Python to read.
    Unread,
}

/// Which partitions of its parents a task reads.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Pairing {
    /// Partition `i` of each.
    InStep,
    /// There is a task for every combination. The last parent's partition changes fastest.
    Cartesian,
}

/// The columns of the batches in which an RDD's elements travel.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Layout {
    /// A row is a group of elements: `elements INT, pickle BINARY`.
    Pickled,
    /// The same, and then `partition INT`, for a shuffle.
    Addressed,
    /// A row is an element.
    Rows(Schema),
}
