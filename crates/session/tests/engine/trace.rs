//! The trace tells what really ran.

use kindling_host::MemoryHost;
use kindling_protocol::trace::{Query, Replay};
use kindling_protocol::{Action, Answer, Error};

use crate::driver::Driver;

fn traced(driver: &Driver, sql: &str) -> Query {
    driver.ask(Action::SetTracing { enabled: true }).unwrap();
    driver.rows(sql).unwrap();
    last_query(driver)
}

fn replayed(driver: &Driver, replay: Replay) -> Result<Query, Error> {
    driver.ask(Action::Replay(replay))?;
    Ok(last_query(driver))
}

fn last_query(driver: &Driver) -> Query {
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

#[test]
fn keys_have_the_counts_that_grouping_gives() {
    let driver = Driver::new();
    let query = traced(&driver, "SELECT * FROM candy DISTRIBUTE BY State");
    let keys = query.shuffles[0].keys.iter();
    let mut keys: Vec<_> = keys
        .map(|key| serde_json::json!([key.label, key.partition, key.rows]))
        .collect();
    keys.sort_by_key(ToString::to_string);
    let truth = "SELECT State, pmod(hash(State), 200), count(*) FROM candy GROUP BY 1 ORDER BY 1";
    assert_eq!(
        serde_json::json!(keys),
        serde_json::json!(driver.rows(truth).unwrap())
    );
    assert!(query.shuffles[0].has_all_keys);
}

#[test]
fn the_tasks_of_a_lost_executor_are_shared_among_the_others() {
    let driver = Driver::new();
    let settings = [("spark.master".into(), "local[3]".into())].into();
    let (directory, time_zone) = ("/data".into(), "UTC".into());
    driver
        .ask(Action::Start {
            settings,
            directory,
            time_zone,
        })
        .unwrap();
    let query = traced(&driver, "SELECT count(*) FROM range(0, 90, 1, 9)");
    let replay = Replay {
        query: query.id,
        lose_executor: Some(1),
        ..Replay::default()
    };
    let again = replayed(&driver, replay).unwrap();
    let tasks = again.stages[0].tasks.iter();
    let tasks: Vec<_> = tasks
        .map(|task| (task.partition, task.executor, task.rows_read))
        .collect();
    assert_eq!(tasks, [(1, 2, 10), (4, 0, 10), (7, 2, 10)]);
    assert_eq!(again.stages[1].tasks[0].rows_read, 9);
}

#[test]
fn what_the_trace_keeps_gives_way_to_a_query_that_needs_the_memory() {
    let small = || {
        let mut host = MemoryHost::default();
        host.memory_budget = 1 << 20;
        Driver::on(host)
    };
    let (plain, watched) = (small(), small());
    let first = traced(&watched, "SELECT 1");
    let replay = Replay {
        query: first.id,
        ..Replay::default()
    };
    assert!(replayed(&watched, replay.clone()).is_ok());
    let fits = |driver: &Driver, rows: usize| {
        let sql = format!(
            "SELECT max(id) FROM (SELECT /*+ REPARTITION(2, id) */ id FROM range(0, {rows}, 1, 1))"
        );
        driver.rows(&sql).is_ok()
    };
    let outcomes = |driver| Vec::from_iter((1..16).map(|step| fits(driver, step * 5000)));
    let expected = outcomes(&plain);
    assert!(expected.contains(&true) && expected.contains(&false));
    assert_eq!(outcomes(&watched), expected);
    assert!(
        replayed(&watched, replay)
            .unwrap_err()
            .message
            .contains("no longer kept")
    );
}
