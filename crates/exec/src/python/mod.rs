//! Running the learner's Python functions. A task is a stream of batches both ways: the engine asks
//! a worker for its next batch, and the worker asks for input when its function wants some.
//!
//! The other end is `python/pyspark/_worker`.

mod calls;
mod columns;
mod message;
mod task;

use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, Mutex};

use kindling_functions::Batches;
use kindling_host::{Host, Worker};
use kindling_protocol::{Pickle, Result, Schema};

use crate::lock;

pub(crate) use calls::Calls;

/// What a worker is to do with each partition.
#[derive(Debug, Clone)]
pub struct Work {
    /// The module of `pyspark._worker.runners` that does it.
    pub runner: &'static str,
    pub functions: Vec<Pickle>,
    /// Whatever else that runner needs to know.
    pub details: serde_json::Value,
    pub inputs: Vec<Schema>,
    pub output: Schema,
}

/// An application's Python workers. They are started when none is idle, and end with it.
pub struct Workers {
    host: Arc<dyn Host>,
    idle: Mutex<Vec<Box<dyn Worker>>>,
    /// What finished tasks added to accumulators, by stage and partition.
    updates: Mutex<Vec<((u64, usize), Pickle)>>,
    /// The number of the running stage, and of its tasks, for `TaskContext`.
    stage: Mutex<Option<(u64, usize)>>,
    attempts: AtomicU64,
}

impl Workers {
    pub fn new(host: Arc<dyn Host>) -> Arc<Self> {
        Arc::new(Self {
            host,
            idle: Mutex::default(),
            updates: Mutex::default(),
            stage: Mutex::default(),
            attempts: AtomicU64::new(0),
        })
    }

    /// The batches that `work` makes of one partition. Nothing runs until the first is pulled.
    pub fn run(
        self: &Arc<Self>,
        work: &Arc<Work>,
        partition: usize,
        inputs: Vec<Batches>,
    ) -> Batches {
        Box::new(task::Task::new(self, work, partition, inputs))
    }

    /// What tasks have added to accumulators since this was last asked, in an order that repeats.
    pub fn take_updates(&self) -> Vec<Pickle> {
        let mut updates = std::mem::take(&mut *lock(&self.updates));
        updates.sort_by_key(|(task, _)| *task);
        updates.into_iter().map(|(_, update)| update).collect()
    }

    pub(crate) fn begin_stage(&self, tasks: usize) {
        let mut stage = lock(&self.stage);
        *stage = Some((stage.map_or(0, |(number, _)| number + 1), tasks));
    }

    fn running_stage(&self) -> (u64, usize) {
        lock(&self.stage).unwrap_or((0, 1))
    }

    fn next_attempt(&self) -> u64 {
        self.attempts.fetch_add(1, Ordering::Relaxed)
    }

    fn hire(&self) -> Result<Box<dyn Worker>> {
        let idle = lock(&self.idle).pop();
        idle.map_or_else(|| self.host.start_worker(), Ok)
    }
}
