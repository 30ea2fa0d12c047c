//! Running the stages that end in a shuffle or a broadcast, and starting those that read them.

use std::collections::{HashMap, VecDeque};
use std::sync::Arc;

use kindling_functions::Batch;
use kindling_plan::physical::{Operator, Physical, PhysicalPlan, Progress, StageSize};
use kindling_protocol::trace::{PlanNode, Unit};
use kindling_protocol::{Error, Result};

use super::{Job, describe};
use crate::pipeline::Pipeline;
use crate::recorder::StageOutline;
use crate::shuffle::{self, Reads, Shuffle};

/// A stage that has run, whose rows have yet to be read.
pub(super) struct Finished {
    rows: Rows,
    outline: StageOutline,
}

enum Rows {
    Shuffled(Arc<Shuffle>),
    Broadcast(Pipeline),
}

impl Job<'_> {
    /// Runs the plan's exchanges, and plans afresh after each. Gives the plan that it ends with.
    ///
    /// Spark starts together all the stages whose inputs are ready, and acts on each as it ends. We
    /// take them to end in the order they began.
    pub(super) fn adapt(&mut self, mut plan: PhysicalPlan) -> Result<PhysicalPlan> {
        let (mut progress, mut begun) = (Progress::new(), VecDeque::new());
        loop {
            begun.extend(begin_ready(&plan.root, &mut progress));
            let Some(exchange) = begun.pop_front() else {
                return Ok(plan);
            };
            let size = self.run_exchange(&exchange)?;
            progress.extend(exchange.stage_id().map(|id| (id, Some(size))));
            plan = plan.replanned(&progress, self.settings)?.unwrap_or(plan);
        }
    }

    /// The pipeline of the stage that ends in `top`. The stages below have run by the time it returns.
    pub(super) fn stage(&mut self, top: &Physical) -> Result<Pipeline> {
        let exchanges: Vec<_> = top
            .stage_nodes()
            .filter_map(|node| Some((node.stage_id()?, node)))
            .collect();
        for (id, exchange) in &exchanges {
            if !self.finished.contains_key(id) {
                self.run_exchange(exchange)?;
            }
        }
        let written = exchanges
            .iter()
            .filter_map(|(id, _)| match &self.finished.get(id)?.rows {
                Rows::Shuffled(shuffle) => Some((*id, shuffle.written())),
                Rows::Broadcast(_) => None,
            });
        let reads = shuffle::lay_out(top, &written.collect(), self.settings);
        self.build(top, &reads)
    }

    /// The start of a pipeline that reads a finished stage.
    pub(super) fn read(
        &mut self,
        exchange: &Physical,
        id: u64,
        reads: &HashMap<u64, Reads>,
    ) -> Result<Pipeline> {
        let unready = || Error::bug(format!("{} was read before it ran", exchange.name()));
        let Finished { rows, outline } = self.finished.remove(&id).ok_or_else(unready)?;
        let shuffle = match rows {
            Rows::Shuffled(shuffle) => shuffle,
            Rows::Broadcast(rows) => return Ok(Pipeline { outline, ..rows }),
        };
        let Reads { tasks, is_local } = reads.get(&id).ok_or_else(unready)?;
        let (before, after, below) = (shuffle.sizes.rows.len(), tasks.len(), outline.top);
        if !is_local {
            self.record_reads(
                below,
                tasks.iter().map(|read| read.partitions.start).collect(),
            );
        }
        let tasks = tasks.clone();
        let reader = Pipeline {
            outline,
            ..Pipeline::new(after, move |task| Ok(shuffle.read(tasks[task].clone())))
        };
        let (manner, summary) = match is_local {
            true => ("local", "read back as it was written".to_string()),
            false if after == before => return Ok(reader),
            false => ("coalesced", format!("{before} partitions read as {after}")),
        };
        Ok(self.watched(reader, &exchange.output, || PlanNode {
            name: "AQEShuffleRead".to_string(),
            summary,
            description: format!("AQEShuffleRead {manner}"),
            ..describe(exchange, Vec::from_iter(below))
        }))
    }

    fn run_exchange(&mut self, exchange: &Physical) -> Result<StageSize> {
        let ([child], Some(id)) = (exchange.children.as_slice(), exchange.stage_id()) else {
            return Err(Error::bug(format!("{} ends no stage", exchange.name())));
        };
        let input = self.stage(child)?;
        let (finished, size) = self.write_exchange(exchange, input)?;
        self.finished.insert(id, finished);
        Ok(size)
    }

    fn write_exchange(
        &mut self,
        exchange: &Physical,
        input: Pipeline,
    ) -> Result<(Finished, StageSize)> {
        let below = Vec::from_iter(input.outline.top);
        let input = self.watched(input, &exchange.output, || describe(exchange, below));
        if let Operator::Broadcast { keys, .. } = &exchange.operator {
            // Even for a few rows, Spark's hash table takes a page of memory.
            let mut bytes = if keys.is_empty() { 0 } else { 1 << 20 };
            let (mut rows, parts) = self.hold_on_driver(input, "broadcast one side of the join")?;
            let size = |part: &Batch| shuffle::size_in_memory(part, &exchange.output);
            bytes += parts.iter().map(size).sum::<u64>();
            let outline = std::mem::take(&mut rows.outline);
            self.record_metric(outline.top, "broadcast size", bytes, Unit::Bytes);
            let rows = Rows::Broadcast(rows.coalesce(1));
            return Ok((
                Finished { rows, outline },
                StageSize {
                    bytes,
                    mostly_empty: false,
                },
            ));
        }
        let (shuffle, outline) = self.shuffle_stage(exchange, input)?;
        let size = shuffle.sizes.of_stage();
        Ok((
            Finished {
                rows: Rows::Shuffled(shuffle),
                outline,
            },
            size,
        ))
    }
}

/// Marks as begun, and gives, the exchanges whose inputs have all run. Broadcasts go first.
fn begin_ready(root: &Physical, progress: &mut Progress) -> Vec<Physical> {
    let is_ready = |exchange: &&Physical| {
        let mut inputs = exchange
            .children
            .iter()
            .flat_map(Physical::stage_nodes)
            .filter_map(Physical::stage_id);
        exchange
            .stage_id()
            .is_some_and(|id| !progress.contains_key(&id))
            && inputs.all(|id| matches!(progress.get(&id), Some(Some(_))))
    };
    let mut ready: Vec<_> = root.nodes().filter(is_ready).cloned().collect();
    ready.sort_by_key(Physical::is_exchange);
    progress.extend(
        ready
            .iter()
            .filter_map(Physical::stage_id)
            .map(|id| (id, None)),
    );
    ready
}
