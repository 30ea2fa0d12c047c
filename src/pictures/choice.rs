//! Choosing which of a run's queries to draw.

use kindling_protocol::trace::{Query, Trace};

use crate::quantity::{count, duration};

/// The query with most to show: the most shuffles, then the most operators, then the latest.
pub fn most_telling(trace: &Trace) -> Option<usize> {
    let queries = trace.queries.iter().enumerate();
    let best = queries.max_by_key(|(_, query)| (query.shuffles.len(), query.nodes.len()));
    best.map(|(index, _)| index)
}

/// "show() on line 9 · 2 stages · 41 ms".
pub fn label(query: &Query) -> String {
    let line = query.origin.line.as_ref();
    format!(
        "{}(){} · {} · {}",
        query.action,
        line.map_or_else(String::new, |at| format!(" on line {}", at.line)),
        count(query.stages.len() as u64, "stage"),
        duration(query.elapsed_micros),
    )
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::pictures::samples::{group_by, scan};

    #[test]
    fn a_shuffle_beats_a_later_scan_and_ties_go_to_the_latest() {
        let queries = vec![group_by(), group_by(), scan()];
        assert_eq!(
            most_telling(&Trace {
                queries,
                ..Trace::default()
            }),
            Some(1)
        );
        assert_eq!(most_telling(&Trace::default()), None);
    }
}
