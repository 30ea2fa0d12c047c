//! Choosing which of a run's queries to draw, and naming them.

use kindling_protocol::trace::{Query, Replay, Trace};

use super::tab::Tab;
use crate::quantity::{count, duration};

/// The query with most to show on `tab`, then the one with most shuffles, then most operators,
/// then the latest.
pub fn most_telling(trace: &Trace, tab: Tab) -> Option<&Query> {
    let suits = |query: &Query| match tab {
        Tab::Jobs => !query.skipped.is_empty() || query.blocks.iter().any(|block| !block.is_new),
        Tab::Compare => !query.adaptations.is_empty(),
        Tab::Advice => trace.advice.iter().any(|it| it.query == Some(query.id)),
        Tab::Plan | Tab::Optimizer | Tab::Shuffle => false,
    };
    let queries = trace.queries.iter();
    queries.max_by_key(|query| (suits(query), query.shuffles.len(), query.nodes.len()))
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

/// "Again with 8 partitions".
pub fn replay_heading(replay: &Replay) -> String {
    let mut heading = "Again".to_string();
    if !replay.without_rules.is_empty() {
        heading += &format!(" without {}", replay.without_rules.join(", "));
    }
    if let Some(partitions) = replay.partitions {
        heading += &format!(" with {}", count(partitions as u64, "partition"));
    }
    if let Some(executor) = replay.lose_executor {
        heading += &format!(" after losing executor {executor}");
    }
    heading
}

#[cfg(test)]
mod tests {
    use kindling_protocol::trace::SkippedStage;

    use super::*;
    use crate::pictures::samples::{group_by, scan};

    fn chosen(queries: Vec<Query>, tab: Tab) -> Option<u64> {
        let numbered = |(id, query)| Query { id, ..query };
        let trace = Trace {
            queries: (0..).zip(queries).map(numbered).collect(),
            ..Trace::default()
        };
        most_telling(&trace, tab).map(|query| query.id)
    }

    #[test]
    fn a_shuffle_beats_a_later_scan_and_ties_go_to_the_latest() {
        let queries = vec![group_by(), group_by(), scan()];
        assert_eq!(chosen(queries, Tab::Plan), Some(1));
        assert_eq!(chosen(Vec::new(), Tab::Plan), None);
    }

    #[test]
    fn the_jobs_open_on_a_query_that_skipped_a_stage() {
        let spared = Query {
            skipped: vec![SkippedStage::default()],
            ..scan()
        };
        assert_eq!(chosen(vec![group_by(), spared], Tab::Jobs), Some(1));
    }

    #[test]
    fn a_replay_is_named_by_what_it_changed() {
        let replay = Replay {
            without_rules: vec!["ColumnPruning".to_string()],
            partitions: Some(1),
            ..Replay::default()
        };
        let heading = replay_heading(&replay);
        assert_eq!(heading, "Again without ColumnPruning with 1 partition");
    }
}
