//! Large and hostile input ends in a result or a clear error, and the next request works.

use std::sync::atomic::Ordering;

use kindling_host::MemoryHost;
use kindling_protocol::{ErrorKind, Expression, Node, Relation};
use serde_json::json;

use crate::driver::Driver;

/// Runs with the stack that the hosts give the engine.
fn on_engine_stack(test: impl FnOnce() + Send) {
    rayon::ThreadPoolBuilder::new()
        .stack_size(64 << 20)
        .build()
        .unwrap()
        .install(test);
}

fn sql_column(text: &str) -> Expression {
    Expression {
        node: Node::Sql(text.into()),
        args: Vec::new(),
        at: None,
    }
}

fn after_steps(
    driver: &Driver,
    steps: usize,
    value: &str,
) -> Result<u64, kindling_protocol::Error> {
    (0..steps).try_fold(
        driver.sql("SELECT id AS x FROM range(1, 2)")?,
        |input, _| {
            driver.frame(Relation::WithColumns {
                input,
                columns: vec![("x".into(), sql_column(value))],
            })
        },
    )
}

#[test]
fn a_thousand_steps_work_and_far_more_are_refused() {
    on_engine_stack(|| {
        let driver = Driver::new();
        assert_eq!(
            driver
                .collect(after_steps(&driver, 1000, "x + 1").unwrap())
                .unwrap(),
            [[json!(1001)]]
        );
        assert!(
            after_steps(&driver, 3000, "x + 1")
                .unwrap_err()
                .message
                .contains("operators deep")
        );
    });
}

#[test]
fn a_column_that_doubles_is_not_inlined_into_a_filter() {
    on_engine_stack(|| {
        let driver = Driver::new();
        let input = after_steps(&driver, 50, "x + x").unwrap();
        let filtered = driver
            .frame(Relation::Filter {
                input,
                condition: sql_column("x > 0"),
            })
            .unwrap();
        assert_eq!(driver.collect(filtered).unwrap(), [[json!(1_i64 << 50)]]);
    });
}

#[test]
fn a_plan_that_doubles_is_refused() {
    let driver = Driver::new();
    let doubled = (0..40).try_fold(driver.sql("SELECT 1").unwrap(), |frame, _| {
        driver.frame(Relation::Union {
            inputs: vec![frame, frame],
        })
    });
    assert_eq!(doubled.unwrap_err().kind, ErrorKind::Unsupported);
}

#[test]
fn json_that_nests_without_end_is_refused() {
    let reply = Driver::new().session.handle_json(&[b'['; 1_000_000]);
    assert!(
        String::from_utf8(reply)
            .unwrap()
            .contains("nested more than")
    );
}

#[test]
fn a_query_over_the_memory_budget_fails_and_gives_its_memory_back() {
    let mut host = MemoryHost::default();
    host.memory_budget = 4 << 20;
    let driver = Driver::on(host);
    for greedy in [
        "SELECT * FROM range(2000000)",
        "SELECT count(DISTINCT id % 999983) FROM range(2000000)",
    ] {
        assert_eq!(
            driver.rows(greedy).unwrap_err().condition.as_deref(),
            Some("UNABLE_TO_ACQUIRE_MEMORY")
        );
    }
    assert_eq!(
        driver
            .rows("SELECT count(DISTINCT id % 9973) FROM range(2000000)")
            .unwrap(),
        [[json!(9973)]]
    );
}

#[test]
fn a_cancelled_query_stops() {
    let driver = Driver::new();
    driver.host.cancelled.store(true, Ordering::Relaxed);
    assert_eq!(
        driver
            .rows("SELECT count(*) FROM range(9000000000000)")
            .unwrap_err()
            .kind,
        ErrorKind::Cancelled
    );
    driver.host.cancelled.store(false, Ordering::Relaxed);
    assert_eq!(
        driver.rows("SELECT count(*) FROM range(9)").unwrap(),
        [[json!(9)]]
    );
}
