//! Running the stages that end in a shuffle or a broadcast, and starting those that read them.

use std::collections::HashMap;
use std::sync::Arc;

use kindling_functions::Batch;
use kindling_plan::Expr;
use kindling_plan::physical::{Operator, Physical, ReadManner, StageSize};
use kindling_protocol::trace::{PlanNode, Unit};
use kindling_protocol::{Error, Result};

use super::Job;
use crate::pipeline::{Open, Pipeline};
use crate::recorder::{StageOutline, describe};
use crate::shuffle::{self, Reads, Shuffle};
use crate::sort_keys::SortKeys;

/// Even for a few rows, Spark's hash table takes a page of memory.
const PAGE_BYTES: u64 = 1 << 20;

/// A stage that has run, whose rows have yet to be read.
pub(super) struct Finished {
    output: Arc<Output>,
    pub outline: StageOutline,
    /// The node of the trace that wrote them.
    writer: Option<usize>,
}

pub(super) struct Output {
    rows: Rows,
    size: StageSize,
    tasks: usize,
}

enum Rows {
    Shuffled(Arc<Shuffle>),
    Broadcast(Open),
}

impl Job<'_> {
    /// The pipeline of the stage that ends in `top`. The stages below have run by the time it returns.
    pub(super) fn stage(&mut self, top: &Physical, may_adapt: bool) -> Result<Pipeline> {
        self.run_subqueries(top.stage_nodes().filter(|node| node.stage_id().is_none()))?;
        let mut shuffles = HashMap::new();
        for (id, exchange) in (top.stage_nodes()).filter_map(|it| Some((it.stage_id()?, it))) {
            self.finish_exchange(exchange, id)?;
            if let Some(Rows::Shuffled(shuffle)) =
                self.run.unread.get(&id).map(|it| &it.output.rows)
            {
                shuffles.insert(id, shuffle.clone());
            }
        }
        let sizes = HashMap::from_iter(shuffles.iter().map(|(id, it)| (*id, &it.sizes)));
        // The tasks stay as they were laid out, unless a shuffle has been written again, differently.
        let reads = &self.run.kept.reads;
        if !(sizes.iter()).all(|(id, sizes)| reads.get(id).is_some_and(|it| it.fits(sizes))) {
            let settings = (may_adapt && self.run.is_adaptive).then(|| self.adaptive_settings());
            let reads = shuffle::lay_out(top, &sizes, settings);
            self.run.kept.reads.extend(reads);
        }
        self.build(top)
    }

    /// Makes sure that an exchange's rows are there to be read.
    pub(super) fn finish_exchange(&mut self, exchange: &Physical, id: u64) -> Result<StageSize> {
        if let Some(finished) = self.run.unread.get(&id) {
            return Ok(finished.output.size);
        }
        let source = self.run.progress.source_of(id);
        let finished = match self
            .reused(exchange, source)
            .or_else(|| self.skipped(exchange, source))
        {
            Some(finished) => finished,
            None => self.run_exchange(exchange, source)?,
        };
        let size = finished.output.size;
        self.run.unread.insert(id, finished);
        Ok(size)
    }

    /// The start of a pipeline that reads a finished stage.
    pub(super) fn read(&mut self, exchange: &Physical, id: u64) -> Result<Pipeline> {
        let unready = || Error::bug(format!("{} was read before it ran", exchange.name()));
        let finished = self.run.unread.remove(&id).ok_or_else(unready)?;
        let Finished {
            output,
            outline,
            writer,
        } = finished;
        let shuffle = match &output.rows {
            Rows::Shuffled(shuffle) => shuffle.clone(),
            Rows::Broadcast(open) => {
                let open = open.clone();
                return Ok(Pipeline {
                    outline,
                    ..Pipeline::new(1, move |task| open(task))
                });
            }
        };
        let reads: Reads = self.run.kept.reads.get(&id).ok_or_else(unready)?.clone();
        self.run.progress.note_read(id, reads.manner);
        let (below, tasks, source) = (outline.top, reads.tasks.clone(), shuffle.clone());
        if reads.manner != Some(ReadManner::Local) && writer == below {
            self.record_reads(
                writer,
                tasks.iter().map(|read| read.partitions.start).collect(),
            );
        }
        let reader = Pipeline {
            outline,
            ..Pipeline::new(
                tasks.len(),
                move |task| Ok(source.read(tasks[task].clone())),
            )
        };
        let Some(manner) = reads.manner else {
            return Ok(reader);
        };
        let reader = self.watched(reader, &exchange.output, || PlanNode {
            name: "AQEShuffleRead".to_string(),
            summary: reads.summary(),
            description: manner.to_string(),
            ..describe(exchange, Vec::from_iter(below))
        });
        self.record_layout(reader.outline.top, &reads, &shuffle.sizes);
        Ok(reader)
    }

    /// The rows that an exchange like this one has given in this run.
    fn reused(&mut self, exchange: &Physical, source: u64) -> Option<Finished> {
        let (output, outline) = self.run.written.get(&source)?;
        let (output, mut outline) = (output.upgrade()?, outline.clone());
        let (writer, line) = (outline.top, self.run.progress.reuse_line(exchange));
        let node = || PlanNode {
            name: "ReusedExchange".to_string(),
            summary: "the same rows again".to_string(),
            description: line.unwrap_or_else(|| "ReusedExchange".to_string()),
            ..describe(exchange, Vec::from_iter(writer))
        };
        self.record_node(&mut outline, node, output.size.rows);
        Some(Finished {
            output,
            outline,
            writer,
        })
    }

    /// The rows that an earlier action left.
    fn skipped(&mut self, exchange: &Physical, source: u64) -> Option<Finished> {
        let output = Arc::clone(&*self.run.kept.outputs.get(&source)?.get()?);
        let mut outline = StageOutline::default();
        let operators = || {
            let below = exchange.children.iter().flat_map(Physical::stage_nodes);
            let own = below.filter(|node| node.stage_id().is_none());
            let names = Vec::from_iter([exchange].into_iter().chain(own).map(Physical::name));
            names.into_iter().rev().collect()
        };
        self.record_skipped(&mut outline, operators, output.tasks);
        self.record_node(
            &mut outline,
            || describe(exchange, Vec::new()),
            output.size.rows,
        );
        Some(Finished {
            output,
            outline,
            writer: None,
        })
    }

    fn run_exchange(&mut self, exchange: &Physical, source: u64) -> Result<Finished> {
        let [child] = exchange.children.as_slice() else {
            return Err(Error::bug(format!("{} ends no stage", exchange.name())));
        };
        self.run_subqueries([exchange].into_iter())?;
        let input = self.stage(child, true)?;
        self.write_exchange(exchange, input, source)
    }

    fn write_exchange(
        &mut self,
        exchange: &Physical,
        mut input: Pipeline,
        source: u64,
    ) -> Result<Finished> {
        let (mut below, tasks) = (Vec::from_iter(input.outline.top), input.partitions);
        let bound = self.with_values(exchange)?;
        below.extend(self.absorb_subqueries(exchange, &mut input.outline));
        let input = self.watched(input, &exchange.output, || describe(exchange, below));
        let (rows, size, outline) = match &bound.operator {
            Operator::Broadcast {
                keys, null_aware, ..
            } => {
                let (mut rows, parts) =
                    self.hold_on_driver(input, "broadcast one side of the join")?;
                let size = broadcast_size(exchange, keys, *null_aware, &parts)?;
                let outline = std::mem::take(&mut rows.outline);
                self.record_metric(outline.top, "broadcast size", size.bytes, Unit::Bytes);
                (Rows::Broadcast(rows.coalesce(1).open), size, outline)
            }
            _ => {
                let (shuffle, outline) = self.shuffle_stage(&bound, input)?;
                let size = shuffle.sizes.of_stage(self.adaptive_settings());
                (Rows::Shuffled(shuffle), size, outline)
            }
        };
        let bytes = usize::try_from(size.bytes).unwrap_or(usize::MAX);
        let output = Arc::new(Output { rows, size, tasks });
        let spare = self.context.memory.spare(output.clone(), bytes);
        self.run.kept.outputs.insert(source, spare);
        (self.run.written).insert(source, (Arc::downgrade(&output), outline.clone()));
        Ok(Finished {
            output,
            writer: outline.top,
            outline,
        })
    }
}

fn broadcast_size(
    exchange: &Physical,
    keys: &[Expr],
    null_aware: bool,
    parts: &[Batch],
) -> Result<StageSize> {
    let mut size = StageSize::default();
    for part in parts {
        size.rows += part.rows as u64;
        size.bytes += shuffle::size_in_memory(part, &exchange.output);
        if null_aware {
            let keys = SortKeys::new(keys, &exchange.output, 0)?.encode_with_nulls(part)?;
            size.has_null_key |= (0..part.rows).any(|row| keys.get(row).is_none());
        }
    }
    if !keys.is_empty() {
        size.bytes += PAGE_BYTES;
    }
    Ok(size)
}
