//! What Python asks of the engine. Each [`Action`] names the [`crate::Answer`] it gets.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use crate::{Relation, SourceLine};

/// The engine's handle for an analyzed DataFrame. Never reused, even after `Stop`.
pub type FrameId = u64;

/// Settings or reader options, as the text that Spark would keep.
pub type Options = BTreeMap<String, String>;

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Request {
    pub action: Action,
    /// The learner's line that caused the request.
    #[serde(default)]
    pub at: Option<SourceLine>,
    /// Frames and RDDs that Python has collected since its last request.
    #[serde(default)]
    pub release: Vec<FrameId>,
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Action {
    /// Starts a `SparkSession`, with fresh settings and views. Gives `Engine`.
    ///
    /// `settings` may hold `spark.master`. Relative paths start at `directory`; `time_zone` is
    /// the machine's (`Europe/Oslo`, `+01:00`), the default for `spark.sql.session.timeZone`.
    Start {
        settings: Options,
        directory: String,
        time_zone: String,
    },
    /// Ends the session and forgets its frames. Gives `Done`.
    Stop,
    /// Sets the `SparkSession` aside, running or not, and takes up that of another scope. The first
    /// scope is named `""`. Gives `Done`.
    EnterScope {
        name: String,
    },
    /// Gives `Done`. With no value, the setting goes back to its default.
    SetSetting {
        key: String,
        value: Option<String>,
    },
    /// Gives `Setting`.
    GetSetting {
        key: String,
    },
    /// Gives `Settings`: those that were set.
    ListSettings,

    /// Analyzes a new DataFrame. Gives `Frame`.
    Frame(Relation),
    /// Gives `Type`: the frame's struct.
    Schema {
        frame: FrameId,
    },
    /// Gives `Names`.
    ColumnNames {
        frame: FrameId,
    },
    /// Fails unless `df[name]` resolves. Gives `Done`.
    CheckColumn {
        frame: FrameId,
        name: String,
    },
    /// Gives `Flag`: whether the plan holds its rows itself.
    IsLocal {
        frame: FrameId,
    },
    /// Gives `Flag`: whether the two plans compute the same rows.
    SameSemantics {
        frame: FrameId,
        other: FrameId,
    },
    /// Gives `Number`: a hash that is equal for such plans, as 32 bits without a sign.
    SemanticHash {
        frame: FrameId,
    },
    /// Gives `Names`: the files that the frame reads.
    InputFiles {
        frame: FrameId,
    },
    /// Gives `Text`: what `explain` prints, less the newline that `print` adds.
    Explain {
        frame: FrameId,
        mode: ExplainMode,
    },

    /// Gives `Text`: what `show` prints, less the newline that `print` adds.
    /// A `truncate` of 0 keeps cells whole.
    Show {
        frame: FrameId,
        rows: i64,
        truncate: i64,
        vertical: bool,
    },
    /// Gives `Rows`: all of them, or the first `limit`.
    Collect {
        frame: FrameId,
        limit: Option<i64>,
    },
    /// Gives `Rows`: all of them, for Python to hand out one by one.
    Iterate {
        frame: FrameId,
    },
    /// Gives `Rows`: the last `count`.
    Tail {
        frame: FrameId,
        count: i64,
    },
    /// Gives `Number`.
    Count {
        frame: FrameId,
    },
    /// Gives `Done`.
    Write {
        frame: FrameId,
        target: FileTarget,
    },

    /// Works out how to read a file as its author meant it. Gives `Inspection`.
    InspectFile {
        path: String,
    },

    /// Views, tables and the cache.
    Catalog(crate::CatalogRequest),

    Rdd(crate::RddRequest),

    /// Reads `"a INT, b STRING"` or `"array<int>"`. Needs no session. Gives `Type`.
    ParseType {
        text: String,
    },
    /// Gives `Text`: how Spark prints an unresolved `Column`. Needs no session.
    DescribeColumn {
        column: crate::Expression,
    },
    /// Needs no session. Gives `Functions`.
    ListFunctions,

    /// Writes a generated data set as one file, in the format of its extension: `csv`, `json` or
    /// `parquet`. `path` is absolute. Needs no session. Gives `Done`.
    Generate {
        name: String,
        rows: u64,
        seed: u64,
        path: String,
    },

    /// Turns tracing on or off, for this and later sessions. What was traced stays until it is
    /// taken. Gives `Done`.
    SetTracing {
        enabled: bool,
    },
    /// Gives `Trace`: what ran since it was last taken. Needs no session.
    TakeTrace,
    /// Adds the replayed query to the trace. Needs no session. Gives `Done`.
    Replay(crate::trace::Replay),
    /// Gives `Trace`: this one, with its advice worked out afresh. Needs no session.
    Advise {
        trace: crate::trace::Trace,
    },
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum ExplainMode {
    Simple,
    Extended,
    Codegen,
    Cost,
    Formatted,
}

/// What a `DataFrameWriter` has gathered when `save` is called.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct FileTarget {
    /// With none, the `spark.sql.sources.default` setting decides.
    pub format: Option<String>,
    pub path: String,
    pub mode: SaveMode,
    pub partition_by: Vec<String>,
    pub options: Options,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum SaveMode {
    ErrorIfExists,
    Append,
    Overwrite,
    Ignore,
}
