//! Adds the results of Python functions to each row.
//!
//! Only the functions' arguments go to the worker. The rows wait here until their results are back.

use std::collections::VecDeque;
use std::sync::{Arc, Mutex};

use kindling_functions::{Batch, Batches};
use kindling_plan::physical::{Operator, Physical};
use kindling_plan::{Attribute, EvalPython, Evaluator};
use kindling_protocol::{Error, Exception, Result};

use super::Context;
use crate::lock;
use crate::memory::{Memory, Reservation};
use crate::pipeline::{Pipeline, flatten, has_rows};
use crate::python::{Calls, Work};

/// Each of these operators keeps a worker while rows stream through it. So after this many in a
/// stage, the next takes in all its rows first, which frees the workers below it.
const MOST_STREAMING: usize = 4;

pub(super) const PURPOSE: &str = "keep the rows that wait for a Python function";

pub(super) fn eval_python(
    input: Pipeline,
    eval: &EvalPython,
    below: &Physical,
    context: Context,
) -> Pipeline {
    let mut calls = Calls::default();
    let described: Vec<_> = eval.calls.iter().map(|call| calls.add(call)).collect();
    let is_vectorized = eval.function().is_some_and(|x| x.is_vectorized());
    let work = Arc::new(Work {
        runner: if is_vectorized { "vectorized" } else { "rows" },
        details: serde_json::json!({
            "eval_type": eval.function().map(|function| function.eval_type),
            "calls": described,
            "conf": *context.python_conf,
        }),
        inputs: vec![calls.schema()],
        output: eval.results.iter().map(Attribute::to_field).collect(),
        functions: calls.functions,
    });
    let is_eval = |node: &&Physical| matches!(node.operator, Operator::EvalPython(_));
    let earlier = below.stage_nodes().filter(is_eval).count();
    let read_ahead = match earlier > 0 && earlier % MOST_STREAMING == 0 {
        true => usize::MAX,
        false => 1,
    };
    let (arguments, columns) = (calls.arguments, below.output.clone());
    input.then(move |batches, partition| {
        let mut arguments = Evaluator::new(&arguments, &columns, partition)?;
        let (work, context) = (work.clone(), context.clone());
        Ok(flatten(std::iter::once_with(move || {
            let mut held = held(batches, context.memory);
            let first = held.by_ref().take(read_ahead).collect::<Result<Vec<_>>>()?;
            if first.is_empty() {
                return Ok(Box::new(std::iter::empty()) as Batches);
            }
            let waiting = Waiting::default();
            let queue = waiting.clone();
            let sent = first.into_iter().map(Ok).chain(held).map(move |rows| {
                let rows = rows?;
                let values = arguments.evaluate(&rows.0)?;
                lock(&queue.0).push_back(rows);
                Ok(values)
            });
            let results = context.workers.run(&work, partition, vec![Box::new(sent)]);
            Ok(waiting.joined_with(results))
        })))
    })
}

/// The batches that have rows, each counted against the budget.
fn held(
    batches: Batches,
    memory: Arc<Memory>,
) -> impl Iterator<Item = Result<(Batch, Reservation)>> + Send {
    batches.filter(has_rows).fuse().map(move |batch| {
        let mut reservation = memory.reserve(PURPOSE);
        Ok((reservation.hold(batch?)?, reservation))
    })
}

/// The rows whose arguments the worker has, oldest first.
#[derive(Clone, Default)]
struct Waiting(Arc<Mutex<VecDeque<(Batch, Reservation)>>>);

impl Waiting {
    /// The results may come in batches of other sizes than the arguments went in.
    fn joined_with(self, mut results: Batches) -> Batches {
        let mut unused = Batch::new(Vec::new(), 0);
        let mut step = move || {
            while unused.rows == 0 {
                match results.next().transpose()? {
                    Some(batch) => unused = batch,
                    None if lock(&self.0).drain(..).len() == 0 => return Ok(None),
                    None => return Err(miscounted("fewer")),
                }
            }
            let Some(mut rows) = self.take(unused.rows) else {
                unused.rows = 0;
                return Err(miscounted("more"));
            };
            rows.columns.extend(unused.slice(0, rows.rows).columns);
            unused = unused.slice(rows.rows, usize::MAX);
            Ok(Some(rows))
        };
        Box::new(std::iter::from_fn(move || step().transpose()))
    }

    /// At most `count` rows of the oldest batch.
    fn take(&self, count: usize) -> Option<Batch> {
        let mut queue = lock(&self.0);
        let (oldest, reservation) = queue.pop_front()?;
        if oldest.rows > count {
            queue.push_front((oldest.slice(count, usize::MAX), reservation));
        }
        Some(oldest.slice(0, count))
    }
}

fn miscounted(comparison: &str) -> Error {
    let message = format!("A Python function gave {comparison} results than it was given rows.");
    Error::plain(Exception::PythonException, message)
}
