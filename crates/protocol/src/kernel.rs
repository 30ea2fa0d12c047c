//! The messages between the workbench and a kernel: a Python interpreter with an engine beside it.
//!
//! File contents and Stop travel beside these messages, as each transport finds best.

use serde::{Deserialize, Serialize};

use crate::course::{Attempt, Code, Environment, Exercise, Verdict};
use crate::trace::{Replay, Trace};
use crate::{ErrorKind, Schema, SourceLine};

/// Commands are carried out in order, and each ends with one [`Event::Finished`]. Those sent before
/// [`Event::Ready`] wait for it.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Command {
    pub id: u32,
    pub scope: Scope,
    pub task: Task,
}

/// Each scope has variables, a `SparkSession` and a working directory of its own.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Scope {
    /// Among the learner's own files.
    Playground,
    /// Made on first use, so also after a restart, and again if the environment has changed.
    Lesson {
        id: String,
        environment: Environment,
    },
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Task {
    /// Runs a cell. `name` is its file name in tracebacks.
    Run { name: String, code: Code },
    /// Grades an attempt in fresh copies of the lesson's environment. Gives `Verdict`.
    Check {
        name: String,
        exercise: Box<Exercise>,
        attempt: Attempt,
    },
    /// Gives `Frames`.
    ListFrames,
    /// Gives `Vocabulary`.
    ListVocabulary,
    /// Some rows of a table that was displayed, in the order of a column if `sort` names one.
    /// Gives `Rows`.
    TableRows {
        table: u32,
        offset: u64,
        count: u32,
        sort: Option<TableSort>,
    },
    /// Turns cells into code that runs on real Spark, without magics. Gives `Cells`.
    MakePortable { cells: Vec<Code> },
    /// Works out how to read the file at an absolute path. Gives `Reading`.
    InspectFile { path: String },
    /// Runs a query of an earlier trace again. The trace of this task then holds it.
    Replay(Replay),
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub struct TableSort {
    pub column: usize,
    pub descending: bool,
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Product {
    Verdict(Verdict),
    Frames(Vec<FrameInfo>),
    Vocabulary(Vec<Word>),
    Rows(TableRows),
    Cells(Vec<PortableCell>),
    Reading(Reading),
}

/// How to read a file.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Reading {
    /// A Python expression that starts with `spark.read`.
    pub code: String,
    /// Why, and what is in doubt.
    pub notes: Vec<String>,
}

/// A live DataFrame: a variable, or a view.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct FrameInfo {
    pub name: String,
    pub is_view: bool,
    pub schema: Schema,
}

/// A name to complete.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Word {
    /// What it belongs to: a class such as `DataFrame`, or `functions`, or `sql`.
    pub owner: String,
    pub name: String,
    /// `(col, scale=None)`, or empty for a property.
    pub parameters: String,
    /// The class that it gives, where that is an owner too.
    pub gives: Option<String>,
    pub doc: String,
    /// For a function of the registry, its heading in the reference.
    #[serde(default)]
    pub group: Option<String>,
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct TableRows {
    /// Each cell as `show` prints it, and `None` for NULL.
    pub rows: Vec<Vec<Option<String>>>,
    /// Whether more rows follow.
    pub more: bool,
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum PortableCell {
    Python(String),
    Markdown(String),
}

/// What a run shows besides text.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Display {
    /// A DataFrame, with up to its first 1,000 rows. `table` names it in [`Task::TableRows`].
    Table {
        table: u32,
        schema: Schema,
        first: TableRows,
    },
    Markdown(String),
    Image {
        /// `image/png`, `image/jpeg` or `image/svg+xml`.
        media_type: String,
        base64: String,
        /// What it shows, for those who cannot see it.
        alt: String,
        /// In CSS pixels, where that is not its own.
        width: Option<u32>,
    },
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[allow(
    clippy::large_enum_variant,
    reason = "events are handled one by one, and never kept"
)]
pub enum Event {
    /// Bytes of the kernel downloaded so far.
    Loading { loaded: u64, total: u64 },
    /// Without `isolated`, the page has no shared memory, so there is one thread.
    Ready { threads: usize, isolated: bool },
    Output {
        run: u32,
        stream: Stream,
        text: String,
    },
    /// The run is waiting for a Python package, or with `None`, waits no longer.
    LoadingPackage(Option<LoadingPackage>),
    /// It comes in order with the run's `Output`.
    Display { run: u32, display: Display },
    Finished {
        run: u32,
        failure: Option<Failure>,
        trace: Trace,
        /// What the task gives, if it gives anything and did not fail.
        product: Option<Product>,
    },
    /// The learner's files, sent whenever they may have changed.
    Files(Vec<FileInfo>),
    /// The kernel is gone, with its variables and any run in progress. A new one is starting.
    Restarting { reason: String },
    /// The kernel cannot start.
    Unavailable { reason: String },
}

#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct LoadingPackage {
    pub name: String,
    /// The size of its download, with what it depends on.
    pub bytes: u64,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Stream {
    Stdout,
    Stderr,
}

/// An exception that ended a run.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Failure {
    pub kind: ErrorKind,
    /// The Python class: `AnalysisException`, `NameError`.
    pub exception: String,
    pub condition: Option<String>,
    pub message: String,
    /// The learner's line to mark.
    pub line: Option<SourceLine>,
    /// The stretch of that line to mark, as character offsets, the end exclusive.
    #[serde(default)]
    pub columns: Option<(u32, u32)>,
    /// For a function that failed inside a task: in which partition, and which action ran it.
    #[serde(default)]
    pub circumstance: Option<String>,
    /// What to do about it. Here and in the other sentences, code is in backticks.
    #[serde(default)]
    pub suggestion: Option<String>,
    /// An error that has nothing to do with Spark has none.
    #[serde(default)]
    pub standing: Option<Standing>,
    /// The names under which a lesson may say that it explains this, the most exact first.
    #[serde(default)]
    pub topics: Vec<String>,
    /// The traceback, as a terminal would show it: the learner's frames and none of ours.
    pub report: String,
}

/// Whether real Spark fails too, Spark 3 did not, or the fault is Kindling's.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct Standing {
    /// Which it is, in a few words.
    pub label: String,
    /// What follows from that, such as what Spark 3 did and how to get it back.
    pub detail: Option<String>,
}

#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct FileInfo {
    /// Relative inside the playground's working directory, and absolute outside it.
    pub path: String,
    pub size: u64,
}
