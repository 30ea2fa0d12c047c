//! Scheduling an RDD: its narrow dependencies make one pipeline, and each shuffle ends a stage.

use std::sync::Arc;

use kindling_functions::Batch;
use kindling_plan::physical::PhysicalPlan;
use kindling_protocol::trace::{self, PlanNode};
use kindling_protocol::{Error, Exception, Layout, Pairing, Pickle, Placing, Result};

use super::Job;
use crate::lock;
use crate::pipeline::{Pipeline, stream};
use crate::python::Work;
use crate::rdd::{Blocks, FrameRows, Rdd, Shuffled, Source, schema_of};
use crate::recorder::{Shape, StageOutline};
use crate::shuffle::{self, Addressing, Shuffle};

/// Spark's name for the RDD whose tasks write a shuffle.
const MAP_SIDE: &str = "PairwiseRDD";

/// A pipeline, and the nodes of the trace that its next operator reads.
type Fed = (Pipeline, Vec<usize>);

impl Job<'_> {
    /// The batches of these partitions in their order, or else of all.
    pub fn collect_rdd(&mut self, rdd: &Arc<Rdd>, chosen: Option<&[usize]>) -> Result<Vec<Batch>> {
        let partitions = chosen.map_or_else(|| (0..rdd.partitions).collect(), <[_]>::to_vec);
        if let Some(missing) = partitions.iter().find(|index| **index >= rdd.partitions) {
            let count = rdd.partitions;
            let message = format!("There is no partition {missing}: the RDD has {count}.");
            return Err(Error::plain(Exception::IllegalArgumentException, message));
        }
        self.reuse.adjusts_rdds = rdd.is_adjustable(chosen);
        let pipeline = self.rdd_pipeline(rdd)?;
        self.gather(pipeline, &partitions)
    }

    /// Runs all but the last stage of a DataFrame, which decides its partitions.
    pub fn rows_for_rdd(&mut self, plan: &PhysicalPlan) -> Result<FrameRows> {
        let pipeline = self.pipeline(plan)?;
        let kept = self.has_run_tasks.then(|| pipeline.open.clone());
        // If nothing ran, there is nothing to trace.
        self.recorder.take_if(|_| kept.is_none());
        let partitions = pipeline.partitions;
        self.record_stage(pipeline, Vec::new());
        Ok(FrameRows {
            plan: Box::new(plan.clone()),
            partitions,
            kept,
        })
    }

    /// The pipeline that gives an RDD's elements. Any stage below it has run by the time it returns.
    pub(super) fn rdd_pipeline(&mut self, rdd: &Arc<Rdd>) -> Result<Pipeline> {
        let blocks = self.blocks_of(rdd);
        let (mut pipeline, below, manner) = match &blocks {
            None => {
                let (pipeline, below) = self.computed(rdd)?;
                (pipeline, below, "")
            }
            Some(blocks) => self.persisted(rdd, blocks)?,
        };
        pipeline.is_pickled = !matches!(rdd.layout, Layout::Rows(_));
        Ok(self.watched_as(pipeline, || {
            let summary = format!("{}{manner}", rdd.label.summary);
            let node = PlanNode {
                source: blocks.map(|_| rdd.cache_name()),
                ..describe(rdd, &rdd.label.name, summary, below)
            };
            (node, shape(rdd))
        }))
    }

    /// Also gives the words that its summary ends with.
    fn persisted(
        &mut self,
        rdd: &Arc<Rdd>,
        blocks: &Arc<Blocks>,
    ) -> Result<(Pipeline, Vec<usize>, &'static str)> {
        let mut below = Vec::new();
        let (pipeline, _) = self.kept(blocks, |job| {
            let pipeline;
            (pipeline, below) = job.computed(rdd)?;
            Ok(pipeline)
        })?;
        let manner = match self.reuse.has_found(blocks.id) {
            true => ", read from the cache",
            false => ", cached",
        };
        Ok((pipeline, below, manner))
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
                // A replay's partition count is for the RDDs that Python made, and not for these.
                let adjusts = std::mem::take(&mut self.reuse.adjusts_rdds);
                let pipeline = self.pipeline(&rows.plan)?;
                self.reuse.adjusts_rdds = adjusts;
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
            details: serde_json::json!(self.reuse.addressing.get(&rdd.id)),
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
        let earlier = lock(&shuffled.written)
            .clone()
            .filter(|_| self.reuse.may_find(rdd.id));
        let (shuffle, outline) = match (self.reuse.shuffles.get(&rdd.id).cloned(), earlier) {
            (Some(written), _) => written,
            (None, Some(shuffle)) => {
                let mut outline = StageOutline::default();
                self.reuse.note_found(rdd.id);
                self.record_skipped(&mut outline, || map_stage_names(parent), parent.partitions);
                (shuffle, outline)
            }
            (None, None) => {
                let written = self.write_shuffle(rdd, shuffled.placing, parent)?;
                if !self.reuse.is_replay() {
                    *lock(&shuffled.written) = Some(written.0.clone());
                }
                self.reuse.shuffles.insert(rdd.id, written.clone());
                written
            }
        };
        let below = Vec::from_iter(outline.top);
        let reader = Pipeline::new(rdd.partitions, move |index| {
            Ok(shuffle.read_partition(index))
        });
        Ok((Pipeline { outline, ..reader }, below))
    }

    fn write_shuffle(
        &mut self,
        rdd: &Rdd,
        placing: Placing,
        parent: &Arc<Rdd>,
    ) -> Result<(Arc<Shuffle>, StageOutline)> {
        let partitions = rdd.partitions;
        if placing != Placing::Dealt {
            let tallies = placing == Placing::Hash && self.recorder.is_some();
            let addressing = Addressing {
                partitions,
                tallies,
            };
            self.reuse.addressing.insert(parent.id, addressing);
        }
        let input = self.rdd_pipeline(parent)?;
        let below = Vec::from_iter(input.outline.top);
        let input = self.watched_as(input, || {
            let summary = format!("{} into {partitions}", rdd.label.summary);
            (describe(rdd, MAP_SIDE, summary, below), shape(parent))
        });
        let (memory, mut redo) = (self.context.memory.clone(), self.redo(&input));
        let write = move |task, batches| shuffle::write_groups(task, batches, partitions, &memory);
        let (mut outputs, outline) = self.map_stage(input, &write)?;
        let keys = shuffle::tallied_keys(&mut outputs);
        let shuffle = Arc::new(Shuffle::of_groups(outputs, partitions)?);
        let is_adjustable = self.reuse.adjusts_rdds && placing != Placing::Range;
        if let (Some(recording), Some(node)) = (self.recording(), outline.top) {
            recording.shuffles.push(trace::Shuffle {
                node,
                read_starts: (0..partitions).collect(),
                is_adjustable,
                ..shuffle.traced(keys)
            });
        }
        if let Some(redo) = &mut redo {
            let written = shuffle.clone();
            redo.writing(&shuffle, move |task, batches| {
                write(task, batches).map(|output| written.restore(task, output))
            });
        }
        self.remember(redo);
        Ok((shuffle, outline))
    }
}

/// The RDDs of the stage that ends in a shuffle of `last`, from the source up.
fn map_stage_names(last: &Arc<Rdd>) -> Vec<String> {
    const MOST: usize = 20;
    let parent = |rdd: &Arc<Rdd>| match rdd.lineage() {
        (source, _) if matches!(*source, Source::Shuffle(_)) => None,
        (_, parents) => parents.first().cloned(),
    };
    let lineage = std::iter::successors(Some(last.clone()), parent).take(MOST);
    let mut names = vec![MAP_SIDE.to_string()];
    names.extend(lineage.map(|rdd| rdd.label.name.clone()));
    names.reverse();
    names
}

fn shape(rdd: &Rdd) -> Shape {
    match &rdd.layout {
        Layout::Rows(schema) => Shape::of_schema(schema),
        _ => Shape::Pickled(rdd.label.coding.clone()),
    }
}

fn describe(rdd: &Rdd, name: &str, summary: String, children: Vec<usize>) -> PlanNode {
    PlanNode {
        name: name.to_string(),
        description: format!("{name} {summary}"),
        summary,
        children,
        origin: rdd.label.origin.clone(),
        lines: rdd.label.lines.clone(),
        ..PlanNode::default()
    }
}
