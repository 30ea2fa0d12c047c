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
