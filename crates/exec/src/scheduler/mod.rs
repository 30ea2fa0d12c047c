//! The scheduler. It walks the plan from the leaves up, and runs a stage wherever it meets an
//! exchange, so each stage is laid out knowing the real size of what it reads.

mod exchanges;
mod joins;
mod kept;
mod loss;
mod rdds;
mod recording;
mod stages;
mod subqueries;
mod tasks;

use std::borrow::Cow;
use std::collections::HashMap;
use std::sync::Arc;

use kindling_functions::Batch;
use kindling_host::Host;
use kindling_plan::physical::{self, Cut, Operator, Physical, PhysicalPlan};
use kindling_plan::{Contents, Settings, Sink};
use kindling_protocol::Result;

use crate::memory::Memory;
use crate::operators::{self, Context, Join};
use crate::pipeline::Pipeline;
use crate::python::Workers;
use crate::rdd::RddScan;
use crate::recorder::{Recorder, StageOutline, describe};
use crate::shuffle::Reads;

pub use kept::Past;

/// One run of one plan, or of one RDD.
pub struct Job<'a> {
    settings: &'a Settings,
    context: Context,
    /// By the id of their exchange.
    finished: HashMap<u64, exchanges::Finished>,
    /// The subqueries that have run for the plan in hand, which the trace shows under its root.
    subqueries: Vec<StageOutline>,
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
            finished: HashMap::new(),
            subqueries: Vec::new(),
            reuse: kept::Reuse::default(),
            lineage: None,
            calls_python: false,
            has_run_tasks: false,
            recorder: None,
        }
    }

    /// All the rows, in the order of their partitions.
    pub fn collect(&mut self, plan: &PhysicalPlan) -> Result<Vec<Batch>> {
        let plan = self.settle(plan)?;
        let root = &plan.root;
        let pipeline = match (&root.operator, root.children.as_slice()) {
            (Operator::CollectLimit(cut @ Cut { limit: Some(_), .. }), [input]) => {
                let pipeline = self.last_stage(input)?;
                return self.gather_first(pipeline, *cut, root);
            }
            _ => self.last_stage(root)?,
        };
        let partitions = Vec::from_iter(0..pipeline.partitions);
        self.gather(pipeline, &partitions)
    }

    /// Hands every partition to the sink. Committing is left to the caller.
    pub fn write(&mut self, plan: &PhysicalPlan, sink: &dyn Sink) -> Result<()> {
        let mut pipeline = self.pipeline(plan)?;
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
        let outer = std::mem::take(&mut self.subqueries);
        let plan = self.settle(plan)?;
        let pipeline = self.last_stage(&plan.root);
        self.subqueries = outer;
        pipeline
    }

    /// Runs whatever may still change the plan: its subqueries, and the stages below its joins.
    fn settle<'p>(&mut self, plan: &'p PhysicalPlan) -> Result<Cow<'p, PhysicalPlan>> {
        let mut plan = Cow::Borrowed(plan);
        if plan.logical.contains(Contents::SUBQUERY) {
            let logical = self.with_subquery_values(&plan.logical, &mut Vec::new())?;
            plan = Cow::Owned(physical::plan(&logical, self.settings)?);
        }
        if plan.may_change() {
            plan = Cow::Owned(self.adapt(plan.into_owned())?);
        }
        Ok(plan)
    }

    fn last_stage(&mut self, top: &Physical) -> Result<Pipeline> {
        let mut pipeline = self.stage(top)?;
        for subquery in std::mem::take(&mut self.subqueries) {
            if let (Some(recorder), Some(parent), Some(child)) =
                (&mut self.recorder, pipeline.outline.top, subquery.top)
            {
                recorder.add_child(parent, child);
            }
            pipeline.outline.absorb(subquery);
        }
        Ok(pipeline)
    }

    /// The operators of one stage, from `node` down.
    fn build(&mut self, node: &Physical, reads: &HashMap<u64, Reads>) -> Result<Pipeline> {
        if let Some(id) = node.stage_id() {
            return self.read(node, id, reads);
        }
        let mut inputs = Vec::with_capacity(node.children.len());
        for child in &node.children {
            inputs.push(self.build(child, reads)?);
        }
        self.add_operator(node, inputs, reads)
    }

    fn add_operator(
        &mut self,
        node: &Physical,
        inputs: Vec<Pipeline>,
        reads: &HashMap<u64, Reads>,
    ) -> Result<Pipeline> {
        let mut below: Vec<_> = inputs
            .iter()
            .filter_map(|input| input.outline.top)
            .collect();
        self.calls_python |= node.calls_python();
        let scanned = RddScan::of(node).filter(|scan| scan.has_lineage());
        let pipeline = match &node.operator {
            _ if let Some(scan) = scanned => {
                let pipeline = self.rdd_pipeline(&scan.rdd)?;
                below.extend(pipeline.outline.top);
                pipeline
            }
            Operator::Union if node.pairs_partitions() && are_in_step(node, &inputs, reads) => {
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
        Ok(self.watched(pipeline, &node.output, || describe(node, below)))
    }
}

/// Whether a union's inputs are still partitioned alike, now that their reads have been laid out.
fn are_in_step(union: &Physical, inputs: &[Pipeline], reads: &HashMap<u64, Reads>) -> bool {
    let mut below = union
        .stage_nodes()
        .filter_map(|node| reads.get(&node.stage_id()?));
    !below.any(|reads| reads.is_local)
        && inputs
            .windows(2)
            .all(|pair| pair[0].partitions == pair[1].partitions)
}
