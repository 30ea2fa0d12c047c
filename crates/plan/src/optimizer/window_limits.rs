//! Rules that spare a window the rows which a limit, or a filter on a rank, would drop anyway.

use kindling_protocol::Result;

use super::local_relations::empty_like;
use crate::{Bound, Expr, FrameUnit, GroupLimit, Plan, PlanKind, Settings};

/// Any `n` rows will do for a limit, and the first `n` in order have the ranks that they would
/// have among all.
pub fn push_limit(plan: &Plan) -> Result<Option<Plan>> {
    let (PlanKind::LocalLimit(_), Some(count), Some((window, projection))) = (
        plan.kind(),
        plan.limit_count(),
        plan.input_past_projection(),
    ) else {
        return Ok(None);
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
        return Ok(None);
    };
    if !partition.is_empty() || !functions.iter().all(is_rank) || input.has_at_most(count) {
        return Ok(None);
    }
    let ranked = window.over(first_in_order(input, order, count, window));
    Ok(Some(match projection {
        Some(projection) => plan.over(projection.over(ranked)),
        None => plan.over(ranked),
    }))
}

/// A filter on a rank needs only the first rows of each group, so the others go before the shuffle.
pub fn infer_group_limit(plan: &Plan, settings: &Settings) -> Result<Option<Plan>> {
    let Some((
        PlanKind::Filter(condition),
        PlanKind::Window {
            functions,
            partition,
            order,
        },
    )) = plan.pair()
    else {
        return Ok(None);
    };
    let (window, largest) = (&plan.children()[0], settings.rules.largest_group_limit);
    let input = &window.children()[0];
    let Some((rank, limit)) = rank_limit(condition, functions).filter(|_| largest != usize::MAX)
    else {
        return Ok(None);
    };
    let limited = match usize::try_from(limit) {
        Ok(0) | Err(_) => return Ok(Some(empty_like(plan))),
        Ok(limit) if limit > largest || input.has_at_most(limit) => return Ok(None),
        Ok(limit) if partition.is_empty() && is_row_number(rank) => {
            first_in_order(input, order, limit, window)
        }
        Ok(limit) => {
            let limit = GroupLimit {
                partition: partition.clone(),
                order: order.clone(),
                rank: rank.clone(),
                limit,
            };
            input.under(PlanKind::WindowGroupLimit(limit), window.origin())
        }
    };
    Ok(Some(plan.over(window.over(limited))))
}

fn first_in_order(input: &Plan, order: &[Expr], count: usize, window: &Plan) -> Plan {
    let (order, origin) = (order.to_vec(), window.origin());
    let count = Expr::literal(i32::try_from(count).unwrap_or(i32::MAX));
    let sorted = input.under(
        PlanKind::Sort {
            order,
            global: true,
        },
        origin,
    );
    let local = sorted.under(PlanKind::LocalLimit(count.clone()), origin);
    local.under(PlanKind::GlobalLimit(count), origin)
}

/// The rank that the condition bounds, and the bound, if no function looks beyond the current row.
fn rank_limit<'a>(condition: &Expr, functions: &'a [Expr]) -> Option<(&'a Expr, i64)> {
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
        if is_rank(output) {
            let column = output.reference();
            let bounds = parts.iter().filter_map(|part| upper_bound(part, &column));
            limits.extend(bounds.map(|bound| (window.function, bound)));
        }
    }
    limits
        .into_iter()
        .min_by_key(|(rank, limit)| (!is_row_number(rank), *limit))
}

fn upper_bound(condition: &Expr, column: &Expr) -> Option<i64> {
    let (bound, is_strict) = match condition.as_comparison()? {
        (name @ ("=" | "<=" | "<"), value, bound) if value == column => (bound, name == "<"),
        (name @ ("=" | ">=" | ">"), bound, value) if value == column => (bound, name == ">"),
        _ => return None,
    };
    bound.as_literal()?.as_i64()?.checked_sub(is_strict.into())
}

fn is_rank(output: &Expr) -> bool {
    let call = output
        .unaliased()
        .as_window()
        .and_then(|window| window.function.as_call());
    matches!(call, Some(("row_number" | "rank" | "dense_rank", _)))
}

fn is_row_number(rank: &Expr) -> bool {
    matches!(rank.as_call(), Some(("row_number", _)))
}
