//! What the engine answers.

use serde::{Deserialize, Serialize};

use crate::trace::Trace;
use crate::{DataType, Error, FrameId, Options, Pickle, RddId};

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Reply {
    pub answer: Answer,
    /// Remarks for the learner that real Spark would not print. They never go to standard output.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub notes: Vec<Note>,
    /// What the request's tasks added to accumulators.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub updates: Vec<Pickle>,
}

impl From<Error> for Reply {
    fn from(error: Error) -> Self {
        Self {
            answer: Answer::Error(error),
            notes: Vec::new(),
            updates: Vec::new(),
        }
    }
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Answer {
    Error(Error),
    Done,
    Engine(EngineInfo),
    Frame(FrameId),
    Type(DataType),
    Names(Vec<String>),
    Text(String),
    Rows(Columns),
    Number(u64),
    Flag(bool),
    /// The value that was set, and the one that applies when none is.
    Setting {
        value: Option<String>,
        default: Option<String>,
    },
    Settings(Options),
    /// The PySpark that reads a file properly, and remarks on how that was decided.
    Inspection {
        code: String,
        notes: Vec<String>,
    },
    Rdd {
        id: RddId,
        partitions: usize,
    },
    /// How much of a persisted RDD is in memory.
    Kept {
        partitions: usize,
        bytes: u64,
    },
    /// Each is a list of elements.
    Pickles(Vec<Pickle>),
    Functions(Vec<FunctionInfo>),
    Trace(Trace),
}

#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct Note {
    pub text: String,
}

/// Rows, column by column. `null` is NULL in any type; the other values are:
///
/// | Type | JSON |
/// |---|---|
/// | boolean, integers, string | as themselves |
/// | float, double | a number, or `"NaN"`, `"Infinity"`, `"-Infinity"` |
/// | decimal | a string that keeps the scale: `"12.50"` or `"1250E-2"` |
/// | binary | base64 |
/// | date | days since 1970 |
/// | timestamp, timestamp_ntz | microseconds since 1970 |
/// | year-month interval, day-time interval | months, microseconds |
/// | calendar interval | `[months, days, microseconds]` |
/// | variant | `[value, metadata]`, each in base64 |
/// | array, struct | a list of the elements or fields |
/// | map | a list of `[key, value]` |
/// | user-defined | as its storage type |
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Columns {
    pub rows: usize,
    pub columns: Vec<Vec<serde_json::Value>>,
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct EngineInfo {
    pub spark_version: String,
    /// The `N` of `local[N]`. It decides partition counts, whatever the threads.
    pub default_parallelism: usize,
    /// The threads that really run tasks.
    pub threads: usize,
}

/// One entry of the function registry.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct FunctionInfo {
    pub name: String,
    pub aliases: Vec<String>,
    /// PySpark's parameters, in the notation of `kindling_functions::Function::parameters`.
    pub parameters: String,
    pub doc: String,
    pub aggregate: bool,
    /// The heading under which the reference lists it.
    pub group: String,
}
