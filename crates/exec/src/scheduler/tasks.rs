//! Running a stage's tasks on the thread pool, and measuring them.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU64, AtomicUsize, Ordering};

use kindling_functions::{Batch, Batches};
use kindling_host::Host;
use kindling_protocol::Result;
use kindling_protocol::trace::{PlanNode, Task};
use rayon::prelude::*;

use super::Job;
use crate::pipeline::{Pipeline, stream};
use crate::rdd;
use crate::recorder::StageOutline;

impl Job<'_> {
    /// Runs a stage and keeps its rows. Gives a pipeline of the same partitions, and their batches.
    pub(super) fn hold(
        &mut self,
        input: Pipeline,
        purpose: &'static str,
    ) -> Result<(Pipeline, Vec<Batch>)> {
        let (top, memory) = (input.outline.top, self.context.memory.clone());
        let (parts, stage) = self.run_stage(input, |_, batches| {
            let mut reservation = memory.reserve(purpose);
            Ok((reservation.hold_all(batches)?, reservation))
        })?;
        let batches = parts.iter().filter_map(|(rows, _)| rows.clone()).collect();
        let mut held = Pipeline::new(parts.len(), move |index| Ok(stream(parts[index].0.clone())));
        held.outline = StageOutline::reading(stage, top);
        Ok((held, batches))
    }

    /// Runs a last stage for these partitions, and gives their batches in that order.
    pub(super) fn gather(
        &mut self,
        pipeline: Pipeline,
        partitions: &[usize],
    ) -> Result<Vec<Batch>> {
        let memory = self.context.memory.clone();
        let outcomes = self.run_tasks(&pipeline, partitions, |_, batches| {
            let mut reservation = memory.reserve("collect the rows");
            let held = batches
                .map(|batch| reservation.hold(batch?))
                .collect::<Result<Vec<_>>>()?;
            Ok((held, reservation))
        })?;
        let (parts, tasks): (Vec<_>, _) = outcomes.into_iter().unzip();
        self.record_stage(pipeline.outline, tasks);
        Ok(parts.into_iter().flat_map(|(batches, _)| batches).collect())
    }

    /// Runs a task for every partition, and gives their results and the stage's id.
    pub(super) fn run_stage<T: Send>(
        &mut self,
        pipeline: Pipeline,
        work: impl Fn(usize, Batches) -> Result<T> + Sync,
    ) -> Result<(Vec<T>, usize)> {
        let (results, tasks) = self
            .run_tasks(&pipeline, &Vec::from_iter(0..pipeline.partitions), work)?
            .into_iter()
            .unzip();
        Ok((results, self.record_stage(pipeline.outline, tasks)))
    }

    pub(super) fn run_tasks<T: Send>(
        &mut self,
        pipeline: &Pipeline,
        partitions: &[usize],
        work: impl Fn(usize, Batches) -> Result<T> + Sync,
    ) -> Result<Vec<(T, Task)>> {
        self.has_run_tasks = true;
        self.context.workers.begin_stage(pipeline.partitions);
        let now = || {
            self.context
                .host
                .elapsed_micros()
                .saturating_sub(self.started_micros)
        };
        let (failed, done, tasks) = (
            AtomicBool::new(false),
            AtomicUsize::new(0),
            partitions.len(),
        );
        self.context.host.report_progress(0, tasks);
        let run = |partition: usize| {
            self.context.host.check_cancelled()?;
            let (start_micros, rows) = (now(), Arc::default());
            let result = work(
                partition,
                counted(
                    (pipeline.open)(partition)?,
                    pipeline.is_pickled,
                    &rows,
                    &self.context.host,
                ),
            )?;
            self.context
                .host
                .report_progress(done.fetch_add(1, Ordering::Relaxed) + 1, tasks);
            let thread = rayon::current_thread_index().unwrap_or(0);
            Ok((
                result,
                Task {
                    partition,
                    thread,
                    start_micros,
                    end_micros: now(),
                    rows: rows.load(Ordering::Relaxed),
                    ..Task::default()
                },
            ))
        };
        // After one failure no new task starts. Of those that failed, the first is reported.
        let unless_failed = |partition: &usize| {
            (!failed.load(Ordering::Relaxed))
                .then(|| run(*partition).inspect_err(|_| failed.store(true, Ordering::Relaxed)))
        };
        // Were they to run at once, one might hold a cached block and wait for the interpreter,
        // while another held the interpreter and waited for that block.
        if self.calls_python && self.context.host.has_one_interpreter() {
            return partitions.iter().filter_map(unless_failed).collect();
        }
        let outcomes: Vec<_> = partitions
            .into_par_iter()
            .with_max_len(1)
            .filter_map(unless_failed)
            .collect();
        outcomes.into_iter().collect()
    }

    /// Makes a pipeline's top operator count its rows, and stop when the user asks.
    pub(super) fn watched(
        &mut self,
        mut pipeline: Pipeline,
        node: impl FnOnce() -> PlanNode,
    ) -> Pipeline {
        let (rows, host) = (
            self.record_node(&mut pipeline.outline, node, 0),
            self.context.host.clone(),
        );
        let is_pickled = pipeline.is_pickled;
        pipeline.then(move |batches, _| Ok(counted(batches, is_pickled, &rows, &host)))
    }

    pub(super) fn record_node(
        &mut self,
        outline: &mut StageOutline,
        node: impl FnOnce() -> PlanNode,
        rows: u64,
    ) -> Arc<AtomicU64> {
        let rows = Arc::new(AtomicU64::new(rows));
        outline.top = self
            .recorder
            .as_mut()
            .map(|recorder| recorder.add_node(node(), rows.clone()));
        outline.nodes.extend(outline.top);
        rows
    }

    pub(super) fn record_stage(&mut self, outline: StageOutline, tasks: Vec<Task>) -> usize {
        self.recorder
            .as_mut()
            .map_or(0, |recorder| recorder.add_stage(outline, tasks))
    }
}

fn counted(
    batches: Batches,
    is_pickled: bool,
    rows: &Arc<AtomicU64>,
    host: &Arc<dyn Host>,
) -> Batches {
    let (rows, host) = (rows.clone(), host.clone());
    Box::new(batches.map(move |batch| {
        host.check_cancelled()?;
        let batch = batch?;
        let count = if is_pickled {
            rdd::elements(&batch)
        } else {
            batch.rows as u64
        };
        rows.fetch_add(count, Ordering::Relaxed);
        Ok(batch)
    }))
}
