//! The stages as cards, each joined to those that it reads.

use kindling_protocol::quantity::count;
use kindling_protocol::trace::{Query, SkippedStage, Stage};

use super::cards::{self, Card};
use super::cells::{Cells, Fate};
use super::figures::fine_duration;
use super::{extent, operators, paint, shuffle_written_by};
use crate::pictures::sketch::Sketch;
use crate::pictures::unit::noun;

/// A click picks a stage, by its id.
pub fn graph(query: &Query, chosen: Option<usize>, width: f64) -> Sketch {
    let (mut cards, mut places) = (Vec::new(), Vec::new());
    for (id, stage) in query.stages.iter().enumerate() {
        let skipped = query.skipped.iter().filter(|it| it.read_by == id);
        let first = cards.len();
        cards.extend(skipped.map(skipped_card));
        let parents = stage.parents.iter().filter_map(|&it| places.get(it));
        let inputs = parents.copied().chain(first..cards.len()).collect();
        places.push(cards.len());
        let class = if chosen == Some(id) { "chosen" } else { "" };
        cards.push(Card {
            inputs,
            class: class.to_string(),
            ..stage_card(query, id, stage)
        });
    }
    cards::draw(&cards, width)
}

fn stage_card(query: &Query, id: usize, stage: &Stage) -> Card {
    let names = Vec::from_iter(operators(query, id).map(|node| node.name.as_str()));
    let tasks = count(stage.task_count as u64, "task");
    let note = match extent(stage.tasks.iter()) {
        Some((start, end)) if stage.tasks.len() == stage.task_count => {
            format!("{tasks} in {}", fine_duration(end - start))
        }
        _ => tasks,
    };
    let ran = Vec::from_iter(stage.tasks.iter().map(|task| task.partition));
    let fates = fates(query, id, stage);
    let partitions = Cells::new(fates, stage.partitions, stage.task_count, &ran);
    let is_own = |node: usize| query.nodes.get(node).is_some_and(|node| node.stage == id);
    let blocks = Cells::of_blocks(query, |block| is_own(block.node));
    let partitions = (stage.partitions > 0).then_some(partitions);
    Card {
        title: format!("Stage {id}"),
        note,
        texts: vec![names.join(" · ")],
        cells: partitions.into_iter().chain(blocks).collect(),
        pick: Some(id),
        output: output(query, id),
        ends_stage: true,
        ..Card::default()
    }
}

/// Of the partitions that had a task, and of those that had none.
fn fates(query: &Query, id: usize, stage: &Stage) -> [Fate; 2] {
    let ran = |word| Fate::new(&paint(id), word);
    if query.loss.is_none() {
        [ran("computed"), Fate::new("idle", "not needed")]
    } else if stage.task_count > 0 && shuffle_written_by(query, id).is_some() {
        [
            Fate::new("recomputed", "recomputed"),
            Fate::new("kept", "kept"),
        ]
    } else {
        [ran("run again"), Fate::new("idle", "not run again")]
    }
}

fn output(query: &Query, id: usize) -> String {
    let Some(top) = operators(query, id).last() else {
        return String::new();
    };
    // After a loss, an operator counts only the rows that were computed again.
    let is_counted = query.loss.is_none();
    let rows = count(top.rows, noun(top));
    match shuffle_written_by(query, id) {
        Some(shuffle) => format!("shuffle of {}", count(shuffle.rows.iter().sum(), noun(top))),
        None if top.name.contains("Broadcast") && is_counted => format!("broadcast of {rows}"),
        None if top.name.contains("Broadcast") => "broadcast".to_string(),
        None if is_counted => rows,
        None => String::new(),
    }
}

pub(super) fn skipped_card(stage: &SkippedStage) -> Card {
    let fates = [Fate::new("", ""), Fate::new("kept", "still there")];
    Card {
        title: "Skipped stage".to_string(),
        note: "no tasks".to_string(),
        texts: vec![stage.operators.join(" · ")],
        cells: vec![Cells::new(fates, stage.partitions, 0, &[])],
        class: "skipped".to_string(),
        output: "shuffle of an earlier action".to_string(),
        ends_stage: true,
        ..Card::default()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::pictures::jobs::samples::{cached_job, recovery, second_job};

    #[test]
    fn a_stage_shows_its_partitions_its_blocks_and_what_leaves_it() {
        let sketch = graph(&cached_job(4), None, 600.0);
        assert_eq!(sketch.texts("note"), ["4 tasks in 2 ms", "2 tasks in 1 ms"]);
        assert_eq!(
            sketch.texts("fates"),
            [
                "Partitions: 4 computed",
                "Cached blocks (400 B): 4 stored",
                "Partitions: 2 computed"
            ]
        );
        assert_eq!(sketch.texts("output"), ["shuffle of 40 elements"]);
        assert_eq!(sketch.tips("link"), ["Stage 0 to Stage 1"]);
    }

    #[test]
    fn a_skipped_stage_leads_to_its_reader() {
        let sketch = graph(&second_job(), None, 600.0);
        assert_eq!(sketch.tips("link"), ["Skipped stage to Stage 0"]);
        assert_eq!(sketch.areas("cell kept").len(), 4);
    }

    #[test]
    fn after_a_loss_the_recomputed_stand_beside_the_kept() {
        let sketch = graph(&recovery(4), None, 600.0);
        assert_eq!(
            sketch.tips("cell")[..2],
            ["Partition 0: kept", "Partition 1: recomputed"]
        );
        assert_eq!(
            sketch.texts("fates"),
            [
                "Partitions: 2 recomputed, 2 kept",
                "Cached blocks (400 B): 2 recomputed, 2 kept",
                "Partitions: 2 run again"
            ]
        );
    }

    #[test]
    fn ten_thousand_partitions_are_shares_of_a_bar() {
        let sketch = graph(&recovery(10_000), None, 300.0);
        sketch.assert_within_bounds();
        assert!(sketch.marks.len() < 40);
        let width = |class| sketch.areas(class)[0].across.width;
        assert_eq!(width("recomputed"), width("kept"));
    }
}
