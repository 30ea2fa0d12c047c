//! Planning window functions: rows are brought together by key and sorted, and each function's
//! frame is put in terms that the operator can compute.

use std::sync::Arc;

use kindling_functions::{Semantics, coercion};
use kindling_protocol::{DataType, Error, Result};

use super::partitioning::{Distribution, ascending};
use super::planner::Planner;
use super::{Operator, Physical};
use crate::{Bound, Expr, ExprKind, FrameUnit, Plan};

#[derive(Debug, Clone)]
pub struct Windowing {
    pub calls: Vec<WindowCall>,
    pub partition: Vec<Expr>,
    pub order: Vec<Expr>,
}

#[derive(Debug, Clone)]
pub struct WindowCall {
    /// As it was written, under its alias.
    pub output: Expr,
    /// A call of an aggregate or a window function.
    pub function: Expr,
    pub start: Edge,
    pub end: Edge,
}

/// Where a frame starts or ends.
#[derive(Debug, Clone)]
pub enum Edge {
    /// With the partition.
    Unbounded,
    /// This many rows after the current one.
    Rows(i64),
    /// With the rows that tie with the current one.
    Peers,
    /// With the rows whose `key` equals the current row's `bound`. Both are sort keys of one type.
    Value { key: Expr, bound: Expr },
}

impl Planner<'_> {
    pub(super) fn window(
        &self,
        plan: &Plan,
        [functions, partition, order]: [&[Expr]; 3],
        input: Physical,
    ) -> Result<Physical> {
        self.may_shuffle.set(true);
        let origin = plan.origin();
        let mut node = input
            .distributed(Distribution::Clustered(partition), self.settings, origin)
            .sorted(
                &[&ascending(partition), order].concat(),
                false,
                self.settings,
                origin,
            );
        // Python's functions have operators of their own.
        let is_python = |output: &Expr| output.nodes().any(Expr::is_python_aggregate);
        for functions in functions.chunk_by(|a, b| is_python(a) == is_python(b)) {
            let calls = functions
                .iter()
                .map(|output| call(output, order, self.settings.semantics));
            let windowing = Windowing {
                calls: calls.collect::<Result<_>>()?,
                partition: partition.to_vec(),
                order: order.to_vec(),
            };
            let added = functions.iter().filter_map(Expr::to_attribute);
            node = Physical {
                output: node.output.iter().cloned().chain(added).collect(),
                ..node.under(Operator::Window(Arc::new(windowing)), origin)
            };
        }
        Ok(node)
    }
}

impl Windowing {
    /// If its functions are Python's, Spark's number for the way in which they are called.
    pub fn eval_type(&self) -> Option<u16> {
        const PANDAS: u16 = 203;
        const ARROW: u16 = 253;
        let function = &self.calls.first()?.function.as_python()?.function;
        Some(if function.eval_type < 250 {
            PANDAS
        } else {
            ARROW
        })
    }
}

fn call(output: &Expr, order: &[Expr], semantics: Semantics) -> Result<WindowCall> {
    let parts = output.unaliased().as_window();
    let (function, frame) = parts
        .and_then(|parts| Some((parts.function, parts.frame?)))
        .ok_or_else(|| Error::bug(format!("{output} is not a function over a frame")))?;
    Ok(WindowCall {
        output: output.clone(),
        function: function.clone(),
        start: edge(&frame.start, frame.unit, order, semantics)?,
        end: edge(&frame.end, frame.unit, order, semantics)?,
    })
}

fn edge(bound: &Bound, unit: FrameUnit, order: &[Expr], semantics: Semantics) -> Result<Edge> {
    let Some(offset) = bound.offset() else {
        return Ok(match (bound, unit) {
            (Bound::CurrentRow, FrameUnit::Rows) => Edge::Rows(0),
            (Bound::CurrentRow, FrameUnit::Range) => Edge::Peers,
            _ => Edge::Unbounded,
        });
    };
    let malformed = || Error::bug(format!("{offset} cannot bound this frame"));
    let precedes = matches!(bound, Bound::Preceding(_));
    if unit == FrameUnit::Rows {
        let rows = offset
            .as_literal()
            .and_then(|rows| rows.as_i64())
            .ok_or_else(malformed)?;
        return Ok(Edge::Rows(if precedes {
            rows.saturating_neg()
        } else {
            rows
        }));
    }
    let key = order.first().ok_or_else(malformed)?;
    let (ExprKind::Sort(direction), [value]) = (key.kind(), key.children()) else {
        return Err(malformed());
    };
    let counts_days = *value.data_type() == DataType::Date && offset.data_type().is_integral();
    let operation = match (precedes == direction.descending, counts_days) {
        (true, false) => "+",
        (false, false) => "-",
        (true, true) => "date_add",
        (false, true) => "date_sub",
    };
    let moved = Expr::call_under(semantics, operation, &[value.clone(), offset.clone()])?;
    let common = coercion::common_type(&[value.data_type(), moved.data_type()], semantics)
        .ok_or_else(malformed)?;
    Ok(Edge::Value {
        key: key.coerce(&common, semantics),
        bound: key.with_children(vec![moved.coerce(&common, semantics)]),
    })
}
