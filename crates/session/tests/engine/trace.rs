//! The trace tells what really ran.

use kindling_protocol::trace::Query;
use kindling_protocol::{Action, Answer};

use crate::driver::Driver;

fn traced(driver: &Driver, sql: &str) -> Query {
    driver.ask(Action::SetTracing { enabled: true }).unwrap();
    driver.rows(sql).unwrap();
    let Ok(Answer::Trace(mut trace)) = driver.ask(Action::TakeTrace) else {
        panic!("not a trace")
    };
    trace.queries.pop().unwrap()
}

fn outline(query: &Query) -> Vec<(&str, usize, u64)> {
    query
        .nodes
        .iter()
        .map(|node| (node.name.as_str(), node.stage, node.rows))
        .collect()
}

#[test]
fn nodes_have_their_stage_and_real_row_counts() {
    let query = traced(
        &Driver::new(),
        "SELECT id % 3, count(*) FROM range(0, 100, 1, 4) WHERE id >= 10 GROUP BY 1",
    );
    let expected = [
        ("Range", 0, 100),
        ("Filter", 0, 90),
        ("Project", 0, 90),
        ("HashAggregate", 0, 12),
        ("Exchange", 0, 12),
        ("AQEShuffleRead", 1, 12),
        ("HashAggregate", 1, 3),
    ];
    assert_eq!(outline(&query), expected);
    assert!(
        query
            .nodes
            .iter()
            .enumerate()
            .skip(1)
            .all(|(id, node)| node.children == [id - 1])
    );
    let stages: Vec<_> = query
        .stages
        .iter()
        .map(|stage| (stage.task_count, stage.parents.clone()))
        .collect();
    assert_eq!(stages, [(4, vec![]), (1, vec![0])]);
}

#[test]
fn keys_land_in_the_partitions_that_spark_gives_them() {
    let query = traced(
        &Driver::new(),
        "SELECT id % 3, count(*) FROM range(0, 100, 1, 4) GROUP BY 1",
    );
    let rows = &query.shuffles[0].rows;
    let filled: Vec<_> = rows
        .iter()
        .copied()
        .enumerate()
        .filter(|(_, rows)| *rows > 0)
        .collect();
    // `pmod(hash(key), 200)` in Spark, for the keys 0, 1 and 2.
    assert_eq!((rows.len(), filled), (200, vec![(5, 4), (69, 4), (128, 4)]));
}

#[test]
fn without_adaptive_execution_every_partition_is_a_task() {
    let driver = Driver::new();
    driver.sql("SET spark.sql.adaptive.enabled=false").unwrap();
    let query = traced(&driver, "SELECT State, count(*) FROM candy GROUP BY State");
    assert_eq!(query.stages[1].task_count, 200);
    assert!(query.nodes.iter().all(|node| node.name != "AQEShuffleRead"));
}

#[test]
fn a_limit_reads_no_more_partitions_than_it_needs() {
    let query = traced(
        &Driver::new(),
        "SELECT * FROM range(0, 1000, 1, 100) LIMIT 25",
    );
    assert_eq!(outline(&query), [("Range", 0, 50), ("CollectLimit", 0, 25)]);
    assert_eq!(query.stages[0].task_count, 5);
}

#[test]
fn nothing_is_traced_unless_asked() {
    let driver = Driver::new();
    driver.rows("SELECT 1").unwrap();
    assert_eq!(
        driver.ask(Action::TakeTrace),
        Ok(Answer::Trace(Default::default()))
    );
}
