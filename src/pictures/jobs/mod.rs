//! How a query ran: its stages, their tasks on a timeline by executor, and the lineage of an RDD.

mod cards;
mod cells;
pub mod figures;
mod lanes;
pub mod lineage;
#[cfg(test)]
mod samples;
pub mod stages;
pub mod tables;
pub mod timeline;
#[cfg(target_arch = "wasm32")]
pub mod view;

use kindling_protocol::trace::{Block, PlanNode, Query, Shuffle, Task};

use super::sketch::hue;

/// Green is for what was kept and red for what was lost, so no stage is either.
const STAGE_HUES: [usize; 5] = [0, 1, 6, 4, 7];

/// The classes that colour the tasks of a stage.
fn paint(stage: usize) -> String {
    format!("ran {}", hue(STAGE_HUES[stage % STAGE_HUES.len()]))
}

/// The tasks that the trace lists, each with the id of its stage.
fn tasks(query: &Query) -> impl Iterator<Item = (usize, &Task)> {
    let stages = query.stages.iter().enumerate();
    stages.flat_map(|(id, stage)| stage.tasks.iter().map(move |task| (id, task)))
}

fn micros_of(task: &Task) -> u64 {
    task.end_micros.saturating_sub(task.start_micros)
}

/// From the start of the first to the end of the last.
fn extent<'a>(tasks: impl Iterator<Item = &'a Task>) -> Option<(u64, u64)> {
    let times = tasks.map(|task| (task.start_micros, task.end_micros.max(task.start_micros)));
    times.reduce(|all, one| (all.0.min(one.0), all.1.max(one.1)))
}

/// From the source up.
fn operators(query: &Query, stage: usize) -> impl Iterator<Item = &PlanNode> {
    query.nodes.iter().filter(move |node| node.stage == stage)
}

/// A DataFrame's cache may be filled by a stage of its own, and read by the next. The trace then
/// lists each block under both scans, and this is the second mention.
fn is_repeat(query: &Query, block: &Block) -> bool {
    let scan = |id: usize| {
        query
            .nodes
            .get(id)
            .filter(|it| it.name == "InMemoryTableScan")
    };
    let is_over_scan = |node: &PlanNode| node.children.iter().any(|&it| scan(it).is_some());
    !block.is_new && scan(block.node).is_some_and(is_over_scan)
}

fn shuffle_written_by(query: &Query, stage: usize) -> Option<&Shuffle> {
    let is_own = |node| {
        query
            .nodes
            .get(node)
            .is_some_and(|it: &PlanNode| it.stage == stage)
    };
    query.shuffles.iter().find(|shuffle| is_own(shuffle.node))
}
