//! Advice on caches that spare no work.

use kindling_protocol::quantity::count;
use kindling_protocol::trace::{Caching, Query, Trace};

use super::{Finding, Operator, Place, operators};

/// The actions that people run just to fill a cache, or to glance at what it holds.
const WARMING: [&str; 4] = ["count", "cache", "take", "first"];

pub(super) fn unused(trace: &Trace) -> Vec<Finding> {
    let cachings = trace.cachings.iter();
    cachings
        .filter_map(|caching| unless_used(trace, caching))
        .collect()
}

fn unless_used(trace: &Trace, caching: &Caching) -> Option<Finding> {
    // A query that the trace has dropped may have read it.
    if trace.dropped > 0 && caching.after < Some(trace.queries.first()?.id) {
        return None;
    }
    let since = |id: Option<u64>| trace.queries.iter().filter(move |it| Some(it.id) > id);
    let is_its_scan = |it: &Operator| it.node.source.as_ref() == Some(&caching.source);
    // Adaptive execution fills a cache in a stage of its own, below the scan that wants the rows.
    let is_reader =
        |it: &Operator| is_its_scan(it) && !it.consumer().as_ref().is_some_and(is_its_scan);
    let line = caching.line.clone();
    match Vec::from_iter(operators(trace).filter(is_reader))[..] {
        [] => {
            let actions = since(caching.after).count() as u64;
            (actions > 0).then(|| Finding {
                place: Place {
                    line,
                    ..Place::default()
                },
                title: "A cache is never read",
                evidence: format!(
                    "{} ran after this line, and did not use what it caches.",
                    count(actions, "action")
                ),
                fix:
                    "A query reads a cache only if it is built on the very thing that was cached. \
                      Keep that in a variable, and start from there. If nothing needs it, remove \
                      the call."
                        .to_string(),
            })
        }
        [only] => {
            // The next cell may be the one that it is for.
            let is_warming = |query: &Query| WARMING.contains(&&*query.action);
            let is_for_later = (is_warming(only.query) || only.is_cut_short())
                && since(Some(only.query.id)).all(is_warming);
            (!is_for_later).then(|| Finding {
                place: Place {
                    line,
                    ..only.place()
                },
                title: "A cache is filled, and not read again",
                evidence: format!(
                    "One action, `{}`, stored its rows. Nothing else in this run used them, so the \
                     cache has taken memory and saved no work.",
                    only.query.action,
                ),
                fix:
                    "Remove the call, unless later code uses the same rows. A cache pays from its \
                      second use, so put it where two actions part ways."
                        .to_string(),
            })
        }
        _ => None,
    }
}
