//! The jobs picture in numbers.

use std::cmp::Reverse;

use kindling_protocol::quantity::{number, size};
use kindling_protocol::trace::{Block, Query, SkippedStage, Stage, Task};

use super::cells::Fate;
use super::figures::fine_duration;
use super::{extent, micros_of, tasks};
use crate::pictures::table::{Column, Table};

/// A longer table would take the page seconds to lay out.
const MOST_ROWS: usize = 1_000;

pub fn of_stages(query: &Query) -> Vec<Table> {
    let ran = |(id, stage): (usize, &Stage)| {
        let parents = Vec::from_iter(stage.parents.iter().map(usize::to_string));
        let (start, end) = extent(stage.tasks.iter()).unwrap_or_default();
        vec![
            id.to_string(),
            parents.join(", "),
            number(stage.partitions as u64),
            number(stage.task_count as u64),
            fine_duration(end - start),
        ]
    };
    let skipped = |stage: &SkippedStage| {
        vec![
            format!("Skipped, before {}", stage.read_by),
            String::new(),
            number(stage.partitions as u64),
            number(0),
            String::new(),
        ]
    };
    let ran = query.stages.iter().enumerate().map(ran);
    let stages = Table {
        title: "Stages",
        columns: &[
            Column::Text("Stage"),
            Column::Text("Waits for"),
            Column::Number("Partitions"),
            Column::Number("Tasks"),
            Column::Number("Time"),
        ],
        rows: query.skipped.iter().map(skipped).chain(ran).collect(),
    };
    let blocks = (!query.blocks.is_empty()).then(|| of_blocks(query));
    [stages].into_iter().chain(blocks).collect()
}

fn of_blocks(query: &Query) -> Table {
    let fates = Fate::of_blocks(query);
    let row = |block: &Block| {
        let node = query.nodes.get(block.node);
        vec![
            node.map(|node| node.name.clone()).unwrap_or_default(),
            fates[usize::from(!block.is_new)].word.to_string(),
            block.partition.to_string(),
            block.executor.to_string(),
            size(block.bytes),
        ]
    };
    Table {
        title: match query.blocks.len() > MOST_ROWS {
            true => "The first 1,000 cached partitions",
            false => "Cached partitions",
        },
        columns: &[
            Column::Text("Cache of"),
            Column::Text("Was"),
            Column::Number("Partition"),
            Column::Number("Executor"),
            Column::Number("Size"),
        ],
        rows: query.blocks.iter().take(MOST_ROWS).map(row).collect(),
    }
}

pub fn of_tasks(query: &Query, zoom: Option<usize>) -> Table {
    let shown = tasks(query).filter(|&(stage, _)| zoom.is_none_or(|zoom| zoom == stage));
    let mut shown = Vec::from_iter(shown);
    let is_cut = shown.len() > MOST_ROWS;
    if is_cut {
        shown.sort_by_key(|(_, task)| Reverse(micros_of(task)));
        shown.truncate(MOST_ROWS);
    }
    let row = |(stage, task): (usize, &Task)| {
        vec![
            stage.to_string(),
            task.partition.to_string(),
            task.executor.to_string(),
            task.thread.to_string(),
            fine_duration(micros_of(task)),
            number(task.rows_read),
            number(task.rows),
        ]
    };
    Table {
        title: match (&query.loss, is_cut) {
            (None, false) => "Tasks",
            (None, true) => "The 1,000 longest tasks",
            (Some(_), false) => "Tasks after the loss",
            (Some(_), true) => "The 1,000 longest tasks after the loss",
        },
        columns: &[
            Column::Text("Stage"),
            Column::Number("Partition"),
            Column::Number("Executor"),
            Column::Number("Thread"),
            Column::Number("Time"),
            Column::Number("In"),
            Column::Number("Out"),
        ],
        rows: shown.into_iter().map(row).collect(),
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::pictures::jobs::samples::{cached_job, recovery};

    #[test]
    fn a_recovery_has_fewer_tasks_than_partitions() {
        let tables = of_stages(&recovery(4));
        assert_eq!(tables[0].rows[0], ["0", "", "4", "2", "2 ms"]);
        assert_eq!(
            tables[1].rows[1],
            ["PythonRDD", "recomputed", "1", "0", "100 B"]
        );
    }

    #[test]
    fn of_very_many_tasks_the_longest_are_listed() {
        let mut job = cached_job(10_000);
        job.stages[0].tasks[9_000].end_micros += 1_000;
        let table = of_tasks(&job, None);
        assert_eq!(table.rows.len(), MOST_ROWS);
        assert_eq!(table.rows[0][..2], ["0", "9000"]);
        assert_eq!(of_tasks(&job, Some(1)).title, "Tasks");
    }
}
