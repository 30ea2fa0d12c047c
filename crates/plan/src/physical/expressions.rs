//! Reaching and rewriting the expressions of any operator.

use std::sync::Arc;

use kindling_protocol::Result;

use super::{Edge, Operator, Partitioning, Physical};
use crate::Expr;

/// The expressions that an operator's line shows, and those that it has derived from them.
type Places<'a> = (Vec<&'a mut Expr>, Vec<&'a mut Expr>);

impl Physical {
    /// Those that its line shows, in that order.
    pub fn expressions(&self) -> Vec<Expr> {
        let mut copy = self.alone();
        copy.places().0.into_iter().map(|it| it.clone()).collect()
    }

    pub fn map_expressions(&self, mut rewrite: impl FnMut(&Expr) -> Result<Expr>) -> Result<Self> {
        let mut copy = self.clone();
        let (shown, derived) = copy.places();
        for place in shown.into_iter().chain(derived) {
            *place = rewrite(place)?;
        }
        Ok(copy)
    }

    fn places(&mut self) -> Places<'_> {
        let (mut shown, mut derived): Places = Default::default();
        match &mut self.operator {
            Operator::Scan(_) => shown.extend(&mut self.late_filters),
            Operator::Project(exprs)
            | Operator::Sort { order: exprs, .. }
            | Operator::Broadcast { keys: exprs, .. } => shown.extend(exprs),
            Operator::Filter(condition) => shown.push(condition),
            Operator::Expand(projections) => shown.extend(projections.iter_mut().flatten()),
            Operator::Exchange { .. } => match &mut self.partitioning {
                Partitioning::Hash { keys, .. } | Partitioning::Range { order: keys, .. } => {
                    shown.extend(keys)
                }
                Partitioning::ById { key, .. } => shown.push(key),
                _ => {}
            },
            Operator::Aggregate(step) => {
                let step = Arc::make_mut(step);
                shown.extend(&mut step.keys);
                for call in &mut step.calls {
                    shown.push(&mut call.call);
                    derived.extend(call.arguments.iter_mut().chain(&mut call.filter));
                }
                shown.extend(step.results.iter_mut().flatten());
            }
            Operator::PythonAggregate(step) => {
                let step = Arc::make_mut(step);
                let exprs = [&mut step.keys, &mut step.calls, &mut step.results];
                shown.extend(exprs.into_iter().flatten());
            }
            Operator::Join(join) => {
                let join = Arc::make_mut(join);
                shown.extend(join.keys.iter_mut().flatten().chain(&mut join.condition));
            }
            Operator::Window(windowing) => {
                let windowing = Arc::make_mut(windowing);
                for call in &mut windowing.calls {
                    shown.push(&mut call.output);
                    derived.push(&mut call.function);
                    for edge in [&mut call.start, &mut call.end] {
                        if let Edge::Value { key, bound } = edge {
                            derived.extend([key, bound]);
                        }
                    }
                }
                shown.extend(windowing.partition.iter_mut().chain(&mut windowing.order));
            }
            Operator::WindowGroupLimit { limit, .. } => {
                let limit = Arc::make_mut(limit);
                shown.extend(limit.partition.iter_mut().chain(&mut limit.order));
                shown.push(&mut limit.rank);
            }
            Operator::Generate(generate) | Operator::EvalPythonTable(generate) => {
                shown.push(&mut generate.generator)
            }
            Operator::EvalPython(eval) => shown.extend(&mut eval.calls),
            Operator::Apply(apply) => {
                for input in &mut Arc::make_mut(apply).inputs {
                    shown.extend(input.keys.iter_mut().chain(&mut input.columns));
                }
            }
            Operator::TakeOrdered { order, outputs, .. } => {
                shown.extend(order.iter_mut().chain(outputs))
            }
            Operator::LocalTableScan { .. }
            | Operator::EmptyRelation { .. }
            | Operator::OneRow
            | Operator::Range { .. }
            | Operator::ColumnarToRow
            | Operator::Sample(_)
            | Operator::UnionLoop { .. }
            | Operator::LocalLimit(_)
            | Operator::GlobalLimit(_)
            | Operator::CollectLimit(_)
            | Operator::Union
            | Operator::Coalesce(_) => {}
        }
        (shown, derived)
    }
}
