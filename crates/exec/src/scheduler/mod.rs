//! The scheduler. It walks the plan from the leaves up, and runs a stage wherever it meets an
//! exchange, so each stage is laid out knowing the real size of what it reads.

mod adaptations;
mod caches;
mod exchanges;
mod joins;
mod kept;
mod loss;
mod plans;
mod rdds;
mod recording;
mod recursion;
mod stages;
mod subqueries;
mod tasks;

use std::sync::Arc;

use kindling_functions::Batch;
use kindling_host::Host;
use kindling_plan::physical::{
    JoinMethod, Operator, Partitioning, Physical, PhysicalPlan, ReadManner,
};
use kindling_plan::{Contents, Settings, Sink};
use kindling_protocol::Result;
use kindling_protocol::trace::Unit;

use crate::cache::CacheScan;
use crate::memory::Memory;
use crate::operators::{self, Context, Join};
use crate::pipeline::Pipeline;
use crate::python::Workers;
use crate::rdd::RddScan;
use crate::recorder::{Recorder, describe};

pub use kept::Past;

/// One run of one plan, or of one RDD.
pub struct Job<'a> {
    settings: &'a Settings,
    context: Context,
    /// The plan in hand.
    run: plans::Run,
    reuse: kept::Reuse,
    /// `None` unless an executor is to be lost.
    lineage: Option<loss::Lineage>,
    calls_python: bool,
    has_run_tasks: bool,
    recorder: Option<Recorder>,
}

impl<'a> Job<'a> {
    pub fn new(
        settings: &'a Settings,
        host: Arc<dyn Host>,
        memory: Arc<Memory>,
        workers: Arc<Workers>,
    ) -> Self {
        Self {
            settings,
            context: Context {
                host,
                memory,
                workers,
                python_conf: Arc::new(settings.for_python.clone()),
            },
            run: plans::Run::default(),
            reuse: kept::Reuse::default(),
            lineage: None,
            calls_python: false,
            has_run_tasks: false,
            recorder: None,
        }
    }

    /// All the rows, in the order of their partitions.
    pub fn collect(&mut self, plan: &PhysicalPlan) -> Result<Vec<Batch>> {
        let (pipeline, on_driver) = self.run_plan(plan, |root| match root.children.as_slice() {
            [input] if ends_on_driver(root) => (input, Some(root.shallow())),
            _ => (root, None),
        })?;
        self.record_planned(plan);
        match on_driver.as_ref().map(|root| (root, &root.operator)) {
            Some((root, Operator::CollectLimit(cut))) => self.gather_first(pipeline, *cut, root),
            Some((root, Operator::TakeOrdered { cut, .. })) => {
                self.gather_best(pipeline, *cut, root)
            }
            _ => {
                let partitions = Vec::from_iter(0..pipeline.partitions);
                self.gather(pipeline, &partitions)
            }
        }
    }

    /// Hands every partition to the sink. Committing is left to the caller.
    pub fn write(&mut self, plan: &PhysicalPlan, sink: &dyn Sink) -> Result<()> {
        let mut pipeline = self.pipeline(plan)?;
        self.record_planned(plan);
        if pipeline.partitions == 0 {
            // One empty file still records the schema.
            pipeline = pipeline.coalesce(1);
        }
        self.run_stage(pipeline, |partition, batches| {
            sink.write(partition, batches)
        })
        .map(drop)
    }

    /// The pipeline that gives a plan's rows. Any stage below it has run by the time it returns.
    fn pipeline(&mut self, plan: &PhysicalPlan) -> Result<Pipeline> {
        Ok(self.run_plan(plan, |root| (root, ()))?.0)
    }

    /// The operators of one stage, from `node` down.
    fn build(&mut self, node: &Physical) -> Result<Pipeline> {
        if let Some(id) = node.stage_id() {
            return self.read(node, id);
        }
        let mut inputs = Vec::with_capacity(node.children.len());
        for child in &node.children {
            inputs.push(self.build(child)?);
        }
        self.add_operator(node, inputs)
    }

