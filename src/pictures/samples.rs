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
