//! Python's own objects, which the engine carries without looking into them.

use std::collections::BTreeMap;
use std::fmt;
use std::sync::Arc;

use base64::prelude::{BASE64_STANDARD, Engine};
use serde::de::Error as _;
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use crate::DataType;

/// A pickled function or value. It travels as base64.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Pickle(pub Arc<[u8]>);

/// A user-defined function. Two are the same function if they are equal.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct PythonFunction {
    pub name: Arc<str>,
    pub code: Pickle,
    pub kind: PythonKind,
    /// Spark's number for the way in which it is called: its `PythonEvalType`.
    pub eval_type: u16,
    pub returns: DataType,
    pub deterministic: bool,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum PythonKind {
    /// Gives a value for each row, in a `BatchEvalPython`.
    Row,
    /// Gives a value for each row, in an `ArrowEvalPython`.
    Batch,
    /// Gives a value for each group.
    Aggregate,
    /// Gives rows for each row. It `returns` their struct, or `void` if its `analyze` says that.
    Table,
}

impl PythonFunction {
    /// Whether it is given whole columns, as a pandas UDF is, rather than one row's values.
    pub fn is_vectorized(&self) -> bool {
        (200..300).contains(&self.eval_type)
    }
}

/// An exception that the learner's function raised on a worker.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct WorkerFailure {
    /// The Python class: `ZeroDivisionError`.
    pub exception: String,
    pub message: String,
    pub condition: Option<String>,
    #[serde(default)]
    pub parameters: Option<BTreeMap<String, String>>,
    /// Outermost first, and none of ours.
    pub frames: Vec<WorkerFrame>,
    pub partition: usize,
    /// What the function was given: `name=None`, `the element 0`.
    pub culprit: Option<String>,
    pub function: Option<String>,
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct WorkerFrame {
    pub file: String,
    pub line: u32,
    pub name: String,
    /// The stretch of the line that was running, as byte offsets.
    pub columns: Option<(u32, u32)>,
}

impl From<&[u8]> for Pickle {
    fn from(bytes: &[u8]) -> Self {
        Self(bytes.into())
    }
}

impl fmt::Debug for Pickle {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "a pickle of {} bytes", self.0.len())
    }
}

impl Serialize for Pickle {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_str(&BASE64_STANDARD.encode(&self.0))
    }
}

impl<'de> Deserialize<'de> for Pickle {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let bytes = BASE64_STANDARD.decode(String::deserialize(deserializer)?);
        Ok(Self(bytes.map_err(D::Error::custom)?.into()))
    }
}
