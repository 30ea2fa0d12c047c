//! Small queries for the pictures' tests.

use kindling_protocol::trace::{PlanNode, Query, Shuffle, Stage, Task};

pub fn scan() -> Query {
    query(&[("Range", &[], 0, 1)], &[1])
}

pub fn group_by() -> Query {
    let mut query = query(
        &[
            ("FileScan csv", &[], 0, 5_000),
            ("HashAggregate", &[0], 0, 12),
            ("Exchange", &[1], 0, 12),
            ("AQEShuffleRead", &[2], 1, 12),
            ("HashAggregate", &[3], 1, 3),
        ],
        &[4, 2],
    );
    query.shuffles.push(Shuffle {
        node: 2,
        rows: vec![0, 8, 0, 4, 0],
        bytes: vec![0, 160, 0, 80, 0],
        read_starts: vec![0, 3],
        ..Shuffle::default()
    });
    query
}

/// A join of two shuffled sides, in a union with a scan.
pub fn join_and_union() -> Query {
    query(
        &[
            ("Range", &[], 0, 10),
            ("Exchange", &[0], 0, 10),
            ("Range", &[], 1, 20),
            ("Filter", &[2], 1, 15),
            ("Exchange", &[3], 1, 15),
            ("Sort", &[4], 2, 15),
            ("SortMergeJoin", &[1, 5], 2, 5),
            ("Range", &[], 2, 30),
            ("Union", &[7, 6], 2, 35),
        ],
        &[2, 2, 3],
    )
}

pub fn sort_merge_join() -> Query {
    let mut query = query(
        &[
            ("FileScan csv", &[], 0, 1_000),
            ("Exchange", &[0], 0, 1_000),
            ("Range", &[], 1, 10),
            ("Exchange", &[2], 1, 10),
            ("Sort", &[1], 2, 1_000),
            ("Sort", &[3], 2, 10),
            ("SortMergeJoin", &[4, 5], 2, 500),
        ],
        &[2, 2, 2],
    );
    for (node, rows) in [(1, 500), (3, 5)] {
        query.shuffles.push(Shuffle {
            node,
            rows: vec![rows; 2],
            bytes: vec![rows * 8; 2],
            read_starts: vec![0, 1],
            ..Shuffle::default()
        });
    }
    query
}

/// The same join as [`sort_merge_join`].
pub fn broadcast_join() -> Query {
    query(
        &[
            ("Range", &[], 0, 10),
            ("BroadcastExchange", &[0], 0, 10),
            ("FileScan csv", &[], 1, 1_000),
            ("BroadcastHashJoin", &[2, 1], 1, 500),
        ],
        &[2, 2],
    )
}

/// A join of a shuffle with itself.
pub fn reused_exchange() -> Query {
    query(
        &[
            ("Range", &[], 0, 10),
            ("Exchange", &[0], 0, 10),
            ("Sort", &[1], 1, 10),
            ("ReusedExchange", &[1], 1, 10),
            ("Sort", &[3], 1, 10),
            ("SortMergeJoin", &[2, 4], 1, 10),
        ],
        &[2, 2],
    )
}

/// One table, joined to each of `tables` broadcast ones in turn.
pub fn star_join(tables: usize) -> Query {
    let mut query = query(&[("Range", &[], tables, 1)], &vec![1; tables + 1]);
    for table in 0..tables {
        let last = query.nodes.len() - 1;
        let steps = [
            ("Range", vec![], table),
            ("BroadcastExchange", vec![last + 1], table),
            ("BroadcastHashJoin", vec![last, last + 2], tables),
        ];
        query
            .nodes
            .extend(steps.map(|(name, children, stage)| PlanNode {
                name: name.to_string(),
                children,
                stage,
                ..PlanNode::default()
            }));
    }
    query
}

/// A source file of the engine, which the page does not link.
pub fn engine_source(path: &str) -> String {
    std::fs::read_to_string(format!("{}/{path}", env!("CARGO_MANIFEST_DIR"))).unwrap()
}

/// The quoted words like `"PushDownPredicates"`.
pub fn names_in(source: &str) -> Vec<&str> {
    let is_name =
        |text: &&str| text.starts_with(char::is_uppercase) && text.chars().all(char::is_alphabetic);
    source.split('"').filter(is_name).collect()
}

/// Each node is its name, children, stage and rows. Tasks take turns on two threads.
pub fn query(nodes: &[(&str, &[usize], usize, u64)], task_counts: &[usize]) -> Query {
    let node = |&(name, children, stage, rows): &(&str, &[usize], usize, u64)| PlanNode {
        name: name.to_string(),
        summary: String::new(),
        description: name.to_string(),
        children: children.to_vec(),
        stage,
        rows,
        ..PlanNode::default()
    };
    let task = |partition| Task {
        partition,
        thread: partition % 2,
        start_micros: 0,
        end_micros: 2_000,
        rows: 1,
        ..Task::default()
    };
    let stage = |&task_count| Stage {
        parents: Vec::new(),
        task_count,
        partitions: task_count,
        tasks: (0..task_count).map(task).collect(),
    };
    Query {
        action: "collect".to_string(),
        elapsed_micros: 4_000,
        nodes: nodes.iter().map(node).collect(),
        stages: task_counts.iter().map(stage).collect(),
        ..Query::default()
    }
}
