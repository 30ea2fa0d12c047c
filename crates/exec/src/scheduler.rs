//! The scheduler. It walks the plan from the leaves up, and runs a stage wherever it meets an
//! `Exchange`, so each stage is laid out knowing the real size of what it reads.

use std::ops::Range;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};

use kindling_functions::{Batch, Batches};
use kindling_host::Host;
use kindling_plan::physical::{Detail, Operator, Physical, PhysicalPlan, ShuffleCause};
use kindling_plan::{Settings, Sink};
use kindling_protocol::trace::{self, PlanNode, Task};
use kindling_protocol::{Error, Result};
use rayon::prelude::*;

use crate::memory::Memory;
use crate::operators;
use crate::pipeline::{Pipeline, stream};
use crate::recorder::{Recorder, Recording, StageOutline};
use crate::shuffle::{self, Shuffle};

/// One run of one plan.
pub struct Job<'a> {
    plan: &'a PhysicalPlan,
    settings: &'a Settings,
    host: Arc<dyn Host>,
    memory: Arc<Memory>,
    started_micros: u64,
    recorder: Option<Recorder>,
}

impl<'a> Job<'a> {
    pub fn new(
        plan: &'a PhysicalPlan,
        settings: &'a Settings,
        host: Arc<dyn Host>,
        memory: Arc<Memory>,
    ) -> Self {
        Self {
            plan,
            settings,
            started_micros: host.elapsed_micros(),
            host,
            memory,
            recorder: None,
        }
    }

    /// Has the job measure itself, for [`Job::into_recording`].
    pub fn recorded(self) -> Self {
        Self {
            recorder: Some(Recorder::default()),
            ..self
        }
    }

    pub fn into_recording(self) -> Option<Recording> {
        self.recorder.map(Recorder::finish)
    }

    /// All the rows, in the order of their partitions.
    pub fn collect(&mut self) -> Result<Vec<Batch>> {
        let root = &self.plan.root;
        let pipeline = match (&root.operator, root.children.as_slice()) {
            (Operator::CollectLimit(count), [input]) => {
                return self.collect_first(*count, root, input);
            }
            _ => self.build(root)?,
        };
        let memory = self.memory.clone();
        let (parts, _) = self.run_stage(pipeline, |_, batches| {
            let mut reservation = memory.reserve("collect the rows");
            let held = batches
                .map(|batch| reservation.hold(batch?))
                .collect::<Result<Vec<_>>>()?;
            Ok((held, reservation))
        })?;
        Ok(parts.into_iter().flat_map(|(batches, _)| batches).collect())
    }

    /// Hands every partition to the sink. Committing is left to the caller.
    pub fn write(&mut self, sink: &dyn Sink) -> Result<()> {
        let mut pipeline = self.build(&self.plan.root)?;
        if pipeline.partitions == 0 {
            // One empty file still records the schema.
            pipeline = pipeline.coalesce(1);
        }
        self.run_stage(pipeline, |partition, batches| {
            sink.write(partition, batches)
        })
        .map(drop)
    }

    /// How many partitions the result has. Earlier stages run, since their sizes may decide it.
    pub fn partition_count(&mut self) -> Result<usize> {
        Ok(self.build(&self.plan.root)?.partitions)
    }

    /// The first rows. Like Spark, it tries one partition, then four times as many each round.
    fn collect_first(
        &mut self,
        count: usize,
        limit: &Physical,
        input: &Physical,
    ) -> Result<Vec<Batch>> {
        let pipeline = self.build(input)?;
        let mut reservation = self.memory.reserve("collect the rows");
        let (mut found, mut tasks, mut missing) = (Vec::new(), Vec::new(), count);
        while missing > 0 && tasks.len() < pipeline.partitions {
            let round = tasks.len()
                ..pipeline
                    .partitions
                    .min(tasks.len() * 5)
                    .max(tasks.len() + 1);
            let take = |_, batches| {
                self.memory
                    .reserve("collect the rows")
                    .hold_all(operators::limit(batches, missing))
            };
            for (batch, task) in self.run_tasks(&pipeline, round, take)? {
                tasks.push(task);
                if let Some(batch) = batch.map(|batch| batch.slice(0, missing)) {
                    missing -= batch.rows;
                    found.push(reservation.hold(batch)?);
                }
            }
        }
        let mut outline = pipeline.outline;
        let below = top(&outline);
        self.record_node(
            &mut outline,
            || describe(limit, below),
            (count - missing) as u64,
        );
        self.record_stage(outline, tasks);
        Ok(found)
    }

