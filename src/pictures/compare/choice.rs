//! What to compare a query with, until the learner chooses.

use kindling_protocol::trace::{AdaptationKind, Query};

/// The index of `own` among `kept`, which are the newest first, and of its likeliest rival: the
/// older of the two first. That is an earlier run of the same line if there is one, or else the
/// nearest query on the same data.
pub fn first_pair(kept: &[&Query], own: usize) -> Option<[usize; 2]> {
    let query = kept.get(own)?;
    let likeliness = |&index: &usize| {
        let other = kept[index];
        let is_same_action = other.action == query.action;
        let is_same_line = is_same_action && other.origin.line == query.origin.line;
        let reads_the_same = other.nodes.iter().any(|node| {
            node.source.is_some() && query.nodes.iter().any(|it| it.source == node.source)
        });
        let nearness = std::cmp::Reverse(index.abs_diff(own));
        (is_same_line, reads_the_same, is_same_action, nearness)
    };
    let others = (0..kept.len()).filter(|&index| index != own);
    let rival = others.max_by_key(likeliness)?;
    Some([own.max(rival), own.min(rival)])
}

/// Nearly every shuffle has its partitions merged. Any other adaptation is worth a look.
pub fn was_notably_adapted(query: &Query) -> bool {
    let mut kinds = query.adaptations.iter().map(|adaptation| adaptation.kind);
    !query.planned.is_empty() && kinds.any(|kind| kind != AdaptationKind::Coalesced)
}

#[cfg(test)]
mod tests {
    use kindling_protocol::SourceLine;

    use super::*;

    #[test]
    fn a_query_is_compared_with_an_earlier_run_of_its_line_or_else_with_its_neighbour() {
        let queries = [4, 3, 2, 4].map(|line| {
            let file = "a.py".into();
            Query {
                origin: Some(SourceLine { file, line }).into(),
                ..Query::default()
            }
        });
        let kept = queries.each_ref();
        assert_eq!(first_pair(&kept, 0), Some([3, 0]));
        assert_eq!(first_pair(&kept, 1), Some([2, 1]));
        assert_eq!(first_pair(&kept[..1], 0), None);
    }
}
