//! Jobs for the tests.

use kindling_protocol::trace::{Block, Loss, Query, Shuffle, SkippedStage};

use crate::pictures::samples::query;

/// Stage 0 caches its partitions and shuffles them to stage 1. Tasks take 1 ms each, and take turns
/// on two executors.
pub fn cached_job(partitions: usize) -> Query {
    let mut job = query(
        &[
            ("PythonRDD", &[], 0, 40),
            ("PairwiseRDD", &[0], 0, 40),
            ("ShuffledRDD", &[1], 1, 40),
        ],
        &[partitions, 2],
    );
    job.executors = 2;
    job.stages[1].parents = vec![0];
    let mut clocks = [0; 2];
    for task in job.stages.iter_mut().flat_map(|stage| &mut stage.tasks) {
        task.executor = task.partition % 2;
        task.start_micros = clocks[task.executor];
        task.end_micros = task.start_micros + 1_000;
        clocks[task.executor] = task.end_micros;
    }
    let block = |partition| Block {
        node: 0,
        partition,
        executor: partition % 2,
        bytes: 100,
        is_new: true,
    };
    job.blocks = (0..partitions).map(block).collect();
    job.shuffles.push(Shuffle {
        node: 1,
        rows: vec![30, 10],
        ..Shuffle::default()
    });
    job
}

/// The same, run again without executor 1.
pub fn recovery(partitions: usize) -> Query {
    let mut job = cached_job(partitions);
    let lost = partitions / 2;
    job.stages[0].tasks.retain(|task| task.executor == 1);
    job.stages[0].task_count = lost;
    for task in job.stages.iter_mut().flat_map(|stage| &mut stage.tasks) {
        task.executor = 0;
    }
    for block in &mut job.blocks {
        (block.is_new, block.executor) = (block.executor == 1, 0);
    }
    job.loss = Some(Loss {
        executor: 1,
        map_outputs: lost,
        kept_map_outputs: partitions - lost,
        blocks: lost,
        kept_blocks: partitions - lost,
    });
    job
}

/// A job that reads the shuffle of an earlier one.
pub fn second_job() -> Query {
    let mut job = query(
        &[("ShuffledRDD", &[], 0, 9), ("PythonRDD", &[0], 0, 2)],
        &[2],
    );
    job.executors = 2;
    job.skipped.push(SkippedStage {
        operators: vec!["HadoopRDD".to_string(), "PairwiseRDD".to_string()],
        partitions: 4,
        read_by: 0,
    });
    job
}
