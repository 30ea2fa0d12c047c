//! Rules that remove sorts.

use kindling_protocol::Result;

use crate::{Expr, ExprKind, Plan, PlanKind, SortOrder};

/// Removes a sort whose order the operator above throws away, and the keys that are constant.
pub fn eliminate(plan: &Plan) -> Result<Option<Plan>> {
    let discards = match plan.kind() {
        PlanKind::Sort { order, global } if order.iter().any(Expr::is_constant) => {
            let order = Vec::from_iter(order.iter().filter(|key| !key.is_constant()).cloned());
            if order.is_empty() {
                return Ok(plan.input().cloned());
            }
            let global = *global;
            let shorter = plan.rebuilt(PlanKind::Sort { order, global }, plan.children().to_vec());
            return Ok(Some(eliminate(&shorter)?.unwrap_or(shorter)));
        }
        PlanKind::Sort { global: false, .. } => Discards::Local,
        PlanKind::Sort { .. } | PlanKind::Join(_) => Discards::Any,
        PlanKind::Aggregate { outputs, .. }
            if Expr::aggregate_calls(outputs).iter().all(is_order_blind) =>
        {
            Discards::Any
        }
        _ => return Ok(None),
    };
    plan.map_children(|input| without_sorts(input, discards))
        .map(Some)
}

/// A sort within partitions leaves each row in the partition that a global one gave it.
#[derive(Clone, Copy, PartialEq)]
enum Discards {
    Local,
    Any,
}

fn is_order_blind(call: &Expr) -> bool {
    match call.as_call() {
        // Adding floating-point numbers in another order can give another sum.
        Some(("sum" | "avg", [value])) => !value.data_type().is_floating(),
        other => matches!(other, Some(("count" | "min" | "max", _))),
    }
}

fn without_sorts(plan: &Plan, discards: Discards) -> Result<Plan> {
    match (plan.kind(), plan.input()) {
        (PlanKind::Sort { global, .. }, Some(input)) if discards == Discards::Any || !global => {
            without_sorts(input, discards)
        }
        (
            PlanKind::Project(_)
            | PlanKind::Filter(_)
            | PlanKind::Repartition { .. }
            | PlanKind::RepartitionByExpression { .. }
            | PlanKind::Rebalance { .. },
            _,
        ) if plan.is_deterministic() => plan.map_children(|input| without_sorts(input, discards)),
        _ => Ok(plan.clone()),
    }
}

/// Removes a sort within partitions of rows that are in that order already.
pub fn remove_redundant(plan: &Plan) -> Result<Option<Plan>> {
    Ok(match (plan.kind(), plan.input()) {
        (
            PlanKind::Sort {
                order,
                global: false,
            },
            Some(input),
        ) if is_sorted(input, order) => Some(input.clone()),
        _ => None,
    })
}

fn is_sorted(plan: &Plan, wanted: &[Expr]) -> bool {
    match (plan.kind(), plan.input()) {
        (PlanKind::Sort { order, .. }, _) => order.starts_with(wanted),
        (PlanKind::Range(range), _) if range.step > 0 => {
            wanted == [Expr::column(&range.id).wrap(ExprKind::Sort(SortOrder::ASCENDING))]
        }
        (PlanKind::Filter(_) | PlanKind::LocalLimit(_), Some(input)) => is_sorted(input, wanted),
        (PlanKind::Project(outputs), Some(input)) => {
            let mut read = wanted.iter().flat_map(Expr::columns);
            read.all(|column| outputs.contains(&Expr::column(column))) && is_sorted(input, wanted)
        }
        _ => false,
    }
}