    /// The pipeline that gives `node`'s rows. Any stage below it has run by the time it returns.
    fn build(&mut self, node: &Physical) -> Result<Pipeline> {
        let mut inputs = Vec::with_capacity(node.children.len());
        for child in &node.children {
            inputs.push(self.build(child)?);
        }
        self.add_operator(node, inputs)
    }

    fn add_operator(&mut self, node: &Physical, mut inputs: Vec<Pipeline>) -> Result<Pipeline> {
        let below: Vec<_> = inputs
            .iter()
            .flat_map(|input| top(&input.outline))
            .collect();
        let mut only_input = || {
            inputs
                .pop()
                .ok_or_else(|| Error::bug(format!("{} has no input", node.name())))
        };
        let pipeline = match &node.operator {
            Operator::Exchange { cause, .. } => return self.exchange(node, *cause, only_input()?),
            // These two keep the first rows of each partition, then the first of those.
            Operator::TakeOrdered { .. } | Operator::CollectLimit(_) => {
                let mut first = operators::pipeline(node, vec![only_input()?], &self.memory)?;
                if first.partitions != 1 {
                    first = operators::pipeline(node, vec![self.gather(first)?], &self.memory)?;
                }
                operators::project_taken(node, first)
            }
            _ => operators::pipeline(node, inputs, &self.memory)?,
        };
        Ok(self.watched(pipeline, || describe(node, below)))
    }

    /// Runs the stage that ends in this `Exchange`, and starts the one that reads it.
    fn exchange(
        &mut self,
        node: &Physical,
        cause: ShuffleCause,
        input: Pipeline,
    ) -> Result<Pipeline> {
        let below = top(&input.outline);
        let input = self.watched(input, || describe(node, below));
        let exchange = top(&input.outline);
        let memory = self.memory.clone();
        let (outputs, stage) = self.run_stage(input, |task, batches| {
            shuffle::write(node, task, batches, &memory)
        })?;
        let shuffle = Arc::new(Shuffle::new(node, outputs)?);

        let may_coalesce = self.plan.adaptive
            && self.settings.coalesce_partitions
            && cause != ShuffleCause::RepartitionByNumber;
        let (rows, bytes) = shuffle.sizes();
        let starts = if may_coalesce {
            shuffle::coalesce(&bytes, self.settings)
        } else {
            (0..bytes.len()).collect()
        };
        let (before, after) = (bytes.len(), starts.len());
        if let (Some(recorder), &[node]) = (&mut self.recorder, exchange.as_slice()) {
            recorder.add_shuffle(trace::Shuffle {
                node,
                rows,
                bytes,
                read_starts: starts.clone(),
            });
        }
        let mut reader = Pipeline::new(after, move |task| {
            Ok(shuffle.read(starts[task]..starts.get(task + 1).copied().unwrap_or(before)))
        });
        reader.outline = StageOutline {
            top: exchange.first().copied(),
            nodes: Vec::new(),
            parents: vec![stage],
        };
        if after == before {
            return Ok(reader);
        }
        Ok(self.watched(reader, || PlanNode {
            name: "AQEShuffleRead".to_string(),
            summary: format!("{before} partitions read as {after}"),
            description: "AQEShuffleRead coalesced".to_string(),
            ..describe(node, exchange)
        }))
    }

