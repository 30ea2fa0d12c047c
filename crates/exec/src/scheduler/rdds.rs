//! Scheduling an RDD: its narrow dependencies make one pipeline, and each shuffle ends a stage.

use std::sync::Arc;

use kindling_functions::Batch;
use kindling_plan::physical::PhysicalPlan;
use kindling_protocol::trace::{self, PlanNode};
use kindling_protocol::{Error, Exception, Layout, Pairing, Pickle, Result};

use super::Job;
use crate::lock;
use crate::pipeline::{Pipeline, stream};
use crate::python::Work;
use crate::rdd::{FrameRows, Rdd, Shuffled, Source, schema_of};
use crate::recorder::StageOutline;
use crate::shuffle::{self, Shuffle};

/// A pipeline, and the nodes of the trace that its next operator reads.
type Fed = (Pipeline, Vec<usize>);

impl Job<'_> {
    /// The batches of these partitions, in their order.
    pub fn collect_rdd(&mut self, rdd: &Arc<Rdd>, partitions: &[usize]) -> Result<Vec<Batch>> {
        if let Some(missing) = partitions.iter().find(|index| **index >= rdd.partitions) {
            let count = rdd.partitions;
            let message = format!("There is no partition {missing}: the RDD has {count}.");
            return Err(Error::plain(Exception::IllegalArgumentException, message));
        }
        let pipeline = self.rdd_pipeline(rdd)?;
        self.gather(pipeline, partitions)
    }

    /// Runs all but the last stage of a DataFrame, which decides its partitions.
    pub fn rows_for_rdd(&mut self, plan: &PhysicalPlan) -> Result<FrameRows> {
        let pipeline = self.pipeline(plan)?;
        let kept = self.has_run_tasks.then(|| pipeline.open.clone());
        // If nothing ran, there is nothing to trace.
        self.recorder.take_if(|_| kept.is_none());
        self.record_stage(pipeline.outline, Vec::new());
        Ok(FrameRows {
            plan: Box::new(plan.clone()),
            partitions: pipeline.partitions,
            kept,
        })
    }

    /// The pipeline that gives an RDD's elements. Any stage below it has run by the time it returns.
    pub(super) fn rdd_pipeline(&mut self, rdd: &Arc<Rdd>) -> Result<Pipeline> {
        let mut summary = rdd.label.summary.clone();
        let (mut pipeline, below) = match rdd.blocks() {
            None => self.computed(rdd)?,
            Some(blocks) => {
                // A lineage that forks and meets again is walked once, or it could take for ever.
                let known = self.persisted.get(&Arc::as_ptr(rdd).addr()).cloned();
                let (open, outline, below) = match known {
                    Some(open) => (Some(open), StageOutline::default(), Vec::new()),
                    None if blocks.are_all_kept() => (None, StageOutline::default(), Vec::new()),
                    None => {
                        let (computed, below) = self.computed(rdd)?;
                        self.persisted
                            .insert(Arc::as_ptr(rdd).addr(), computed.open.clone());
                        (Some(computed.open), computed.outline, below)
                    }
                };
                summary += if open.is_some() {
                    ", cached"
                } else {
                    ", read from the cache"
                };
                let lost = || Error::bug("a cached partition was lost");
                let cached = Pipeline::new(rdd.partitions, move |partition| {
                    blocks.read(partition, || open.as_ref().ok_or_else(lost)?(partition))
                });
                (Pipeline { outline, ..cached }, below)
            }
        };
        pipeline.is_pickled = !matches!(rdd.layout, Layout::Rows(_));
        Ok(self.watched(pipeline, || describe(rdd, &rdd.label.name, summary, below)))
    }

    fn computed(&mut self, rdd: &Arc<Rdd>) -> Result<Fed> {
        let (source, parents) = rdd.lineage();
        if let (Source::Shuffle(shuffled), [parent]) = (&*source, parents.as_slice()) {
            return self.shuffled(rdd, shuffled, parent);
        }
        let mut inputs = Vec::new();
        for parent in &parents {
            inputs.push(self.rdd_pipeline(parent)?);
        }
        let below = inputs
            .iter()
            .filter_map(|input| input.outline.top)
            .collect();
        let pipeline = match &*source {
            Source::Collection(batches) => {
                let batches = batches.clone();
                Pipeline::new(batches.len(), move |index| {
                    Ok(stream(batches.get(index).cloned().transpose()?))
                })
            }
            Source::Scan(scan) => {
                let scan = scan.clone();
                Pipeline::new(rdd.partitions, move |partition| scan.read(partition))
            }
            Source::Frame(FrameRows {
                kept: Some(open), ..
            }) => {
                let open = open.clone();
                Pipeline::new(rdd.partitions, move |partition| open(partition))
            }
            Source::Frame(rows) => {
                let pipeline = self.pipeline(&rows.plan)?;
                let below = Vec::from_iter(pipeline.outline.top);
                return Ok((pipeline, below));
            }
            Source::Python { function, pairing } => {
                self.through_python(rdd, &parents, inputs, function, *pairing)
            }
            Source::Union { aligned: true } => Pipeline::zip(inputs),
            Source::Union { aligned: false } => Pipeline::union(inputs),
            Source::Coalesce(partitions) => Pipeline::union(inputs).coalesce(*partitions),
            Source::Shuffle(_) => return Err(Error::bug("a shuffle has one parent")),
        };
        Ok((
            Pipeline {
                partitions: rdd.partitions,
                ..pipeline
            },
            below,
        ))
    }

    fn through_python(
        &mut self,
        rdd: &Rdd,
        parents: &[Arc<Rdd>],
        inputs: Vec<Pipeline>,
        function: &Pickle,
        pairing: Pairing,
    ) -> Pipeline {
        let work = Arc::new(Work {
            runner: "rdd",
            functions: vec![function.clone()],
            details: serde_json::Value::Null,
            inputs: parents
                .iter()
                .map(|parent| schema_of(&parent.layout))
                .collect(),
            output: schema_of(&rdd.layout),
        });
        self.calls_python = true;
        let workers = self.context.workers.clone();
        let (mut outline, mut sides) = (StageOutline::default(), Vec::new());
        for input in inputs {
            outline.absorb(input.outline);
            sides.push((input.open, input.partitions));
        }
        let pipeline = Pipeline::new(rdd.partitions, move |partition| {
            let (mut inputs, mut rest) = (Vec::new(), partition);
            for (open, count) in sides.iter().rev() {
                inputs.insert(0, open(rest % count)?);
                if pairing == Pairing::Cartesian {
                    rest /= count;
                }
            }
            Ok(workers.run(&work, partition, inputs))
        });
        Pipeline {
            outline,
            ..pipeline
        }
    }

    fn shuffled(&mut self, rdd: &Rdd, shuffled: &Shuffled, parent: &Arc<Rdd>) -> Result<Fed> {
        let earlier = lock(&shuffled.written).clone();
        let (shuffle, outline) = match earlier {
            Some(shuffle) => (shuffle, StageOutline::default()),
            None => self.write_shuffle(rdd, parent)?,
        };
        *lock(&shuffled.written) = Some(shuffle.clone());
        let below = Vec::from_iter(outline.top);
        let reader = Pipeline::new(rdd.partitions, move |index| {
            Ok(shuffle.read_partition(index))
        });
        Ok((Pipeline { outline, ..reader }, below))
    }

    fn write_shuffle(
        &mut self,
        rdd: &Rdd,
        parent: &Arc<Rdd>,
    ) -> Result<(Arc<Shuffle>, StageOutline)> {
        let (input, partitions) = (self.rdd_pipeline(parent)?, rdd.partitions);
        let below = Vec::from_iter(input.outline.top);
        let summary = format!("{} into {partitions}", rdd.label.summary);
        let input = self.watched(input, || describe(rdd, "PairwiseRDD", summary, below));
        let (top, memory) = (input.outline.top, self.context.memory.clone());
        let (outputs, stage) = self.run_stage(input, |task, batches| {
            shuffle::write_groups(task, batches, partitions, &memory)
        })?;
        let shuffle = Shuffle::of_groups(outputs, partitions)?;
        if let (Some(recorder), Some(node)) = (&mut self.recorder, top) {
            recorder.add_shuffle(trace::Shuffle {
                node,
                rows: shuffle.sizes.rows.clone(),
                bytes: shuffle.sizes.stored.clone(),
                read_starts: (0..partitions).collect(),
                ..trace::Shuffle::default()
            });
        }
        Ok((Arc::new(shuffle), StageOutline::reading(stage, top)))
    }
}

fn describe(rdd: &Rdd, name: &str, summary: String, children: Vec<usize>) -> PlanNode {
    PlanNode {
        name: name.to_string(),
        description: format!("{name} {summary}"),
        summary,
        children,
        origin: rdd.label.origin.clone(),
        ..PlanNode::default()
    }
}
