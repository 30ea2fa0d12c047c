//! The operators that work within a partition, each a function from batches to batches.

mod aggregate;
mod group_keys;
mod group_table;
mod range;
mod sort;
mod top_k;

use std::sync::Arc;

use kindling_functions::{Batch, Batches};
use kindling_plan::physical::{Operator, Physical};
use kindling_plan::{Attribute, Evaluator, Expr};
use kindling_protocol::{Error, Result};

use crate::memory::Memory;
use crate::pipeline::{Pipeline, share, stream};

/// Adds `node` to the pipelines of its children.
pub(crate) fn pipeline(
    node: &Physical,
    mut inputs: Vec<Pipeline>,
    memory: &Arc<Memory>,
) -> Result<Pipeline> {
    if let Operator::Union = node.operator {
        return Ok(Pipeline::union(inputs));
    }
    let (Some(input), [child]) = (inputs.pop(), node.children.as_slice()) else {
        return source(node);
    };
    let (columns, memory) = (child.output.clone(), memory.clone());
    Ok(match node.operator.clone() {
        Operator::ColumnarToRow => input,
        Operator::Project(outputs) => project(input, outputs, columns),
        Operator::Filter(condition) => input.then(move |batches, partition| {
            // Each part of `a AND b` sees only the rows that passed the ones before.
            let mut conditions = Evaluator::new(&condition.conjuncts(), &columns, partition)?;
            Ok(Box::new(
                batches.map(move |batch| conditions.filter(&batch?)),
            ))
        }),
        Operator::Expand(projections) => {
            input.then(move |batches, partition| expand(batches, &projections, &columns, partition))
        }
        Operator::Aggregate(aggregation) => input.then(move |batches, partition| {
            aggregate::aggregate(batches, &aggregation, &columns, partition, &memory)
        }),
        Operator::Sort { order, .. } => input.then(move |batches, partition| {
            sort::sort(batches, &order, &columns, partition, &memory)
        }),
        Operator::LocalLimit(count)
        | Operator::GlobalLimit(count)
        | Operator::CollectLimit(count) => input.then(move |batches, _| Ok(limit(batches, count))),
        Operator::TakeOrdered { limit, order, .. } => input.then(move |batches, partition| {
            top_k::top_k(batches, limit, &order, &columns, partition, &memory)
        }),
        Operator::Coalesce(partitions) => input.coalesce(partitions),
        _ => return Err(Error::bug(format!("{} cannot have an input", node.name()))),
    })
}

/// The "project" of `TakeOrderedAndProject`, once its rows have been chosen.
pub(crate) fn project_taken(node: &Physical, taken: Pipeline) -> Pipeline {
    match (&node.operator, node.children.as_slice()) {
        (Operator::TakeOrdered { outputs, .. }, [child]) => {
            project(taken, outputs.clone(), child.output.clone())
        }
        _ => taken,
    }
}

/// The first `count` rows. Once it has them it pulls no more.
pub(crate) fn limit(mut batches: Batches, mut count: usize) -> Batches {
    Box::new(std::iter::from_fn(move || {
        let batch = if count == 0 { None } else { batches.next() }?;
        Some(
            batch
                .map(|batch| batch.slice(0, count))
                .inspect(|batch| count -= batch.rows),
        )
    }))
}

fn source(node: &Physical) -> Result<Pipeline> {
    Ok(match node.operator.clone() {
        Operator::Scan(scan) => Pipeline::new(scan.partition_count(), move |partition| {
            scan.read(partition)
        }),
        Operator::LocalTableScan { rows, partitions } => {
            Pipeline::new(partitions, move |partition| {
                let own = share(rows.rows, partitions, partition);
                Ok(stream(Some(rows.slice(own.start, own.len()))))
            })
        }
        Operator::OneRow => Pipeline::new(1, |_| Ok(stream(Some(Batch::new(Vec::new(), 1))))),
        Operator::Range { range, partitions } => {
            let count = if range.row_count() == 0 {
                0
            } else {
                partitions
            };
            Pipeline::new(count, move |partition| {
                Ok(range::numbers(&range, partitions, partition))
            })
        }
        _ => return Err(Error::bug(format!("{} needs an input", node.name()))),
    })
}

fn project(input: Pipeline, outputs: Vec<Expr>, columns: Arc<[Attribute]>) -> Pipeline {
    input.then(move |batches, partition| {
        let mut outputs = Evaluator::new(&outputs, &columns, partition)?;
        Ok(Box::new(
            batches.map(move |batch| outputs.evaluate(&batch?)),
        ))
    })
}

fn expand(
    batches: Batches,
    projections: &[Vec<Expr>],
    columns: &[Attribute],
    partition: usize,
) -> Result<Batches> {
    let projections = projections
        .iter()
        .map(|outputs| Evaluator::new(outputs, columns, partition));
    let mut projections = projections.collect::<Result<Vec<_>>>()?;
    Ok(Box::new(batches.flat_map(move |batch| {
        match batch {
            Ok(batch) => projections
                .iter_mut()
                .map(|outputs| outputs.evaluate(&batch))
                .collect(),
            Err(error) => vec![Err(error)],
        }
    })))
}