    fn add_operator(&mut self, planned: &Physical, inputs: Vec<Pipeline>) -> Result<Pipeline> {
        let node = &*self.with_values(planned)?;
        let mut below: Vec<_> = inputs
            .iter()
            .filter_map(|input| input.outline.top)
            .collect();
        let is_cartesian =
            matches!(&node.operator, Operator::Join(join) if join.method == JoinMethod::Cartesian);
        let paired = inputs.iter().filter(|_| is_cartesian);
        let paired = Vec::from_iter(paired.map(|input| input.partitions as u64));
        self.calls_python |= node.calls_python();
        let scanned = RddScan::of(node).filter(|scan| scan.has_lineage());
        let mut pipeline = match &node.operator {
            _ if let Some(scan) = scanned => {
                let pipeline = self.rdd_pipeline(&scan.rdd)?;
                below.extend(pipeline.outline.top);
                pipeline
            }
            _ if let Some(scan) = CacheScan::of(node) => {
                let pipeline;
                (pipeline, below) = self.read_cache(scan)?;
                pipeline
            }
            Operator::Union if node.pairs_partitions() && self.are_in_step(node, &inputs) => {
                Pipeline::zip(inputs)
            }
            Operator::Union => Pipeline::union(inputs),
            Operator::Join(join) => self.join(Join::new(join, &node.children)?, inputs)?,
            Operator::Apply(apply) => operators::apply(node, apply, inputs, &self.context)?,
            Operator::UnionLoop { plan, limit } => {
                let pipeline;
                (pipeline, below) = self.recurse(plan, *limit)?;
                pipeline
            }
            // These two keep the first rows of each partition, then the first of those.
            Operator::TakeOrdered { cut, .. } | Operator::CollectLimit(cut) => {
                let mut first = operators::pipeline(node, inputs, &self.context)?;
                if first.partitions != 1 {
                    let (parts, _) = self.hold(first, "keep the first rows")?;
                    first = operators::pipeline(node, vec![parts.coalesce(1)], &self.context)?;
                }
                let offset = cut.offset;
                operators::project_taken(
                    node,
                    first.then(move |batches, _| Ok(operators::skip(batches, offset))),
                )
            }
            _ => operators::pipeline(node, inputs, &self.context)?,
        };
        below.extend(self.absorb_subqueries(planned, &mut pipeline.outline));
        if let Some(filling) = (planned.query_stage_id()).and_then(|id| self.run.filled.remove(&id))
        {
            below.extend(filling.top);
            pipeline.outline.absorb(filling);
        }
        let pipeline = self.watched(pipeline, &node.output, || describe(node, below));
        self.record_changes(node, pipeline.outline.top);
        for (name, partitions) in ["left partitions", "right partitions"]
            .into_iter()
            .zip(paired)
        {
            self.record_metric(pipeline.outline.top, name, partitions, Unit::Count);
        }
        Ok(pipeline)
    }

    /// Whether a union's inputs are still partitioned alike, now that their reads have been laid out.
    fn are_in_step(&self, union: &Physical, inputs: &[Pipeline]) -> bool {
        let reads = |node: &Physical| self.run.kept.reads.get(&node.stage_id()?)?.manner;
        let is_in_place = |manner| manner == ReadManner::Coalesced;
        (union.partitioning == Partitioning::Single
            || union.stage_nodes().filter_map(reads).all(is_in_place))
            && inputs
                .windows(2)
                .all(|pair| pair[0].partitions == pair[1].partitions)
    }
}

/// Whether the driver itself picks the rows of a root from what the tasks send it.
fn ends_on_driver(root: &Physical) -> bool {
    match &root.operator {
        Operator::CollectLimit(cut) => cut.limit.is_some(),
        Operator::TakeOrdered { .. } => {
            !(root.expressions().iter()).any(|expr| expr.contains(Contents::SUBQUERY))
        }
        _ => false,
    }
}
