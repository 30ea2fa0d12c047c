//! Running a stage's tasks on the thread pool, and measuring them.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU64, AtomicUsize, Ordering};

use kindling_functions::Batches;
use kindling_protocol::Result;
use kindling_protocol::trace::Task;
use rayon::prelude::*;

use super::Job;
use crate::pipeline::{Pipeline, rows_in, stoppable};
use crate::recorder::Meter;

impl Job<'_> {
    /// Runs a task for every partition, and gives their results and the stage's id.
    pub(super) fn run_stage<T: Send>(
        &mut self,
        pipeline: Pipeline,
        work: impl Fn(usize, Batches) -> Result<T> + Sync,
    ) -> Result<(Vec<T>, usize)> {
        let all = Vec::from_iter(0..pipeline.partitions);
        let (results, tasks) = self.run_tasks(&pipeline, &all, work)?.into_iter().unzip();
        Ok((results, self.record_stage(pipeline, tasks)))
    }

    pub(super) fn run_tasks<T: Send>(
        &mut self,
        pipeline: &Pipeline,
        partitions: &[usize],
        work: impl Fn(usize, Batches) -> Result<T> + Sync,
    ) -> Result<Vec<(T, Measured)>> {
        self.has_run_tasks = true;
        self.context.workers.begin_stage(pipeline.partitions);
        let (host, tasks) = (&self.context.host, partitions.len());
        let (failed, done) = (AtomicBool::new(false), AtomicUsize::new(0));
        host.report_progress(0, tasks);
        let run = |partition: usize| {
            host.check_cancelled()?;
            let outcome = self.run_task(pipeline, partition, &work)?;
            host.report_progress(done.fetch_add(1, Ordering::Relaxed) + 1, tasks);
            Ok(outcome)
        };
        // After one failure no new task starts. Of those that failed, the first is reported.
        let unless_failed = |partition: &usize| {
            (!failed.load(Ordering::Relaxed))
                .then(|| run(*partition).inspect_err(|_| failed.store(true, Ordering::Relaxed)))
        };
        // Were they to run at once, one might hold a cached block and wait for the interpreter,
        // while another held the interpreter and waited for that block.
        if self.calls_python && host.has_one_interpreter() {
            return partitions.iter().filter_map(unless_failed).collect();
        }
        let outcomes: Vec<_> = partitions
            .into_par_iter()
            .with_max_len(1)
            .filter_map(unless_failed)
            .collect();
        outcomes.into_iter().collect()
    }

    fn run_task<T>(
        &self,
        pipeline: &Pipeline,
        partition: usize,
        work: impl Fn(usize, Batches) -> Result<T>,
    ) -> Result<(T, Measured)> {
        let host = &self.context.host;
        let open = || (pipeline.open)(partition).map(|batches| stoppable(batches, host));
        let Some(recorder) = &self.recorder else {
            return Ok((work(partition, open()?)?, Measured::default()));
        };
        let now = || (host.elapsed_micros()).saturating_sub(recorder.recording.started_micros);
        let (meter, rows) = (Meter::new(host.clone()), Arc::new(AtomicU64::new(0)));
        let (given, is_pickled, start_micros) = (rows.clone(), pipeline.is_pickled, now());
        let result = Meter::within(Some(&meter), || {
            let batches = open()?.inspect(move |batch| {
                let rows = batch.as_ref().map_or(0, |batch| rows_in(batch, is_pickled));
                given.fetch_add(rows, Ordering::Relaxed);
            });
            work(partition, Box::new(batches))
        })?;
        let end_micros = now().max(start_micros);
        let task = Task {
            partition,
            thread: rayon::current_thread_index().unwrap_or(0),
            executor: recorder.recording.executors.of(partition),
            start_micros,
            end_micros,
            rows_read: meter.rows_read(),
            rows: rows.load(Ordering::Relaxed),
        };
        let unclaimed_micros = (end_micros - start_micros).saturating_sub(meter.claimed_micros());
        Ok((
            result,
            Measured {
                task,
                unclaimed_micros,
            },
        ))
    }
}

/// Empty unless the run is traced.
#[derive(Default)]
pub(super) struct Measured {
    pub task: Task,
    /// The time that none of its operators took: that of storing the rows.
    pub unclaimed_micros: u64,
}

pub(super) fn unclaimed_micros(tasks: &[Measured]) -> u64 {
    tasks.iter().map(|task| task.unclaimed_micros).sum()
}
