//! Rules about `LIMIT` and `OFFSET`.

use kindling_protocol::Result;

use super::aggregates::as_projection;
use super::local_relations::empty_like;
use crate::{Expr, JoinKind, Plan, PlanKind};

/// Removes a limit that the input already meets, and merges two into the smaller.
pub fn eliminate_limits(plan: &Plan) -> Result<Option<Plan>> {
    let (Some(count), Some(below)) = (plan.limit_count(), plan.input()) else {
        return Ok(None);
    };
    match plan.kind() {
        PlanKind::GlobalLimit(_) => {}
        PlanKind::LocalLimit(_) if matches!(below.kind(), PlanKind::LocalLimit(_)) => {
            let is_tighter = below.limit_count().is_some_and(|inner| count < inner);
            let skipping = || plan.with_children(below.children().to_vec());
            return Ok(Some(if is_tighter {
                skipping()
            } else {
                below.clone()
            }));
        }
        _ => return Ok(None),
    }
    if count == 0 {
        return Ok(Some(empty_like(plan)));
    }
    let Some(input) = limited_input(plan) else {
        return Ok(None);
    };
    if input.has_at_most(count) {
        return Ok(Some(input.clone()));
    }
    // The inner limit is the larger, or else the last test would have held.
    Ok(limited_input(input).map(|rows| plan.over(below.over(rows.clone()))))
}

/// What is under a global limit and its local twin.
fn limited_input(plan: &Plan) -> Option<&Plan> {
    let local = plan.input()?;
    let is_pair = matches!(
        plan.pair()?,
        (PlanKind::GlobalLimit(_), PlanKind::LocalLimit(_))
    );
    local
        .input()
        .filter(|_| is_pair && local.limit_count() == plan.limit_count())
}

/// Removes an offset of no rows or of them all, and adds two together.
pub fn eliminate_offsets(plan: &Plan) -> Result<Option<Plan>> {
    let (PlanKind::Offset(_), Some(count), Some(below)) =
        (plan.kind(), plan.limit_count(), plan.input())
    else {
        return Ok(None);
    };
    Ok(match below.kind() {
        _ if count == 0 => Some(below.clone()),
        _ if below.has_at_most(count) => Some(empty_like(plan)),
        PlanKind::Offset(_) => sum_of_counts(plan, below)
            .map(|both| plan.rebuilt(PlanKind::Offset(both), below.children().to_vec())),
        _ => None,
    })
}

fn sum_of_counts(first: &Plan, second: &Plan) -> Option<Expr> {
    let sum = first.limit_count()?.checked_add(second.limit_count()?)?;
    i32::try_from(sum).ok().map(Expr::literal)
}

/// Puts a projection under a limit, where it can join the operators that run in parallel.
pub fn push_projection_through(plan: &Plan) -> Result<Option<Plan>> {
    let (PlanKind::Project(_), Some(below)) = (plan.kind(), plan.input()) else {
        return Ok(None);
    };
    let Some(input) = below.input().filter(|_| plan.is_deterministic()) else {
        return Ok(None);
    };
    Ok(match below.kind() {
        PlanKind::LocalLimit(_) | PlanKind::Offset(_) => Some(below.over(plan.over(input.clone()))),
        _ => limited_input(below).map(|rows| below.over(input.over(plan.over(rows.clone())))),
    })
}

/// Where each row of an input gives at least one row, that input can be limited too.
pub fn push_down(plan: &Plan) -> Result<Option<Plan>> {
    if let (Some(1), Some(input)) = (plan.limit_count(), limited_input(plan)) {
        // One of the different rows is any one row.
        return Ok(as_projection(input).map(|row| plan.over(plan.children()[0].over(row))));
    }
    let (PlanKind::LocalLimit(_), Some(count), Some((node, projection))) = (
        plan.kind(),
        plan.limit_count(),
        plan.input_past_projection(),
    ) else {
        return Ok(None);
    };
    let whole_sides = match (node.kind(), node.children()) {
        (PlanKind::Offset(_), [input]) if projection.is_none() => {
            let limited = |both| plan.rebuilt(PlanKind::LocalLimit(both), vec![input.clone()]);
            return Ok(sum_of_counts(plan, node).map(|both| node.over(limited(both))));
        }
        (PlanKind::Union, inputs) if projection.is_none() => vec![true; inputs.len()],
        (PlanKind::EvalPython(_), _) => vec![true],
        (PlanKind::Join(join), _) => match (&join.kind, &join.condition) {
            (JoinKind::LeftOuter, _) | (JoinKind::LeftSemi | JoinKind::LeftAnti, None) => {
                vec![true, false]
            }
            (JoinKind::RightOuter, _) => vec![false, true],
            (JoinKind::Inner | JoinKind::Cross, None) => vec![true, true],
            _ => return Ok(None),
        },
        _ => return Ok(None),
    };
    let mut whole_sides = whole_sides.into_iter();
    let limited = node.map_children(|side| {
        let wanted = whole_sides.next() == Some(true) && !is_limited_to(side, count);
        Ok(if wanted {
            plan.over(side.clone())
        } else {
            side.clone()
        })
    })?;
    Ok((!limited.is_same_node(node)).then(|| match projection {
        Some(projection) => plan.over(projection.over(limited)),
        None => plan.over(limited),
    }))
}

/// Whether no partition can have more than `count` rows.
fn is_limited_to(plan: &Plan, count: usize) -> bool {
    match (plan.kind(), plan.input()) {
        (PlanKind::LocalLimit(_), _) if plan.limit_count().is_some_and(|own| own <= count) => true,
        (PlanKind::Project(_) | PlanKind::Filter(_), Some(input)) => is_limited_to(input, count),
        // A limit that has moved past an offset has grown by that much.
        (PlanKind::Offset(_), Some(input)) => {
            is_limited_to(input, count.saturating_add(plan.limit_count().unwrap_or(0)))
        }
        _ => plan.has_at_most(count),
    }
}
