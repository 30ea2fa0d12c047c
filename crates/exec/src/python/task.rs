//! One partition's way through a worker.

use std::sync::Arc;

use kindling_functions::{Batch, Batches};
use kindling_host::Worker;
use kindling_protocol::{Error, Result, Schema};

use super::message::{self, FromWorker, ToWorker};
use super::{Work, Workers, columns};
use crate::lock;
use crate::pipeline::has_rows;
use crate::recorder::Meter;

pub(super) struct Task {
    workers: Arc<Workers>,
    work: Arc<Work>,
    partition: usize,
    inputs: Vec<Batches>,
    state: State,
}

enum State {
    Waiting,
    Running(Box<dyn Worker>),
    Over,
}

impl Task {
    pub fn new(
        workers: &Arc<Workers>,
        work: &Arc<Work>,
        partition: usize,
        inputs: Vec<Batches>,
    ) -> Self {
        Self {
            workers: workers.clone(),
            work: work.clone(),
            partition,
            inputs,
            state: State::Waiting,
        }
    }

    fn advance(&mut self) -> Result<Option<Batch>> {
        match std::mem::replace(&mut self.state, State::Over) {
            State::Waiting => self.ask(self.workers.hire()?, &self.start()?),
            State::Running(worker) => self.ask(worker, &message::bare(&ToWorker::Next)?),
            State::Over => Ok(None),
        }
    }

    fn start(&self) -> Result<Vec<u8>> {
        let (stage, partitions) = self.workers.running_stage();
        let head = ToWorker::Start {
            runner: self.work.runner,
            details: &self.work.details,
            inputs: &self.work.inputs,
            output: &self.work.output,
            partition: self.partition,
            partitions,
            stage,
            attempt: self.workers.next_attempt(),
        };
        let functions = self.work.functions.iter().map(|function| &function.0);
        message::write(&head, &functions.collect::<Vec<_>>())
    }

    fn ask(&mut self, mut worker: Box<dyn Worker>, message: &[u8]) -> Result<Option<Batch>> {
        // An input's error is the task's, whatever the function makes of it.
        let (mut input_error, meter) = (None, Meter::current());
        let answer = worker.call(message, &mut |number| {
            let input = self
                .inputs
                .get_mut(number)
                .zip(self.work.inputs.get(number));
            (input.ok_or_else(message::garbled))
                .and_then(|(batches, schema)| {
                    Meter::within(meter.as_ref(), || next_message(batches, schema))
                })
                .unwrap_or_else(|error| {
                    input_error.get_or_insert(error);
                    message::bare(&ToWorker::Failed).unwrap_or_default()
                })
        });
        if let Some(error) = input_error {
            return Err(error);
        }
        let answer = answer?;
        let (head, parts) = message::read(&answer)?;
        let outcome = match head {
            FromWorker::Batch { rows } => {
                self.state = State::Running(worker);
                return columns::unpack(rows, &parts, &self.work.output).map(Some);
            }
            FromWorker::End => {
                let task = (self.workers.running_stage().0, self.partition);
                lock(&self.workers.updates)
                    .extend(parts.into_iter().map(|part| (task, part.into())));
                Ok(None)
            }
            FromWorker::Failed(failure) => Err(Error::on_worker(failure)),
        };
        lock(&self.workers.idle).push(worker);
        outcome
    }
}

impl Iterator for Task {
    type Item = Result<Batch>;

    fn next(&mut self) -> Option<Result<Batch>> {
        self.advance().transpose()
    }
}

/// A limit may leave a task unfinished. What it added to accumulators still counts.
impl Drop for Task {
    fn drop(&mut self) {
        if let State::Running(worker) = std::mem::replace(&mut self.state, State::Over) {
            (message::bare(&ToWorker::Close).and_then(|close| self.ask(worker, &close))).ok();
        }
    }
}

fn next_message(batches: &mut Batches, schema: &Schema) -> Result<Vec<u8>> {
    match batches.find(has_rows).transpose()? {
        Some(batch) => {
            let head = ToWorker::Batch { rows: batch.rows };
            message::write(&head, &columns::pack(&batch, schema)?)
        }
        None => message::bare(&ToWorker::End),
    }
}
