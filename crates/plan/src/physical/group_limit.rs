//! A filter on a rank needs only the first rows of each window partition, so the others are dropped
//! early: before the shuffle, and again after it.

use std::sync::Arc;

use kindling_protocol::Result;

use super::partitioning::{Distribution, ascending};
use super::planner::Planner;
use super::window::with_sort_keys;
use super::{Cut, Operator, Physical};
use crate::{Bound, Expr, FrameUnit, Plan, PlanKind};

/// Beyond this, Spark expects too few rows to be dropped.
const LARGEST_LIMIT: i64 = 1000;

#[derive(Debug, Clone)]
pub struct GroupLimit {
    pub partition: Vec<Expr>,
    pub order: Vec<Expr>,
    /// A call of `row_number`, `rank` or `dense_rank`.
    pub rank: Expr,
    pub limit: usize,
}

impl Planner<'_> {
    pub(super) fn filter_on_rank(&self, filter: &Plan) -> Option<Result<Physical>> {
        let (PlanKind::Filter(condition), Some(window)) = (filter.kind(), filter.input()) else {
            return None;
        };
        let (
            PlanKind::Window {
                functions,
                partition,
                order,
            },
            Some(input),
        ) = (window.kind(), window.input())
        else {
            return None;
        };
        let (rank, limit) = rank_limit(condition, functions)?;
        let limit = GroupLimit {
            partition: partition.clone(),
            order: order.clone(),
            rank: with_sort_keys(rank, order),
            limit,
        };
        Some(self.plan(input).and_then(|input| {
            let limited = self.limit_groups(input, limit, window);
            let ranked = self.window(window, [functions, partition, order], limited)?;
            Ok(ranked.under(Operator::Filter(condition.clone()), filter.origin()))
        }))
    }

    fn limit_groups(&self, input: Physical, limit: GroupLimit, window: &Plan) -> Physical {
        let origin = window.origin();
        if limit.partition.is_empty() && is_row_number(&limit.rank) {
            let outputs: Vec<_> = input.output.iter().map(Expr::column).collect();
            let cut = Cut {
                offset: 0,
                limit: Some(limit.limit),
            };
            return input.first_in_order(cut, &limit.order, &outputs, origin);
        }
        let (order, limit) = (
            [ascending(&limit.partition), limit.order.clone()].concat(),
            Arc::new(limit),
        );
        let step = |input: Physical, is_final| {
            let operator = Operator::WindowGroupLimit {
                limit: limit.clone(),
                is_final,
            };
            input
                .sorted(&order, false, self.settings, origin)
                .under(operator, origin)
        };
        let together = Distribution::Clustered(&limit.partition);
        match input.is_distributed(&together) {
            true => step(input, true),
            false => step(
                step(input, false).distributed(together, self.settings, origin),
                true,
            ),
        }
    }
}

/// The rank that the condition bounds, and the bound, if no function looks beyond the current row.
fn rank_limit<'a>(condition: &Expr, functions: &'a [Expr]) -> Option<(&'a Expr, usize)> {
    let (parts, mut limits) = (condition.conjuncts(), Vec::new());
    for output in functions {
        let window = output.unaliased().as_window()?;
        let (frame, (name, _)) = (window.frame?, window.function.as_call()?);
        let is_running = (frame.unit, &frame.start, &frame.end)
            == (
                FrameUnit::Rows,
                &Bound::UnboundedPreceding,
                &Bound::CurrentRow,
            );
        if !is_running || matches!(name, "percent_rank" | "ntile") {
            return None;
        }
        if matches!(name, "row_number" | "rank" | "dense_rank") {
            let column = Expr::column(&output.to_attribute()?);
            let bounds = parts.iter().filter_map(|part| upper_bound(part, &column));
            limits.extend(bounds.map(|bound| (window.function, bound)));
        }
    }
    let (rank, limit) = limits
        .into_iter()
        .min_by_key(|(rank, limit)| (!is_row_number(rank), *limit))?;
    (1..=LARGEST_LIMIT)
        .contains(&limit)
        .then_some((rank, limit as usize))
}

fn upper_bound(condition: &Expr, column: &Expr) -> Option<i64> {
    let (bound, is_strict) = match condition.as_call()? {
        (name @ ("=" | "<=" | "<"), [value, bound]) if value == column => (bound, name == "<"),
        (name @ ("=" | ">=" | ">"), [bound, value]) if value == column => (bound, name == ">"),
        _ => return None,
    };
    bound.as_literal()?.as_i64()?.checked_sub(is_strict.into())
}

fn is_row_number(rank: &Expr) -> bool {
    matches!(rank.as_call(), Some(("row_number", _)))
}
