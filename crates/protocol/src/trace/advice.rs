//! What a run could have done better.

use serde::{Deserialize, Serialize};

use crate::SourceLine;

/// In its sentences, code is in backticks.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Advice {
    /// Its kind, under which a lesson may say that it explains it: `skew`, `tiny-tasks`.
    pub topic: String,
    /// The `id` of the query, and the index of the operator in its `nodes`, where one is at fault.
    pub query: Option<u64>,
    pub node: Option<usize>,
    pub line: Option<SourceLine>,
    pub title: String,
    /// The measured figures that show it.
    pub evidence: String,
    pub fix: String,
}

/// A pass over every record of some files, made only to find the types of their columns.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
pub struct Inference {
    /// The `source` of the scans of these files.
    pub source: String,
    /// The files in a few words: `flights.csv`.
    pub name: String,
    pub bytes: u64,
    /// What it found, as `schema=` takes it: `date INT, origin STRING`.
    pub schema: String,
    pub line: Option<SourceLine>,
}

/// A call of `cache` or `persist`.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
pub struct Caching {
    /// The `source` of the operators that read this cache.
    pub source: String,
    /// The `id` of the last query that the trace held at the time.
    pub after: Option<u64>,
    pub line: Option<SourceLine>,
}
