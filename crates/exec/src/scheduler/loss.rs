//! Losing an executor: what it held is dropped, and computed again from its lineage.

use std::collections::{BTreeMap, BTreeSet, HashSet};
use std::sync::Arc;

use kindling_functions::Batches;
use kindling_protocol::trace::Loss;
use kindling_protocol::{Error, Exception, Result};

use super::Job;
use super::tasks::unclaimed_micros;
use crate::operators;
use crate::pipeline::{Pipeline, drain};
use crate::recorder::{Executors, Need};
use crate::shuffle::Shuffle;

/// The stages that could run again, by their ids. Those whose rows the driver holds are left out.
pub(super) type Lineage = BTreeMap<usize, Redo>;

/// How to run a stage again.
pub(super) struct Redo {
    pipeline: Pipeline,
    partitions: Vec<usize>,
    leaves: Leaves,
    work: Box<dyn Fn(usize, Batches) -> Result<()> + Send + Sync>,
}

/// What a stage's tasks leave on their executors.
enum Leaves {
    Nothing,
    Shuffle(Arc<Shuffle>),
    Blocks,
}

impl Job<'_> {
    /// Runs an action of a replay, drops what an executor then holds, and runs the action again.
    /// The recording is of this second run alone.
    pub fn recover(
        &mut self,
        executor: usize,
        action: impl FnOnce(&mut Self) -> Result<()>,
    ) -> Result<()> {
        let executors = Executors::for_cores(self.settings.default_parallelism);
        if executor >= executors.count {
            let last = executors.count - 1;
            let message = format!("There is no executor {executor}: they go from 0 to {last}.");
            return Err(Error::plain(Exception::IllegalArgumentException, message));
        }
        // It computes all that it reads, so that all of that can be lost.
        self.reuse.find_nothing();
        self.lineage = Some(Lineage::new());
        action(self)?;
        let mut stages = self.lineage.take().unwrap_or_default();
        let loss = self.lose(executor, executors, &mut stages);
        if let Some(recorder) = &mut self.recorder {
            recorder.start_over(self.context.host.elapsed_micros());
            recorder.recording.executors.lost = Some(executor);
            recorder.recording.loss = Some(loss);
        }
        needed(&stages)
            .into_iter()
            .try_for_each(|id| self.run_again(id, &stages[&id]))
    }

    /// Leaves each stage that wrote a shuffle or a cache with just the partitions that it lost.
    fn lose(&self, executor: usize, executors: Executors, stages: &mut Lineage) -> Loss {
        let is_lost = |partition: usize| executors.of(partition) == executor;
        let mut loss = Loss {
            executor,
            ..Loss::default()
        };
        for stage in stages.values_mut() {
            if !matches!(stage.leaves, Leaves::Nothing) {
                stage.partitions.retain(|partition| is_lost(*partition));
            }
            if let Leaves::Shuffle(shuffle) = &stage.leaves {
                shuffle.lose(&stage.partitions);
                loss.map_outputs += stage.partitions.len();
                loss.kept_map_outputs += stage.pipeline.partitions - stage.partitions.len();
            }
        }
        for blocks in self.reuse.own_blocks() {
            loss.blocks += blocks.lose(is_lost);
            loss.kept_blocks += blocks.size().0;
        }
        loss
    }

    fn run_again(&mut self, id: usize, stage: &Redo) -> Result<()> {
        let outcomes = self.run_tasks(&stage.pipeline, &stage.partitions, &stage.work)?;
        let tasks: Vec<_> = outcomes.into_iter().map(|((), task)| task).collect();
        if matches!(stage.leaves, Leaves::Shuffle(_)) {
            self.record_storing(stage.pipeline.outline.top, unclaimed_micros(&tasks));
        }
        if let Some(recorder) = &mut self.recorder {
            recorder.set_tasks(id, tasks.into_iter().map(|own| own.task).collect());
        }
        Ok(())
    }

    /// `None` unless an executor is to be lost. The stage would run whole, and keep no rows.
    pub(super) fn redo(&self, stage: &Pipeline) -> Option<Redo> {
        (self.lineage.is_some() && self.recorder.is_some()).then(|| Redo {
            pipeline: Pipeline {
                open: stage.open.clone(),
                outline: stage.outline.clone(),
                ..*stage
            },
            partitions: (0..stage.partitions).collect(),
            leaves: Leaves::Nothing,
            work: Box::new(|_, batches| drain(batches)),
        })
    }

    /// Keeps the means to run again the stage that has just been recorded.
    pub(super) fn remember(&mut self, redo: Option<Redo>) {
        let last = (self.recording()).and_then(|recording| recording.stages.len().checked_sub(1));
        if let Some(stages) = &mut self.lineage {
            stages.extend(last.zip(redo));
        }
    }
}

impl Redo {
    pub fn only(self, partitions: &[usize]) -> Self {
        Self {
            partitions: partitions.to_vec(),
            ..self
        }
    }

    pub fn caching(self) -> Self {
        Self {
            leaves: Leaves::Blocks,
            ..self
        }
    }

    pub fn limited(self, rows: usize) -> Self {
        Self {
            work: Box::new(move |_, batches| drain(operators::limit(batches, rows))),
            ..self
        }
    }

    /// `restore` puts a map task's output back in the shuffle.
    pub fn writing(
        &mut self,
        shuffle: &Arc<Shuffle>,
        restore: impl Fn(usize, Batches) -> Result<()> + Send + Sync + 'static,
    ) {
        (self.leaves, self.work) = (Leaves::Shuffle(shuffle.clone()), Box::new(restore));
    }
}

/// The last stage, and those whose missing output it needs. As in Spark, the search goes no
/// further back than a shuffle or a cache that is whole.
fn needed(stages: &Lineage) -> BTreeSet<usize> {
    let last = stages.keys().next_back().map(|id| Need::Stage(*id));
    let mut pending = Vec::from_iter(&last);
    let (mut needed, mut caches) = (BTreeSet::new(), HashSet::new());
    while let Some(need) = pending.pop() {
        match need {
            Need::Stage(id) => {
                let stage = stages.get(id).filter(|stage| !stage.partitions.is_empty());
                if let Some(stage) = stage.filter(|_| needed.insert(*id)) {
                    pending.extend(&stage.pipeline.outline.needs);
                }
            }
            Need::Cached(blocks, below) => {
                if caches.insert(blocks.id) && !blocks.are_all_kept() {
                    pending.extend(below.iter());
                }
            }
        }
    }
    needed
}
