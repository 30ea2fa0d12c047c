//! The lineage of an RDD as cards: each RDD, joined to those that it is made from.

use kindling_protocol::SourceLine;
use kindling_protocol::quantity::{count, number};
use kindling_protocol::trace::{PlanNode, Query};

use super::cards::{self, Card};
use super::cells::Cells;
use super::stages::skipped_card;
use crate::pictures::sketch::Sketch;
use crate::pictures::table::{Column, Table};
use crate::pictures::unit::{ELEMENT, noun};

pub fn has_lineage(query: &Query) -> bool {
    query.nodes.iter().any(is_rdd)
}

/// The operators of a DataFrame on the way to an RDD or from one are part of its lineage.
pub fn graph(query: &Query, code_at: impl Fn(&SourceLine) -> Option<String>, width: f64) -> Sketch {
    let (mut cards, mut places) = (Vec::new(), Vec::new());
    let mut skipped = Vec::from_iter(&query.skipped);
    let mut last_line = None;
    for (id, node) in query.nodes.iter().enumerate() {
        let children = node.children.iter().filter_map(|&it| places.get(it));
        let mut inputs = Vec::from_iter(children.copied());
        let blocks = Cells::of_blocks(query, |block| block.node == id);
        if node.name == "ShuffledRDD"
            && inputs.is_empty()
            && !node.summary.ends_with("from the cache")
            && let Some(place) = skipped.iter().position(|it| it.read_by == node.stage)
        {
            inputs.push(cards.len());
            cards.push(skipped_card(skipped.remove(place)));
        }
        // One line often makes several RDDs in a row. The first of them shows it.
        let line = node.origin.line.as_ref();
        let is_repeat = std::mem::replace(&mut last_line, line) == line;
        let code = line.filter(|_| !is_repeat).map(|at| match code_at(at) {
            Some(code) => format!("Line {}: {}", at.line, code.trim()),
            None => format!("Line {}", at.line),
        });
        let ends_stage = query.shuffles.iter().any(|shuffle| shuffle.node == id);
        let given = count(node.rows, noun(node));
        places.push(cards.len());
        cards.push(Card {
            title: node.name.clone(),
            note: format!("stage {}", node.stage),
            texts: [node.summary.clone()].into_iter().chain(code).collect(),
            cells: blocks.into_iter().collect(),
            inputs,
            output: match ends_stage {
                // After a loss, an operator counts only what it gave again.
                _ if query.loss.is_some() => format!("{given} this time"),
                true => format!("shuffle of {given}"),
                false => given,
            },
            ends_stage,
            ..Card::default()
        });
    }
    cards::draw(&cards, width)
}

pub fn caption(query: &Query) -> String {
    let rdds = query.nodes.iter().filter(|node| is_rdd(node)).count();
    let arrows = match query.shuffles.len() + query.skipped.len() {
        0 => "No arrow is a shuffle, so a task takes its partition through every step",
        _ => "Along a thin arrow a task goes on with its partition; a thick one is a shuffle",
    };
    format!(
        "This job went through {}. Each remembers how it is made, so a lost partition can be made \
         again. {arrows}.",
        count(rdds as u64, "RDD")
    )
}

pub fn table(query: &Query) -> Table {
    let row = |(id, node): (usize, &PlanNode)| {
        let inputs = Vec::from_iter(node.children.iter().map(usize::to_string));
        vec![
            id.to_string(),
            format!("{} {}", node.name, node.summary),
            inputs.join(", "),
            node.stage.to_string(),
            number(node.rows),
        ]
    };
    Table {
        title: "Lineage steps",
        columns: &[
            Column::Text("Step"),
            Column::Text("What it is"),
            Column::Text("Made from"),
            Column::Number("Stage"),
            Column::Number("Gave"),
        ],
        rows: query.nodes.iter().enumerate().map(row).collect(),
    }
}

fn is_rdd(node: &PlanNode) -> bool {
    noun(node) == ELEMENT
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::pictures::jobs::samples::{cached_job, second_job};
    use crate::pictures::samples::group_by;

    #[test]
    fn only_a_shuffle_has_a_thick_arrow() {
        let sketch = graph(&cached_job(4), |_| None, 600.0);
        assert_eq!(sketch.of_class("link").count(), 2);
        assert_eq!(sketch.tips("link wide"), ["PairwiseRDD to ShuffledRDD"]);
        assert_eq!(sketch.areas("cell stored").len(), 4);
    }

    #[test]
    fn the_lineage_goes_back_through_a_skipped_stage() {
        let sketch = graph(&second_job(), |_| None, 600.0);
        assert_eq!(sketch.tips("link wide"), ["Skipped stage to ShuffledRDD"]);
        assert!(has_lineage(&second_job()) && !has_lineage(&group_by()));
    }
}
