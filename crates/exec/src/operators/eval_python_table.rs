//! Gives each row once for each row that a Python table function makes of it.
//!
//! Each batch of the worker's belongs to the last batch that it was sent, and its first column says
//! to which row. What `terminate` gives goes with the last row of all, as in Spark.

use std::sync::{Arc, Mutex};

use arrow_array::{Int32Array, UInt32Array};
use kindling_functions::{Batch, Batches, downcast};
use kindling_plan::{Attribute, Evaluator, Generate};
use kindling_protocol::{DataType, Error, Field, Result};

use super::Context;
use crate::lock;
use crate::pipeline::{Pipeline, flatten, has_rows};
use crate::python::{Calls, Work};

pub(super) fn eval_python_table(
    input: Pipeline,
    generate: &Generate,
    columns: Arc<[Attribute]>,
    context: Context,
) -> Pipeline {
    let (mut calls, call) = (Calls::default(), generate.generator.as_python());
    let table = call.and_then(|call| call.table);
    let source = [Field::new("row", DataType::Int, false)].into_iter();
    let work = Arc::new(Work {
        runner: "tables",
        details: serde_json::json!({
            "eval_type": call.map(|call| call.function.eval_type),
            "call": calls.add(&generate.generator),
            "outer": generate.outer,
            "table": table.map(|table| [table.position, table.keys]),
        }),
        inputs: vec![calls.schema()],
        output: (source.chain(generate.generated.iter().map(Attribute::to_field))).collect(),
        functions: calls.functions,
    });
    let is_kept = |position: &usize| !generate.dropped.contains(&columns[*position].id);
    let kept: Vec<_> = (0..columns.len()).filter(is_kept).collect();
    input.then(move |batches, partition| {
        let mut arguments = Evaluator::new(&calls.arguments, &columns, partition)?;
        let latest = Arc::new(Mutex::new(Batch::new(Vec::new(), 0)));
        let (noted, kept) = (latest.clone(), kept.clone());
        let mut reservation = context.memory.reserve(super::eval_python::PURPOSE);
        let sent = batches.filter(has_rows).map(move |batch| {
            let batch = batch?;
            reservation.resize(0)?;
            *lock(&noted) = reservation.hold(batch.select(&kept))?;
            arguments.evaluate(&batch)
        });
        let made = context.workers.run(&work, partition, vec![Box::new(sent)]);
        Ok(flatten(
            made.map(move |made| pair_up(lock(&latest).clone(), made?)),
        ))
    })
}

fn pair_up(input: Batch, made: Batch) -> Result<Batches> {
    let step = input.repeatable_rows();
    Ok(Box::new((0..made.rows).step_by(step).map(move |start| {
        let mut part = made.slice(start, step);
        let sources = part.columns.remove(0);
        let rows = downcast::<Int32Array>(&sources)?.values().iter();
        let rows = UInt32Array::from_iter_values(rows.map(|row| *row as u32));
        if rows.values().iter().any(|row| *row as usize >= input.rows) {
            return Err(Error::bug("a table function's row has no source"));
        }
        let mut batch = input.take(&rows)?;
        batch.columns.extend(part.columns);
        Ok(batch)
    })))
}
