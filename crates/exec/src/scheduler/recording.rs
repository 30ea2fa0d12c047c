//! What the scheduler tells the recorder. None of it costs anything unless the run is traced.

use std::sync::Arc;

use kindling_plan::Attribute;
use kindling_protocol::trace::{Metric, PlanNode, SkippedStage, Unit};

use super::Job;
use super::tasks::Measured;
use crate::pipeline::{Pipeline, stoppable};
use crate::recorder::{Executors, Gauge, Recorder, Recording, Shape, StageOutline};

impl Job<'_> {
    /// Has the job measure itself, for [`Job::into_recording`].
    pub fn recorded(self) -> Self {
        let recorder = Recorder::new(
            self.context.host.elapsed_micros(),
            Executors::for_cores(self.settings.default_parallelism),
        );
        Self {
            recorder: Some(recorder),
            ..self
        }
    }

    pub fn into_recording(self) -> Option<Recording> {
        Some(self.recorder?.finish(self.reuse.met))
    }

    pub(super) fn recording(&mut self) -> Option<&mut Recording> {
        Some(&mut self.recorder.as_mut()?.recording)
    }

    /// Makes a pipeline's top operator measure itself, and stop when the user asks.
    pub(super) fn watched(
        &mut self,
        pipeline: Pipeline,
        columns: &[Attribute],
        node: impl FnOnce() -> PlanNode,
    ) -> Pipeline {
        self.watched_as(pipeline, || (node(), Shape::of_columns(columns)))
    }

    pub(super) fn watched_as(
        &mut self,
        mut pipeline: Pipeline,
        node: impl FnOnce() -> (PlanNode, Shape),
    ) -> Pipeline {
        if let Some(recorder) = &mut self.recorder {
            let ((node, shape), open) = (node(), pipeline.open);
            let gauge = Gauge::new(shape, self.settings.semantics.zone);
            recorder.add_node(&mut pipeline.outline, node, Some(gauge.clone()));
            pipeline.open = Arc::new(move |index| gauge.watch(index, || open(index)));
        }
        let host = self.context.host.clone();
        pipeline.then(move |batches, _| Ok(stoppable(batches, &host)))
    }

    /// Adds a node that no task runs.
    pub(super) fn record_node(
        &mut self,
        outline: &mut StageOutline,
        node: impl FnOnce() -> PlanNode,
        rows: u64,
    ) {
        match &mut self.recorder {
            Some(recorder) => recorder.add_node(outline, PlanNode { rows, ..node() }, None),
            None => outline.top = None,
        }
    }

    pub(super) fn record_metric(
        &mut self,
        node: Option<usize>,
        name: &str,
        value: u64,
        unit: Unit,
    ) {
        if let Some(node) = self.recorded_node(node) {
            let name = name.to_string();
            node.metrics.push(Metric { name, value, unit });
        }
    }

    pub(super) fn record_stage(&mut self, pipeline: Pipeline, tasks: Vec<Measured>) -> usize {
        self.recorder.as_mut().map_or(0, |recorder| {
            let tasks = tasks.into_iter().map(|measured| measured.task).collect();
            recorder.add_stage(pipeline.outline, pipeline.partitions, tasks)
        })
    }

    /// Gives a node the time that its stage's tasks took to store their rows.
    pub(super) fn record_storing(&mut self, node: Option<usize>, micros: u64) {
        if let Some(node) = self.recorded_node(node) {
            node.micros += micros;
        }
    }

    /// `starts` has the first partition of each task that reads the shuffle of this exchange.
    pub(super) fn record_reads(&mut self, exchange: Option<usize>, starts: Vec<usize>) {
        let shuffles = self
            .recording()
            .into_iter()
            .flat_map(|own| &mut own.shuffles);
        if let Some(shuffle) = shuffles
            .rev()
            .find(|shuffle| Some(shuffle.node) == exchange)
        {
            shuffle.read_starts = starts;
        }
    }

    /// `reader` is the outline of the stage that reads what the skipped one left.
    pub(super) fn record_skipped(
        &mut self,
        reader: &mut StageOutline,
        operators: impl FnOnce() -> Vec<String>,
        partitions: usize,
    ) {
        if let Some(recording) = self.recording() {
            reader.skipped.push(recording.skipped.len());
            recording.skipped.push(SkippedStage {
                operators: operators(),
                partitions,
                read_by: 0,
            });
        }
    }

    fn recorded_node(&mut self, node: Option<usize>) -> Option<&mut PlanNode> {
        self.recording()?.nodes.get_mut(node?)
    }
}
