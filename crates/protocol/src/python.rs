//! Python's own objects, which the engine carries without looking into them.

use std::fmt;
use std::sync::Arc;

use base64::prelude::{BASE64_STANDARD, Engine};
use serde::de::Error as _;
use serde::{Deserialize, Deserializer, Serialize, Serializer};

/// A pickled function or value. It travels as base64.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Pickle(pub Arc<[u8]>);

/// An exception that the learner's function raised on a worker.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct WorkerFailure {
    /// The Python class: `ZeroDivisionError`.
    pub exception: String,
    pub message: String,
    pub condition: Option<String>,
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
