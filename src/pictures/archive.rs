//! What has run on this page: the queries, and the code that they came from.

use std::collections::{BTreeMap, VecDeque};
use std::sync::Arc;

use kindling_protocol::SourceLine;
use kindling_protocol::trace::{MAX_QUERIES, Query};
use leptos::prelude::*;

use super::choice;

/// One for the page, since a DataFrame made in one cell is often run by another.
#[derive(Clone, Copy, Default)]
pub struct Archive {
    /// The line that the learner chose. The plan marks its operators.
    pub chosen_line: RwSignal<Option<SourceLine>>,
    /// The line of the operator that the learner chose. Its editor marks it.
    pub marked_line: RwSignal<Option<SourceLine>>,
    /// By the file name that the code ran under.
    sources: StoredValue<BTreeMap<String, String>>,
    /// The newest first.
    queries: RwSignal<VecDeque<Kept>>,
    runs: StoredValue<usize>,
}

#[derive(Clone)]
pub struct Kept {
    pub label: String,
    pub query: Arc<Query>,
}

impl Archive {
    pub fn add_source(self, file: &str, text: &str) {
        let mut sources = self.sources.write_value();
        sources.insert(file.to_string(), text.to_string());
    }

    pub fn add_run(self, queries: &[Query]) {
        if queries.is_empty() {
            return;
        }
        *self.runs.write_value() += 1;
        let heading = format!("Run {}", self.runs.get_value());
        for query in queries {
            self.add(&heading, Arc::new(query.clone()));
        }
    }

    pub fn add(self, heading: &str, query: Arc<Query>) {
        let label = format!("{heading}: {}", choice::label(&query));
        let mut queries = self.queries.write();
        queries.push_front(Kept { label, query });
        queries.truncate(MAX_QUERIES);
    }

    pub fn queries(self) -> Vec<Kept> {
        self.queries.read().iter().cloned().collect()
    }

    pub fn code_at(self, place: &SourceLine) -> Option<String> {
        let sources = self.sources.read_value();
        let mut lines = sources.get(&*place.file)?.lines();
        let line = lines.nth(place.line.checked_sub(1)? as usize)?;
        Some(line.trim().to_string())
    }
}
