//! What the graph shows: a card for each operator, and one for each stage that was skipped.

use kindling_protocol::trace::{PlanNode, Query};

use super::figures::time;
use crate::pictures::unit::noun;
use crate::quantity::count;

#[derive(Debug, Clone, Default)]
pub struct Card {
    /// Its index in the query's `nodes`. A skipped stage has none.
    pub node: Option<usize>,
    pub name: String,
    pub summary: String,
    pub rows: String,
    pub time: String,
    pub stage: StageId,
    /// Indices of earlier cards.
    pub children: Vec<usize>,
}

/// An index into the query's `stages`, or into its `skipped`.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum StageId {
    Ran(usize),
    Skipped(usize),
}

impl Default for StageId {
    fn default() -> Self {
        Self::Ran(0)
    }
}

/// The skipped stages, and then the operators in their order.
pub fn cards(query: &Query) -> Vec<Card> {
    let skipped = query.skipped.iter().enumerate().map(|(id, stage)| Card {
        name: "Already done".to_string(),
        summary: stage.operators.join(" → "),
        stage: StageId::Skipped(id),
        ..Card::default()
    });
    let operators = query.nodes.iter().enumerate().map(|(id, node)| {
        let children = node.children.iter().filter(|&&child| child < id);
        Card {
            node: Some(id),
            name: node.name.clone(),
            summary: node.summary.clone(),
            rows: count(node.rows, noun(node)),
            time: time(node.micros),
            stage: StageId::Ran(node.stage),
            children: children.map(|child| child + query.skipped.len()).collect(),
        }
    });
    let mut cards: Vec<_> = skipped.chain(operators).collect();
    for (id, stage) in query.skipped.iter().enumerate() {
        let in_reader = |card: &&mut Card| card.stage == StageId::Ran(stage.read_by);
        let readers = cards.iter_mut().filter(in_reader);
        let unlikeliness = |card: &&mut Card| {
            let reads_a_shuffle = card.name.contains("Shuffle") || card.name.contains("Exchange");
            (!card.children.is_empty(), !reads_a_shuffle)
        };
        if let Some(reader) = readers.min_by_key(unlikeliness) {
            reader.children.push(id);
        }
    }
    cards
}

/// Whether its rows leave their stage.
pub fn is_exchange(name: &str) -> bool {
    name.ends_with("Exchange") || name == "PairwiseRDD"
}

pub fn is_subquery(node: &PlanNode) -> bool {
    node.name.contains("Subquery")
}

/// The children whose rows it takes. A subquery hangs below an operator too, but gives it a value.
pub fn inputs<'a>(nodes: &'a [PlanNode], node: &PlanNode) -> Vec<&'a PlanNode> {
    let children = node.children.iter().filter_map(|&child| nodes.get(child));
    children
        .filter(|child| !is_subquery(child) || is_subquery(node))
        .collect()
}

#[cfg(test)]
mod tests {
    use kindling_protocol::trace::SkippedStage;

    use super::*;
    use crate::pictures::samples::query;

    #[test]
    fn each_skipped_stage_feeds_a_shuffle_read_of_its_own() {
        let mut job = query(
            &[
                ("ParallelCollectionRDD", &[], 0, 1),
                ("ShuffledRDD", &[], 0, 1),
                ("ShuffledRDD", &[], 0, 1),
                ("UnionRDD", &[0, 1, 2], 0, 3),
            ],
            &[3],
        );
        job.skipped = vec![SkippedStage::default(); 2];
        let children: Vec<_> = cards(&job).into_iter().map(|card| card.children).collect();
        assert_eq!(children[2..], [vec![], vec![0], vec![1], vec![2, 3, 4]]);
    }
}
