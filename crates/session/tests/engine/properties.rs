//! Whatever the partitions, a query gives what plain Rust computes from the same rows.

use std::collections::{BTreeMap, BTreeSet};

use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use serde_json::{Value, json};

use crate::driver::Driver;

type Row = (Option<String>, i64);

/// Keys short enough to sit inside an Arrow view, keys that are not, and NULL.
fn rows() -> impl Strategy<Value = Vec<Row>> {
    let key = proptest::option::weighted(0.9, "k(a|b|c|-a-rather-long-key-){1,2}");
    proptest::collection::vec((key, -20_i64..20), 1..300)
}

fn driver_over(rows: &[Row], split_bytes: u64, partitions: usize, adaptive: bool) -> Driver {
    let driver = Driver::new();
    let lines: String = rows
        .iter()
        .map(|(key, value)| format!("{},{value}\n", key.as_deref().unwrap_or("")))
        .collect();
    driver.csv_view("t", &format!("k,v\n{lines}"));
    driver
        .sql(&format!(
            "SET spark.sql.files.maxPartitionBytes={split_bytes}"
        ))
        .unwrap();
    driver
        .sql(&format!("SET spark.sql.shuffle.partitions={partitions}"))
        .unwrap();
    driver
        .sql(&format!("SET spark.sql.adaptive.enabled={adaptive}"))
        .unwrap();
    driver
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 40, rng_seed: RngSeed::Fixed(7), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn grouping(rows in rows(), split_bytes in 50_u64..3000, partitions in 1_usize..9, adaptive: bool) {
        let mut groups: BTreeMap<_, Vec<i64>> = BTreeMap::new();
        rows.iter().for_each(|(key, value)| groups.entry(key).or_default().push(*value));
        let expected = groups.iter().map(|(key, values)| {
            let distinct = |of: fn(i64) -> i64| values.iter().copied().map(of).collect::<BTreeSet<_>>().len();
            vec![json!(key), json!(values.iter().sum::<i64>()), json!(distinct(|v| v)), json!(distinct(i64::abs))]
        });
        let driver = driver_over(&rows, split_bytes, partitions, adaptive);
        let actual = driver.rows("SELECT k, sum(v), count(DISTINCT v), count(DISTINCT v * v) FROM t GROUP BY k ORDER BY k");
        prop_assert_eq!(actual.unwrap(), expected.collect::<Vec<_>>());
    }

    #[test]
    fn sorting(mut rows in rows(), split_bytes in 50_u64..3000, partitions in 1_usize..9, adaptive: bool, limit in 1_usize..40) {
        let driver = driver_over(&rows, split_bytes, partitions, adaptive);
        rows.sort_by(|a, b| b.1.cmp(&a.1).then(a.0.cmp(&b.0)));
        let mut expected: Vec<Vec<Value>> = rows.iter().map(|(key, value)| vec![json!(key), json!(value)]).collect();
        prop_assert_eq!(&driver.rows("SELECT * FROM t ORDER BY v DESC, k").unwrap(), &expected);
        expected.truncate(limit);
        prop_assert_eq!(driver.rows(&format!("SELECT * FROM t ORDER BY v DESC, k LIMIT {limit}")).unwrap(), expected);
    }
}
