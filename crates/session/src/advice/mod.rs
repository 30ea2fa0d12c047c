//! Advice: what a run could have done better, worked out from its trace alone.
//!
//! It rests on counts and sizes, never on times, so a run always gets the same advice.
//! `docs/advice.md` lists the thresholds.

mod caches;
mod driver;
mod files;
mod joins;
mod operator;
mod repeats;
mod tasks;

use kindling_protocol::trace::{Advice, Caching, Inference, Trace};
use kindling_protocol::{Origin, SourceLine};

use crate::Session;
use operator::{Operator, operators};

/// More of one topic would teach nothing new.
const MAX_OF_A_TOPIC: usize = 3;
/// A trace keeps this many inferences and as many cachings, the first ones.
const MAX_EVENTS: usize = 200;

/// The weightiest first.
const TOPICS: [(&str, Search); 12] = [
    ("cross-join", Search::Each(joins::cross_join)),
    ("skew", Search::Each(tasks::skew)),
    ("unpartitioned-window", Search::Each(tasks::lone_window)),
    ("large-collect", Search::Each(driver::large_collect)),
    ("large-broadcast", Search::Each(joins::large_broadcast)),
    ("missed-broadcast", Search::Each(joins::missed_broadcast)),
    ("udf-filter", Search::Each(files::udf_filter)),
    ("repeated-scan", Search::Whole(repeats::repeated_scans)),
    ("small-files", Search::Each(files::small_files)),
    ("tiny-tasks", Search::Whole(tasks::tiny_tasks)),
    ("unused-cache", Search::Whole(caches::unused)),
    ("schema-inference", Search::Whole(driver::inferences)),
];

/// How the faults of a topic are found: by asking about each operator, or about the whole run.
enum Search {
    Each(fn(Operator) -> Option<Finding>),
    Whole(fn(&Trace) -> Vec<Finding>),
}

/// Advice that has yet to be given its topic.
struct Finding {
    place: Place,
    title: &'static str,
    evidence: String,
    fix: String,
}

#[derive(Default)]
struct Place {
    query: Option<u64>,
    node: Option<usize>,
    line: Option<SourceLine>,
}

pub(crate) fn advised(trace: Trace) -> Trace {
    Trace {
        advice: advise(&trace),
        ..trace
    }
}

fn advise(trace: &Trace) -> Vec<Advice> {
    let mut all = Vec::new();
    for (topic, search) in &TOPICS {
        let mut findings = match search {
            Search::Each(ask) => operators(trace).filter_map(ask).collect(),
            Search::Whole(ask) => ask(trace),
        };
        // A loop makes the same mistake many times, on one line.
        let mut lines = Vec::new();
        findings.retain(|Finding { place, .. }| {
            let is_wanted = lines.len() < MAX_OF_A_TOPIC && !lines.contains(&place.line);
            lines.extend(is_wanted.then(|| place.line.clone()));
            is_wanted
        });
        all.extend(findings.into_iter().map(|finding| Advice {
            topic: topic.to_string(),
            query: finding.place.query,
            node: finding.place.node,
            line: finding.place.line,
            title: finding.title.to_string(),
            evidence: finding.evidence,
            fix: finding.fix,
        }));
    }
    all
}

impl Session {
    pub(crate) fn trace_inference(&self, inference: Inference) {
        self.amend_trace(|trace| {
            if trace.inferences.len() < MAX_EVENTS {
                trace.inferences.push(inference);
            }
        });
    }

    /// `source` is that of the operators that will read the cache.
    pub(crate) fn trace_caching(&self, source: String, origin: &Origin) {
        self.amend_trace(|trace| {
            if trace.cachings.len() < MAX_EVENTS {
                trace.cachings.push(Caching {
                    source,
                    after: trace.queries.last().map(|query| query.id),
                    line: origin.line.clone(),
                });
            }
        });
    }

    fn amend_trace(&self, change: impl FnOnce(&mut Trace)) {
        let mut tracer = crate::lock(&self.tracer);
        if tracer.is_on {
            change(&mut tracer.trace);
        }
    }
}

/// Marks the learner's text as code. A backtick of its own would end the mark.
fn code(text: &str) -> String {
    const LONGEST: usize = 60;
    let mut shown: String = text.chars().filter(|c| *c != '`').take(LONGEST).collect();
    if text.chars().nth(LONGEST).is_some() {
        shown.push('…');
    }
    format!("`{shown}`")
}
