//! What to compare a query with, until the learner chooses.

use std::cmp::Reverse;

use kindling_protocol::trace::{AdaptationKind, PlanNode, Query};

/// The index of `own` among `kept`, which are the newest first, and of its likeliest rival: the
/// older of the two first.
pub fn first_pair(kept: &[&Query], own: usize) -> Option<[usize; 2]> {
    let query = kept.get(own)?;
    let likeliness = |&index: &usize| {
        let other = kept[index];
        let rows = |query: &Query| Vec::from_iter(query.nodes.iter().map(|node| node.rows));
        let nearness = Reverse(index.abs_diff(own));
        (kinship(query, other), rows(query) != rows(other), nearness)
    };
    let others = (0..kept.len()).filter(|&index| index != own);
    let rival = others.max_by_key(likeliness)?;
    Some([own.max(rival), own.min(rival)])
}

/// Whether to begin with adaptive execution, and not with the two runs of `pair`. Nearly every
/// shuffle has its partitions merged, so that alone gives way to a true rival.
pub fn opens_on_adaptation(query: &Query, pair: Option<[&Query; 2]>) -> bool {
    let mut kinds = query.adaptations.iter().map(|adaptation| adaptation.kind);
    let is_notable = kinds.any(|kind| kind != AdaptationKind::Coalesced);
    let has_rival = pair.is_some_and(|[a, b]| kinship(a, b) >= Kinship::SameLine);
    !query.planned.is_empty() && (is_notable || !has_rival)
}

/// The closest is last.
#[derive(Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Kinship {
    Strangers,
    SameData,
    SameRun,
    /// The same action on the same line and data, in another run of the code.
    SameLine,
    SameRunAndAction,
}

fn kinship(query: &Query, other: &Query) -> Kinship {
    let places = query.origin.line.as_ref().zip(other.origin.line.as_ref());
    // Each run of a cell has a file name of its own.
    let is_same_run = places.is_some_and(|(a, b)| a.file == b.file);
    let is_same_line = places.is_some_and(|(a, b)| a.line == b.line);
    let is_same_action = query.action == other.action;
    let mut sources = query.nodes.iter().filter(|node| node.children.is_empty());
    let is_same_data = sources.any(|own| other.nodes.iter().any(|it| read_the_same(own, it)));
    if is_same_run && is_same_action {
        Kinship::SameRunAndAction
    } else if is_same_data && is_same_line && is_same_action {
        Kinship::SameLine
    } else if is_same_run {
        Kinship::SameRun
    } else if is_same_data {
        Kinship::SameData
    } else {
        Kinship::Strangers
    }
}

fn read_the_same(a: &PlanNode, b: &PlanNode) -> bool {
    a.source == b.source && (a.source.is_some() || (a.name == b.name && a.summary == b.summary))
}

#[cfg(test)]
mod tests {
    use kindling_protocol::SourceLine;

    use super::*;
    use crate::pictures::samples::group_by;

    fn ran_at((file, line): (&str, u32)) -> Query {
        let file = file.into();
        Query {
            origin: Some(SourceLine { file, line }).into(),
            planned: group_by().nodes,
            ..group_by()
        }
    }

    #[test]
    fn a_query_is_compared_within_its_run_or_else_with_an_earlier_run_of_its_line() {
        let queries = [("c", 4), ("b", 3), ("b", 2), ("a", 4)].map(ran_at);
        let kept = queries.each_ref();
        assert_eq!(first_pair(&kept, 0), Some([3, 0]));
        assert_eq!(first_pair(&kept, 2), Some([2, 1]));
        assert_eq!(first_pair(&kept[..1], 0), None);
    }

    #[test]
    fn merged_partitions_come_first_unless_there_is_a_true_rival() {
        let [own, rival, stranger] = [("b", 4), ("b", 3), ("a", 9)].map(ran_at);
        let pairs = [Some([&rival, &own]), Some([&stranger, &own]), None];
        let opens = pairs.map(|pair| opens_on_adaptation(&own, pair));
        assert_eq!(opens, [false, true, true]);
    }
}
