//! Rules about `LIMIT`.

use kindling_protocol::Result;

use super::local_relations::empty_like;
use crate::{Expr, JoinKind, Plan, PlanKind};

/// Removes a limit that the input already meets, and merges two into the smaller.
pub fn eliminate_limits(plan: &Plan) -> Result<Option<Plan>> {
    let (PlanKind::GlobalLimit(_), Some(count), Some(below)) =
        (plan.kind(), plan.limit_count(), plan.input())
    else {
        return Ok(None);
    };
    let input = without_local_limit(below);
    if count == 0 {
        return Ok(Some(empty_like(plan)));
    }
    if max_rows(input).is_some_and(|most| most <= count as u64) {
        return Ok(Some(input.clone()));
    }
    let (PlanKind::GlobalLimit(_), Some(inner)) = (input.kind(), input.input()) else {
        return Ok(None);
    };
    Ok(Some(plan.with_children(vec![
        below.with_children(vec![without_local_limit(inner).clone()]),
    ])))
}

/// Puts a projection under a limit, where it can join the operators that run in parallel.
pub fn push_projection_through_limit(plan: &Plan) -> Result<Option<Plan>> {
    let Some((PlanKind::Project(outputs), PlanKind::GlobalLimit(_))) = plan.pair() else {
        return Ok(None);
    };
    if !outputs.iter().all(Expr::is_deterministic) {
        return Ok(None);
    }
    let global = &plan.children()[0];
    let limited = global.map_children(|local| {
        local.map_children(|input| Ok(plan.with_children(vec![input.clone()])))
    })?;
    Ok(Some(limited))
}

/// No input of a union need give more rows a partition than the limit above it.
pub fn push_through_union(plan: &Plan) -> Result<Option<Plan>> {
    let (Some((PlanKind::LocalLimit(_), PlanKind::Union)), Some(count)) =
        (plan.pair(), plan.limit_count())
    else {
        return Ok(None);
    };
    let limited = plan.map_children(|union| {
        union.map_children(|input| {
            Ok(if is_limited_to(input, count) {
                input.clone()
            } else {
                plan.with_children(vec![input.clone()])
            })
        })
    })?;
    Ok((!limited.is_same_node(plan)).then_some(limited))
}

/// A side whose every row is in a join's result need give no more rows than the limit above the join.
pub fn push_through_join(plan: &Plan) -> Result<Option<Plan>> {
    let (PlanKind::LocalLimit(_), Some(count), Some(below)) =
        (plan.kind(), plan.limit_count(), plan.input())
    else {
        return Ok(None);
    };
    let is_projection = matches!(below.kind(), PlanKind::Project(outputs) if outputs.iter().all(Expr::is_deterministic));
    let node = below.input().filter(|_| is_projection).unwrap_or(below);
    let PlanKind::Join(join) = node.kind() else {
        return Ok(None);
    };
    let mut whole_sides = match (&join.kind, &join.condition) {
        (JoinKind::LeftOuter, _) => [true, false],
        (JoinKind::RightOuter, _) => [false, true],
        (JoinKind::Inner | JoinKind::Cross, None) => [true, true],
        _ => return Ok(None),
    }
    .into_iter();
    let limited = node.map_children(|side| {
        let wanted = whole_sides.next() == Some(true) && !is_limited_to(side, count);
        Ok(if wanted {
            plan.with_children(vec![side.clone()])
        } else {
            side.clone()
        })
    })?;
    if limited.is_same_node(node) {
        return Ok(None);
    }
    Ok(Some(plan.with_children(vec![if is_projection {
        below.with_children(vec![limited])
    } else {
        limited
    }])))
}

/// Whether no partition can have more than `count` rows.
pub(super) fn is_limited_to(plan: &Plan, count: usize) -> bool {
    match (plan.kind(), plan.input()) {
        (PlanKind::LocalLimit(_), _) if plan.limit_count().is_some_and(|own| own <= count) => true,
        (PlanKind::Project(_) | PlanKind::Filter(_), Some(input)) => is_limited_to(input, count),
        _ => max_rows(plan).is_some_and(|most| most <= count as u64),
    }
}

fn without_local_limit(plan: &Plan) -> &Plan {
    plan.input()
        .filter(|_| matches!(plan.kind(), PlanKind::LocalLimit(_)))
        .unwrap_or(plan)
}

/// The most rows that a plan can give, where that is known without running it.
pub(super) fn max_rows(plan: &Plan) -> Option<u64> {
    match plan.kind() {
        PlanKind::LocalRelation { rows, .. } => Some(rows.rows as u64),
        PlanKind::Range(range) => Some(range.row_count()),
        PlanKind::OneRowRelation => Some(1),
        PlanKind::Aggregate { keys, .. } if keys.is_empty() => Some(1),
        PlanKind::GlobalLimit(_) => plan.limit_count().map(|count| count as u64),
        PlanKind::Union => plan
            .children()
            .iter()
            .try_fold(0_u64, |sum, input| sum.checked_add(max_rows(input)?)),
        PlanKind::Expand { .. }
        | PlanKind::Generate(_)
        | PlanKind::EvalPythonTable(_)
        | PlanKind::Apply(_)
        | PlanKind::Sample(_) => None,
        _ => max_rows(plan.input()?),
    }
}
