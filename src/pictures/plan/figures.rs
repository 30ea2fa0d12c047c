//! The plan picture in words and numbers.

use std::collections::BTreeSet;

use kindling_protocol::trace::{PlanNode, Query, Stage, Task};

use crate::pictures::table::{Column, Table};
use crate::quantity::{count, duration, number};

pub fn caption(query: &Query) -> String {
    let sources = query.nodes.iter().filter(|node| node.children.is_empty());
    let tasks = query.stages.iter().map(|stage| stage.task_count as u64);
    // Without this, six rows beside a table of five look like a fault.
    let aside = match query.action.as_str() {
        "show" => "; show(n) asks for one extra row, to learn whether there are more",
        _ => "",
    };
    format!(
        "Spark turned {} into {} in {}, running {} on {}{aside}.",
        count(sources.map(|node| node.rows).sum(), "row"),
        number(query.nodes.last().map_or(0, |root| root.rows)),
        count(query.stages.len() as u64, "stage"),
        count(tasks.sum(), "task"),
        count(
            threads(query.stages.iter().flat_map(|stage| &stage.tasks)),
            "thread"
        ),
    )
}

pub fn tables(query: &Query) -> Vec<Table> {
    let operators = Table {
        title: "Operators",
        columns: &[
            Column::Text("Stage"),
            Column::Text("Operator"),
            Column::Text("Work"),
            Column::Number("Rows out"),
        ],
        rows: query.nodes.iter().map(operator_row).collect(),
    };
    let stages = Table {
        title: "Stages",
        columns: &[
            Column::Text("Stage"),
            Column::Number("Tasks"),
            Column::Number("Threads"),
            Column::Number("Time"),
        ],
        rows: query.stages.iter().enumerate().map(stage_row).collect(),
    };
    vec![operators, stages]
}

fn operator_row(node: &PlanNode) -> Vec<String> {
    vec![
        node.stage.to_string(),
        node.name.clone(),
        node.summary.clone(),
        number(node.rows),
    ]
}

fn stage_row((id, stage): (usize, &Stage)) -> Vec<String> {
    let start = stage.tasks.iter().map(|task| task.start_micros).min();
    let end = stage.tasks.iter().map(|task| task.end_micros).max();
    vec![
        id.to_string(),
        number(stage.task_count as u64),
        number(threads(stage.tasks.iter())),
        duration(end.unwrap_or(0).saturating_sub(start.unwrap_or(0))),
    ]
}

fn threads<'a>(tasks: impl Iterator<Item = &'a Task>) -> u64 {
    tasks.map(|task| task.thread).collect::<BTreeSet<_>>().len() as u64
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::pictures::samples::{join_and_union, scan};

    #[test]
    fn the_caption_counts_every_source() {
        assert_eq!(
            caption(&join_and_union()),
            "Spark turned 60 rows into 35 in 3 stages, running 7 tasks on 2 threads."
        );
    }

    #[test]
    fn the_caption_explains_the_extra_row_of_show() {
        let mut query = scan();
        query.action = "show".to_string();
        assert_eq!(
            caption(&query),
            "Spark turned 1 row into 1 in 1 stage, running 1 task on 1 thread; \
             show(n) asks for one extra row, to learn whether there are more."
        );
    }
}