    /// Brings the few rows of every partition into one, as Spark does on the driver.
    fn gather(&mut self, input: Pipeline) -> Result<Pipeline> {
        let memory = self.memory.clone();
        let (parts, stage) = self.run_stage(input, |_, batches| {
            let mut reservation = memory.reserve("keep the first rows");
            Ok((reservation.hold_all(batches)?, reservation))
        })?;
        let mut gathered =
            Pipeline::new(parts.len(), move |index| Ok(stream(parts[index].0.clone()))).coalesce(1);
        gathered.outline.parents.push(stage);
        Ok(gathered)
    }

    /// Runs a task for every partition, and gives their results and the stage's id.
    fn run_stage<T: Send>(
        &mut self,
        pipeline: Pipeline,
        work: impl Fn(usize, Batches) -> Result<T> + Sync,
    ) -> Result<(Vec<T>, usize)> {
        let (results, tasks) = self
            .run_tasks(&pipeline, 0..pipeline.partitions, work)?
            .into_iter()
            .unzip();
        Ok((results, self.record_stage(pipeline.outline, tasks)))
    }

    fn run_tasks<T: Send>(
        &self,
        Pipeline { open, .. }: &Pipeline,
        partitions: Range<usize>,
        work: impl Fn(usize, Batches) -> Result<T> + Sync,
    ) -> Result<Vec<(T, Task)>> {
        let now = || {
            self.host
                .elapsed_micros()
                .saturating_sub(self.started_micros)
        };
        let failed = AtomicBool::new(false);
        let run = |partition: usize| {
            self.host.check_cancelled()?;
            let (start_micros, rows) = (now(), Arc::default());
            let result = work(partition, counted(open(partition)?, &rows, &self.host))?;
            let thread = rayon::current_thread_index().unwrap_or(0);
            Ok((
                result,
                Task {
                    partition,
                    thread,
                    start_micros,
                    end_micros: now(),
                    rows: rows.load(Ordering::Relaxed),
                },
            ))
        };
        // After one failure no new task starts. Of those that failed, the first is reported.
        let unless_failed = |partition| {
            (!failed.load(Ordering::Relaxed))
                .then(|| run(partition).inspect_err(|_| failed.store(true, Ordering::Relaxed)))
        };
        let outcomes: Vec<_> = partitions
            .into_par_iter()
            .with_max_len(1)
            .filter_map(unless_failed)
            .collect();
        outcomes.into_iter().collect()
    }

    /// Makes a pipeline's top operator count its rows, and stop when the user asks.
    fn watched(&mut self, mut pipeline: Pipeline, node: impl FnOnce() -> PlanNode) -> Pipeline {
        let (rows, host) = (
            self.record_node(&mut pipeline.outline, node, 0),
            self.host.clone(),
        );
        pipeline.then(move |batches, _| Ok(counted(batches, &rows, &host)))
    }

    fn record_node(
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

    fn record_stage(&mut self, outline: StageOutline, tasks: Vec<Task>) -> usize {
        self.recorder
            .as_mut()
            .map_or(0, |recorder| recorder.add_stage(outline, tasks))
    }
}

fn counted(batches: Batches, rows: &Arc<AtomicU64>, host: &Arc<dyn Host>) -> Batches {
    let (rows, host) = (rows.clone(), host.clone());
    Box::new(batches.map(move |batch| {
        host.check_cancelled()?;
        batch.inspect(|batch| _ = rows.fetch_add(batch.rows as u64, Ordering::Relaxed))
    }))
}

fn top(outline: &StageOutline) -> Vec<usize> {
    outline.top.into_iter().collect()
}

fn describe(node: &Physical, children: Vec<usize>) -> PlanNode {
    PlanNode {
        name: node.name(),
        summary: node.summary(),
        description: node.describe(Detail::Simple),
        children,
        stage: 0,
        rows: 0,
        origin: node.origin.clone(),
    }
}
