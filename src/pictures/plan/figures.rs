//! The plan picture in words and numbers.

use std::collections::BTreeSet;

use kindling_protocol::trace::{PlanNode, Query, Stage, Task};

use super::cards::inputs;
use crate::pictures::table::{Column, Table};
use crate::pictures::unit::{ROW, is_rdd_job, noun};
use crate::quantity::{count, duration, number};

pub fn caption(query: &Query) -> String {
    let is_source = |node: &&PlanNode| inputs(&query.nodes, node).is_empty();
    let sources = query.nodes.iter().filter(is_source);
    let tasks = query.stages.iter().map(|stage| stage.task_count as u64);
    let given = query.nodes.first().map_or(ROW, noun);
    let result = match query.nodes.last() {
        Some(root) if noun(root) != given => count(root.rows, noun(root)),
        root => number(root.map_or(0, |root| root.rows)),
    };
    format!(
        "Spark turned {} into {} in {}, running {} on {}{}.{}",
        count(sources.map(|node| node.rows).sum(), given),
        result,
        count(query.stages.len() as u64, "stage"),
        count(tasks.sum(), "task"),
        count(
            threads(query.stages.iter().flat_map(|stage| &stage.tasks)),
            "thread"
        ),
        about_the_result(query),
        about_skipped_stages(query),
    )
}

/// Without this, six rows beside a table of five look like a fault, as do two beside a count.
fn about_the_result(query: &Query) -> String {
    match query.action.as_str() {
        "show" => "; show(n) asks for one extra row, to learn whether there are more".to_string(),
        "rdd" => "; the last stage waits for an action on the RDD".to_string(),
        action if is_rdd_job(query) && action != "collect" => {
            format!("; what comes out is each task's part of {action}()")
        }
        _ => String::new(),
    }
}

fn about_skipped_stages(query: &Query) -> String {
    match query.skipped.len() {
        0 => String::new(),
        skipped => format!(
            " It skipped {}, as an earlier job had left the shuffle's output.",
            count(skipped as u64, "stage")
        ),
    }
}

/// Finer than [`duration`], as most operators of a small query take under a millisecond.
pub fn time(micros: u64) -> String {
    match micros {
        0..100 => "<0.1 ms".to_string(),
        100..10_000 => format!("{}.{} ms", micros / 1_000, micros % 1_000 / 100),
        _ => duration(micros),
    }
}

pub fn tables(query: &Query) -> Vec<Table> {
    let operators = Table {
        title: "Operators",
        columns: match is_rdd_job(query) {
            true => &[
                Column::Text("Stage"),
                Column::Text("RDD"),
                Column::Text("Work"),
                Column::Number("Elements out"),
                Column::Number("Time"),
            ],
            false => &[
                Column::Text("Stage"),
                Column::Text("Operator"),
                Column::Text("Work"),
                Column::Number("Rows out"),
                Column::Number("Time"),
            ],
        },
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
        time(node.micros),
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
    use crate::pictures::samples::{join_and_union, query, scan};

    #[test]
    fn the_caption_counts_every_source() {
        assert_eq!(
            caption(&join_and_union()),
            "Spark turned 60 rows into 35 in 3 stages, running 7 tasks on 2 threads."
        );
    }

    #[test]
    fn short_times_keep_a_decimal() {
        assert_eq!(
            [99, 100, 9_999, 41_900].map(time),
            ["<0.1 ms", "0.1 ms", "9.9 ms", "41 ms"]
        );
    }

    #[test]
    fn an_rdd_has_elements_and_may_reuse_a_shuffle() {
        let mut job = query(
            &[("ShuffledRDD", &[], 0, 9), ("PythonRDD", &[0], 0, 2)],
            &[2],
        );
        job.action = "count".to_string();
        job.skipped.push(Default::default());
        assert_eq!(
            caption(&job),
            "Spark turned 9 elements into 2 in 1 stage, running 2 tasks on 2 threads; \
             what comes out is each task's part of count(). \
             It skipped 1 stage, as an earlier job had left the shuffle's output."
        );
        let frame = query(
            &[("PythonRDD", &[], 0, 3), ("Scan ExistingRDD", &[0], 0, 3)],
            &[1],
        );
        assert!(caption(&frame).starts_with("Spark turned 3 elements into 3 rows in"));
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
