//! What `kindling run --report` puts in its page.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use super::Trace;

#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
pub struct Report {
    /// The program, as it was named.
    pub title: String,
    pub trace: Trace,
    /// The text of each file that the trace names.
    pub sources: BTreeMap<String, String>,
    /// How the program failed, if it did.
    pub failure: Option<String>,
}
