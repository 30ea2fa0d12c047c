//! A semi or anti join only drops rows of its left side, so it can move down as a filter does.

use std::collections::HashMap;

use kindling_protocol::Result;

use super::aggregates::definitions;
use super::filters::testable_below;
use super::unions::rebind;
use crate::{Attribute, Expr, JoinHint, JoinKind, Plan, PlanKind, Settings, physical};

/// Moves it below a projection, an aggregate, a union or a sort.
pub fn push_down(plan: &Plan, settings: &Settings) -> Result<Option<Plan>> {
    let Some(semi) = SemiJoin::of(plan).filter(|semi| semi.left.is_deterministic()) else {
        return Ok(None);
    };
    let left = semi.left;
    let renamed = match left.kind() {
        PlanKind::Project(outputs) => {
            let renamed = definitions(outputs);
            let is_cheap = renamed.values().all(|value| value.children().is_empty());
            // Column pruning would only put the projection back.
            let is_futile = renamed.is_empty()
                && outputs.len() < left.children()[0].output().len()
                && semi.stops_at(&left.children()[0], settings)?;
            if is_futile || (!is_cheap && semi.condition.is_some()) {
                return Ok(None);
            }
            renamed
        }
        // Under the aggregate it meets more rows, which pays only if they need no shuffle.
        PlanKind::Aggregate { keys, outputs }
            if !keys.is_empty() && semi.is_broadcast(settings) =>
        {
            definitions(outputs)
        }
        PlanKind::Union if left.children().iter().all(|input| semi.can_take(input)) => {
            let joined = left.map_children(|input| {
                semi.moved_to(input, |condition| rebind(condition, left, input))
            });
            return joined.map(Some);
        }
        _ if testable_below(left).is_some_and(|columns| semi.reads_only(&columns)) => {
            HashMap::new()
        }
        _ => return Ok(None),
    };
    let Some(input) = left.input().filter(|input| semi.can_take(input)) else {
        return Ok(None);
    };
    let moved = semi.moved_to(input, |condition| condition.substitute(&renamed))?;
    let needs_groups = moved.expressions().into_iter().any(Expr::has_aggregate);
    Ok((!needs_groups).then(|| left.over(moved)))
}

/// Moves it to that side of another join which has all that it reads.
pub fn push_through_join(plan: &Plan) -> Result<Option<Plan>> {
    let Some(semi) = SemiJoin::of(plan) else {
        return Ok(None);
    };
    let PlanKind::Join(join) = semi.left.kind() else {
        return Ok(None);
    };
    let unpadded = match join.kind {
        JoinKind::Inner | JoinKind::Cross => [true, true],
        JoinKind::LeftOuter => [true, false],
        JoinKind::RightOuter => [false, true],
        _ => return Ok(None),
    };
    let mut sides = semi.left.children().to_vec();
    let mut fitting = sides.iter_mut().zip(unpadded);
    let Some((side, _)) =
        fitting.find(|(side, unpadded)| *unpadded && semi.reads_only(side.output()))
    else {
        return Ok(None);
    };
    *side = semi.moved_to(side, |condition| Ok(condition.clone()))?;
    Ok(Some(semi.left.with_children(sides)))
}

struct SemiJoin<'a> {
    node: &'a Plan,
    condition: Option<&'a Expr>,
    left: &'a Plan,
    right: &'a Plan,
}

impl<'a> SemiJoin<'a> {
    fn of(node: &'a Plan) -> Option<Self> {
        let (PlanKind::Join(join), [left, right]) = (node.kind(), node.children()) else {
            return None;
        };
        matches!(join.kind, JoinKind::LeftSemi | JoinKind::LeftAnti).then_some(Self {
            node,
            condition: join.condition.as_ref(),
            left,
            right,
        })
    }

    fn reads_only(&self, columns: &[Attribute]) -> bool {
        let both = [columns, self.right.output()].concat();
        self.condition
            .is_none_or(|condition| condition.reads_only(&both))
    }

    /// The two sides of a join must share no id.
    fn can_take(&self, left: &Plan) -> bool {
        left.output_ids().is_disjoint(&self.right.output_ids())
    }

    fn moved_to(&self, left: &Plan, adapt: impl FnMut(&Expr) -> Result<Expr>) -> Result<Plan> {
        let moved = self
            .node
            .with_children(vec![left.clone(), self.right.clone()]);
        Ok(moved.map_expressions(adapt)?.unwrap_or(moved))
    }

    /// Whether it could go no further if this were its left side.
    fn stops_at(&self, left: &Plan, settings: &Settings) -> Result<bool> {
        let moved = self.moved_to(left, |condition| Ok(condition.clone()))?;
        Ok(push_down(&moved, settings)?.is_none() && push_through_join(&moved)?.is_none())
    }

    fn is_broadcast(&self, settings: &Settings) -> bool {
        let PlanKind::Join(join) = self.node.kind() else {
            return false;
        };
        let is_small = |most: u64| physical::estimate(self.right, settings).bytes <= most.into();
        let is_equality = |part: &Expr| matches!(part.as_call(), Some(("=" | "<=>", _)));
        join.conjuncts().iter().any(is_equality)
            && match join.hints[1] {
                Some(hint) => hint == JoinHint::Broadcast,
                None => settings.broadcast_bytes.is_some_and(is_small),
            }
    }
}
