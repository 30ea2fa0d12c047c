//! Adds the columns of window functions to rows that are sorted by partition key and then in order.

mod aggregate;
mod frames;
mod group_limit;

use std::ops::Range;

use arrow_array::ArrayRef;
use kindling_functions::window::WindowRows;
use kindling_functions::{Batch, Batches, Implementation};
use kindling_plan::physical::{WindowCall, Windowing};
use kindling_plan::{Attribute, Evaluator, ExprKind};
use kindling_protocol::{Error, Result};

use super::Context;
use super::python_aggregate::Sorted;
use crate::pipeline::stream;
pub(super) use frames::Layout;
pub(super) use group_limit::group_limit;

pub(super) fn window(
    batches: Batches,
    windowing: &Windowing,
    columns: &[Attribute],
    partition: usize,
    context: &Context,
) -> Result<Batches> {
    let mut reservation = context.memory.reserve("hold the rows of a window");
    let Some(input) = reservation.hold_all(batches)? else {
        return Ok(stream(None));
    };
    reservation.grow(input.rows.saturating_mul(4 * size_of::<Range<u32>>()))?;
    let layout = Layout::new(
        &windowing.partition,
        &windowing.order,
        &input,
        columns,
        partition,
    )?;
    let sorted = Sorted {
        rows: &input,
        columns,
        partition,
        context,
    };
    let mut output = input.clone();
    for call in &windowing.calls {
        context.host.check_cancelled()?;
        let rows = WindowRows {
            partitions: &layout.partitions,
            peers: &layout.peers,
            frames: &layout.frames(call)?,
        };
        let values = if call.function.is_python_aggregate() {
            sorted.over_frames(&call.function, rows.partitions, rows.frames)?
        } else {
            let arguments =
                Evaluator::new(call.function.children(), columns, partition)?.evaluate(&input)?;
            evaluate(call, arguments, &rows, context)
                .map_err(|error| error.at(call.function.origin()))?
        };
        output.columns.extend(
            reservation
                .hold(Batch::new(vec![values], input.rows))?
                .columns,
        );
    }
    Ok(Box::new(stream(Some(output)).inspect(move |_| {
        let _held_until_the_end = &reservation;
    })))
}

fn evaluate(
    call: &WindowCall,
    mut arguments: Batch,
    rows: &WindowRows,
    context: &Context,
) -> Result<ArrayRef> {
    let misplaced = || Error::bug(format!("{} cannot run over a window", call.function));
    let ExprKind::Call(bound) = call.function.kind() else {
        return Err(misplaced());
    };
    match &bound.binding.implementation {
        Implementation::Window(function) => function.evaluate(&arguments.columns, rows),
        Implementation::Aggregate(function) => {
            let filter = if bound.filtered {
                arguments.columns.pop()
            } else {
                None
            };
            aggregate::over_frames(function.as_ref(), arguments, filter, rows.frames, context)
        }
        _ => Err(misplaced()),
    }
}
