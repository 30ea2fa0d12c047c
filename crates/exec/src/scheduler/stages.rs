//! The ways in which a stage ends: its rows are shuffled, held for the next, or collected.

use std::sync::Arc;

use kindling_functions::{Batch, Batches};
use kindling_plan::physical::{Cut, Operator, Partitioning, Physical, ShuffleCause};
use kindling_protocol::Result;
use kindling_protocol::trace::{self, PlanNode, Unit};

use super::Job;
use super::loss::Redo;
use super::tasks::{Measured, unclaimed_micros};
use crate::memory::held_size;
use crate::operators;
use crate::pipeline::{Pipeline, drain, stream};
use crate::rdd;
use crate::recorder::{Gauge, Meter, Shape, StageOutline, describe};
use crate::shuffle::{self, MapOutput, Shuffle};

impl Job<'_> {
    /// Runs the map tasks of an exchange. Gives the outline of a stage that would read them.
    pub(super) fn shuffle_stage(
        &mut self,
        exchange: &Physical,
        input: Pipeline,
    ) -> Result<(Arc<Shuffle>, StageOutline)> {
        let (memory, is_traced) = (self.context.memory.clone(), self.recorder.is_some());
        let mut redo = self.redo(&input);
        let (mut outputs, outline) = self.map_stage(input, |task, batches| {
            shuffle::write(exchange, task, batches, &memory, is_traced)
        })?;
        let zone = self.settings.semantics.zone;
        let keys = shuffle::commonest_keys(exchange, &mut outputs, zone)?;
        let shuffle = Arc::new(Shuffle::new(exchange, outputs)?);
        let is_adjustable = self.follows_partition_count(exchange);
        if let (Some(recording), Some(node)) = (self.recording(), outline.top) {
            recording.shuffles.push(trace::Shuffle {
                node,
                is_adjustable,
                ..shuffle.traced(keys)
            });
        }
        if let Some(redo) = &mut redo {
            let (exchange, written) = (exchange.clone(), shuffle.clone());
            redo.writing(&shuffle, move |task, batches| {
                let output = shuffle::write(&exchange, task, batches, &memory, false)?;
                written.restore(task, written.ranged(&exchange, output)?);
                Ok(())
            });
        }
        self.remember(redo);
        Ok((shuffle, outline))
    }

    pub(super) fn map_stage(
        &mut self,
        input: Pipeline,
        write: impl Fn(usize, Batches) -> Result<Option<MapOutput>> + Sync,
    ) -> Result<(Vec<Option<MapOutput>>, StageOutline)> {
        let (top, all) = (input.outline.top, Vec::from_iter(0..input.partitions));
        let (outputs, tasks): (_, Vec<_>) =
            self.run_tasks(&input, &all, write)?.into_iter().unzip();
        self.record_storing(top, unclaimed_micros(&tasks));
        Ok((
            outputs,
            StageOutline::reading(self.record_stage(input, tasks), top),
        ))
    }

    /// Runs a stage whose only purpose is to fill the cache on top of it.
    pub(super) fn cache_stage(&mut self, input: Pipeline) -> Result<StageOutline> {
        let (top, redo) = (input.outline.top, self.redo(&input));
        let (_, stage) = self.run_stage(input, |_, batches| drain(batches))?;
        self.remember(redo.map(Redo::caching));
        Ok(StageOutline::reading(stage, top))
    }

    /// Runs a stage and keeps its rows. Gives a pipeline of the same partitions, and their batches.
    pub(super) fn hold(
        &mut self,
        input: Pipeline,
        purpose: &'static str,
    ) -> Result<(Pipeline, Vec<Batch>)> {
        let redo = self.redo(&input);
        let (mut held, batches, micros) = self.held(input, purpose)?;
        held.outline.owed_micros = micros;
        self.remember(redo);
        Ok((held, batches))
    }

    /// As [`Job::hold`], for rows that go to the driver, and so outlive any executor.
    pub(super) fn hold_on_driver(
        &mut self,
        input: Pipeline,
        purpose: &'static str,
    ) -> Result<(Pipeline, Vec<Batch>)> {
        let (held, batches, micros) = self.held(input, purpose)?;
        self.record_storing(held.outline.top, micros);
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
        let batches: Vec<_> = parts.into_iter().flat_map(|(batches, _)| batches).collect();
        let redo = self.redo(&pipeline).map(|redo| redo.only(partitions));
        self.record_result(pipeline, tasks, &batches);
        self.remember(redo);
        Ok(batches)
    }

    /// The first rows. Like Spark, it tries one partition, then four times as many each round.
    pub(super) fn gather_first(
        &mut self,
        mut pipeline: Pipeline,
        cut: Cut,
        limit: &Physical,
    ) -> Result<Vec<Batch>> {
        let memory = self.context.memory.clone();
        let mut reservation = memory.reserve("collect the rows");
        let (mut found, mut tasks, mut missing) = (Vec::new(), Vec::new(), cut.end());
        while missing > 0 && tasks.len() < pipeline.partitions {
            let end = pipeline
                .partitions
                .min(tasks.len() * 5)
                .max(tasks.len() + 1);
            let round = Vec::from_iter(tasks.len()..end);
            let take = |_, batches| {
                let mut reservation = memory.reserve("collect the rows");
                reservation.hold_all(operators::limit(batches, missing))
            };
            for (batch, task) in self.run_tasks(&pipeline, &round, take)? {
                tasks.push(task);
                if let Some(batch) = batch.map(|batch| batch.slice(0, missing)) {
                    missing -= batch.rows;
                    found.push(reservation.hold(batch)?);
                }
            }
        }
        let found = operators::skip(Box::new(found.into_iter().map(Ok)), cut.offset);
        let found = found.collect::<Result<Vec<_>>>()?;
        self.record_on_driver(limit, &mut pipeline.outline, &found);
        let redo = self.redo(&pipeline);
        let redo = redo.map(|redo| {
            redo.only(&Vec::from_iter(0..tasks.len()))
                .limited(cut.end())
        });
        self.record_result(pipeline, tasks, &found);
        self.remember(redo);
        Ok(found)
    }

    /// The first rows in an order. Each task sends its own, and the driver picks among those.
    pub(super) fn gather_best(
        &mut self,
        input: Pipeline,
        cut: Cut,
        taker: &Physical,
    ) -> Result<Vec<Batch>> {
        let mut pipeline = operators::pipeline(taker, vec![input], &self.context)?;
        let (memory, all) = (
            self.context.memory.clone(),
            Vec::from_iter(0..pipeline.partitions),
        );
        let outcomes = self.run_tasks(&pipeline, &all, |_, batches| {
            let mut reservation = memory.reserve("keep the first rows");
            Ok((reservation.hold_all(batches)?, reservation))
        })?;
        let (parts, tasks): (Vec<_>, Vec<_>) = outcomes.into_iter().unzip();
        let mut best = Pipeline::new(parts.len(), move |index| Ok(stream(parts[index].0.clone())));
        if best.partitions != 1 {
            best = operators::pipeline(taker, vec![best.coalesce(1)], &self.context)?;
        }
        let best = best.then(move |batches, _| Ok(operators::skip(batches, cut.offset)));
        let best = operators::project_taken(taker, best);
        let mut reservation = memory.reserve("collect the rows");
        let found = (best.open)(0)?.map(|batch| reservation.hold(batch?));
        let found = found.collect::<Result<Vec<_>>>()?;
        self.record_on_driver(taker, &mut pipeline.outline, &found);
        self.record_storing(pipeline.outline.top, unclaimed_micros(&tasks));
        let redo = self.redo(&pipeline);
        self.record_result(pipeline, tasks, &found);
        self.remember(redo);
        Ok(found)
    }

    /// Puts on top of a last stage an operator whose rows the driver has worked out.
    fn record_on_driver(
        &mut self,
        operator: &Physical,
        outline: &mut StageOutline,
        given: &[Batch],
    ) {
        if let Some(recorder) = &mut self.recorder {
            let (gauge, mut rows) = (
                Gauge::new(
                    Shape::of_columns(&operator.output),
                    self.settings.semantics.zone,
                ),
                0,
            );
            for batch in given {
                gauge.first.offer(0, rows, batch);
                rows += batch.rows as u64;
            }
            let node = describe(operator, Vec::from_iter(outline.top));
            recorder.add_node(outline, PlanNode { rows, ..node }, Some(gauge));
        }
    }

    /// Also gives the time that the tasks spent above their top node.
    fn held(
        &mut self,
        input: Pipeline,
        purpose: &'static str,
    ) -> Result<(Pipeline, Vec<Batch>, u64)> {
        let (top, memory) = (input.outline.top, self.context.memory.clone());
        let all = Vec::from_iter(0..input.partitions);
        let outcomes = self.run_tasks(&input, &all, |_, batches| {
            let mut reservation = memory.reserve(purpose);
            Ok((reservation.hold_all(batches)?, reservation))
        })?;
        let (parts, tasks): (Vec<_>, Vec<_>) = outcomes.into_iter().unzip();
        let micros = unclaimed_micros(&tasks);
        let batches = parts.iter().filter_map(|(rows, _)| rows.clone()).collect();
        let mut held = Pipeline::new(parts.len(), move |index| {
            Ok(Meter::reading(stream(parts[index].0.clone()), false))
        });
        held.outline = StageOutline::reading(self.record_stage(input, tasks), top);
        Ok((held, batches, micros))
    }

    fn record_result(&mut self, pipeline: Pipeline, tasks: Vec<Measured>, result: &[Batch]) {
        if let Some(recording) = self.recording() {
            recording.has_collected = true;
            let size = |batch: &Batch| match pipeline.is_pickled {
                true => rdd::groups(batch).map(|(_, pickle)| pickle.len()).sum(),
                false => held_size(batch),
            };
            let bytes = result.iter().map(|batch| size(batch) as u64).sum();
            self.record_metric(pipeline.outline.top, "result size", bytes, Unit::Bytes);
        }
        self.record_stage(pipeline, tasks);
    }

    /// Whether a replay with another partition count would change this exchange's.
    fn follows_partition_count(&self, exchange: &Physical) -> bool {
        let is_asked_for = matches!(
            exchange.operator,
            Operator::Exchange {
                cause: ShuffleCause::RepartitionByNumber,
                ..
            }
        );
        let follows = match exchange.partitioning {
            Partitioning::Hash { partitions, .. }
            | Partitioning::Range { partitions, .. }
            | Partitioning::RoundRobin(partitions) => {
                is_asked_for || partitions == self.settings.shuffle_partitions
            }
            _ => is_asked_for,
        };
        // The plan of a cache was made under settings of its own, which a replay leaves alone.
        follows && self.run.own_settings.is_none()
    }
}
