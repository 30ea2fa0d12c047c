//! Python's aggregate functions, over groups or over the frames of a window.
//!
//! A worker is sent a partition's arguments once, and then where each frame lies among them.

use std::ops::Range;
use std::sync::Arc;

use arrow_array::{ArrayRef, Int32Array, UInt32Array};
use kindling_functions::{Batch, Batches};
use kindling_plan::physical::PythonAggregation;
use kindling_plan::{Attribute, Evaluator, Expr};
use kindling_protocol::{DataType, Error, Field, Result, Schema};
use serde_json::json;

use super::Context;
use super::window::Layout;
use crate::pipeline::stream;
use crate::python::{Calls, Work};

const PURPOSE: &str = "hold the groups of a Python function";

/// The rows of one partition, sorted by their groups.
pub(super) struct Sorted<'a> {
    pub rows: &'a Batch,
    pub columns: &'a [Attribute],
    pub partition: usize,
    pub context: &'a Context,
}

/// As in Spark, no rows give no row, even without keys.
pub(super) fn aggregate(
    batches: Batches,
    aggregation: &PythonAggregation,
    columns: &[Attribute],
    partition: usize,
    context: &Context,
) -> Result<Batches> {
    let mut reservation = context.memory.reserve(PURPOSE);
    let Some(rows) = reservation.hold_all(batches)? else {
        return Ok(stream(None));
    };
    let mut groups = Layout::new(&aggregation.keys, &[], &rows, columns, partition)?.partitions;
    groups.dedup();
    let sorted = Sorted {
        rows: &rows,
        columns,
        partition,
        context,
    };
    let mut firsts = rows.take(&groups.iter().map(|group| group.start).collect())?;
    let frames = Vec::from_iter(groups.into_iter().map(|group| [group.clone(), group]));
    for call in &aggregation.calls {
        firsts.columns.extend(sorted.values(call, &frames)?.columns);
    }
    let known = [columns, &aggregation.values].concat();
    let results = Evaluator::new(&aggregation.results, &known, partition)?.evaluate(&firsts)?;
    Ok(stream(Some(results)))
}

impl Sorted<'_> {
    /// The result for each row, given its group and its frame. Neighbours that share one share a call.
    pub fn over_frames(
        &self,
        call: &Expr,
        groups: &[Range<u32>],
        frames: &[Range<u32>],
    ) -> Result<ArrayRef> {
        let (mut different, mut of_row) = (Vec::new(), Vec::with_capacity(frames.len()));
        for (group, frame) in groups.iter().zip(frames) {
            let both = [group.clone(), frame.clone()];
            if different.last() != Some(&both) {
                different.push(both);
            }
            of_row.push(different.len() as u32 - 1);
        }
        let values = self.values(call, &different)?;
        let (mut reservation, mut parts) = (self.context.memory.reserve(PURPOSE), Vec::new());
        for rows in of_row.chunks(values.repeatable_rows()) {
            parts.push(reservation.hold(values.take(&UInt32Array::from(rows.to_vec()))?)?);
        }
        let values = Batch::concat(&parts)?.and_then(|mut values| values.columns.pop());
        values.ok_or_else(|| Error::bug("a window has no result"))
    }

    /// One column, with the result for each pair of a group and a frame within it.
    fn values(&self, call: &Expr, frames: &[[Range<u32>; 2]]) -> Result<Batch> {
        let mut calls = Calls::default();
        let details = json!({
            "call": calls.add(call),
            "eval_type": call.as_python().map(|call| call.function.eval_type),
            "conf": *self.context.python_conf,
        });
        let arguments =
            Evaluator::new(&calls.arguments, self.columns, self.partition)?.evaluate(self.rows)?;
        let work = Arc::new(Work {
            runner: "aggregated",
            details,
            inputs: vec![calls.schema(), unnamed(&DataType::Int, 4)],
            output: unnamed(call.data_type(), 1),
            functions: calls.functions,
        });
        let inputs = vec![stream(Some(arguments)), stream(Some(edges(frames)))];
        let results = self.context.workers.run(&work, self.partition, inputs);
        let values = self.context.memory.reserve(PURPOSE).hold_all(results)?;
        (values.filter(|values| values.rows == frames.len()))
            .ok_or_else(|| Error::bug("a Python aggregate did not give a value for each frame"))
    }
}

fn edges(frames: &[[Range<u32>; 2]]) -> Batch {
    let column = |edge: fn(&[Range<u32>; 2]) -> u32| -> ArrayRef {
        let edges = frames.iter().map(|both| edge(both) as i32);
        Arc::new(Int32Array::from_iter_values(edges))
    };
    let columns = vec![
        column(|[group, _]| group.start),
        column(|[group, _]| group.end),
        column(|[_, frame]| frame.start),
        column(|[_, frame]| frame.end),
    ];
    Batch::new(columns, frames.len())
}

fn unnamed(data_type: &DataType, columns: usize) -> Schema {
    std::iter::repeat_n(Field::new("", data_type.clone(), true), columns).collect()
}
