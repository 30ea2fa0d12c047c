//! The operators that work within a partition, each a function from batches to batches.

mod aggregate;
mod apply;
mod eval_python;
mod eval_python_table;
mod expand;
mod generate;
mod group_keys;
mod group_order;
mod group_table;
mod join;
mod python_aggregate;
mod range;
mod sample;
mod sort;
mod top_k;
mod window;

use std::sync::Arc;

use kindling_functions::{Batch, Batches};
use kindling_host::Host;
use kindling_plan::physical::{Operator, Physical};
use kindling_plan::{Attribute, Evaluator, Expr};
use kindling_protocol::{Error, Exception, Options, Result};

use crate::memory::Memory;
use crate::pipeline::{Pipeline, stream};
use crate::python::Workers;

pub(crate) use apply::apply;
pub(crate) use join::{BuildSide, Join};

/// What an operator needs to take memory, to call Python, and to hear Stop during long work.
#[derive(Clone)]
pub(crate) struct Context {
    pub host: Arc<dyn Host>,
    pub memory: Arc<Memory>,
    pub workers: Arc<Workers>,
    /// The settings that workers read.
    pub python_conf: Arc<Options>,
}

/// Adds `node` to the pipelines of its children.
pub(crate) fn pipeline(
    node: &Physical,
    mut inputs: Vec<Pipeline>,
    context: &Context,
) -> Result<Pipeline> {
    let (Some(input), [child]) = (inputs.pop(), node.children.as_slice()) else {
        return source(node);
    };
    let (columns, context) = (child.output.clone(), context.clone());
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
        Operator::Expand(projections) => input.then(move |batches, partition| {
            expand::expand(batches, &projections, &columns, partition)
        }),
        Operator::Aggregate(aggregation) => input.then(move |batches, partition| {
            aggregate::aggregate(batches, &aggregation, &columns, partition, &context.memory)
        }),
        Operator::PythonAggregate(aggregation) => input.then(move |batches, partition| {
            python_aggregate::aggregate(batches, &aggregation, &columns, partition, &context)
        }),
        Operator::Sort { order, .. } => input.then(move |batches, partition| {
            sort::sort(batches, &order, &columns, partition, &context.memory)
        }),
        Operator::Window(windowing) => input.then(move |batches, partition| {
            window::window(batches, &windowing, &columns, partition, &context)
        }),
        Operator::WindowGroupLimit { limit, .. } => input.then(move |batches, partition| {
            window::group_limit(batches, &limit, &columns, partition)
        }),
        Operator::Generate(generate) => input.then(move |batches, partition| {
            generate::generate(batches, &generate, &columns, partition)
        }),
        Operator::EvalPython(eval) => eval_python::eval_python(input, &eval, child, context),
        Operator::EvalPythonTable(generate) => {
            eval_python_table::eval_python_table(input, &generate, columns, context)
        }
        Operator::Sample(sample) => {
            input.then(move |batches, partition| sample::sample(batches, sample, partition))
        }
        Operator::LocalLimit(count) => input.then(move |batches, _| Ok(limit(batches, count))),
        Operator::GlobalLimit(cut) => {
            input.then(move |batches, _| Ok(skip(limit(batches, cut.end()), cut.offset)))
        }
        Operator::CollectLimit(cut) => input.then(move |batches, _| Ok(limit(batches, cut.end()))),
        Operator::TakeOrdered { cut, order, .. } => input.then(move |batches, partition| {
            top_k::top_k(
                batches,
                cut.end(),
                &order,
                &columns,
                partition,
                &context.memory,
            )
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

/// All but the first `count` rows.
pub(crate) fn skip(batches: Batches, mut count: usize) -> Batches {
    Box::new(batches.map(move |batch| {
        let batch = batch?;
        let rest = batch.slice(count, usize::MAX);
        count -= batch.rows - rest.rows;
        Ok(rest)
    }))
}

/// Spark's class for this error depends on whether the subquery became a join.
pub(crate) fn too_many_rows(exception: Exception) -> Error {
    let message = "A subquery that is used as a value gave more than one row. Aggregate it, or use IN or EXISTS.";
    Error::user(exception, "SCALAR_SUBQUERY_TOO_MANY_ROWS", "21000", message)
}

fn source(node: &Physical) -> Result<Pipeline> {
    Ok(match node.operator.clone() {
        Operator::Scan(scan) => Pipeline::new(scan.partition_count(), move |partition| {
            scan.read(partition)
        }),
        Operator::LocalTableScan { rows, partitions } => Pipeline::sliced(rows, partitions),
        Operator::EmptyRelation { .. } => Pipeline::new(0, |_| Ok(stream(None))),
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
