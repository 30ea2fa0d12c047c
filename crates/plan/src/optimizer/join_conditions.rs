//! Rules about where the conditions of a join are tested.

use kindling_protocol::Result;

use super::subqueries::needs_join;
use crate::{Contents, Expr, JoinKind, Plan, PlanKind};

/// Tests each condition, of a join or of the filter above it, as early as keeps its meaning.
pub fn push(plan: &Plan) -> Result<Option<Plan>> {
    let pushed = match (plan.kind(), plan.children()) {
        (PlanKind::Filter(condition), [input]) => from_filter(plan, condition, input)?,
        _ => from_join(plan)?,
    };
    Ok(pushed.filter(|pushed| !pushed.is_copy_of(plan)))
}

/// A filter may move to a side whose rows are never padded with NULLs.
fn from_filter(filter: &Plan, condition: &Expr, node: &Plan) -> Result<Option<Plan>> {
    let PlanKind::Join(join) = node.kind() else {
        return Ok(None);
    };
    let allowed = match join.kind {
        JoinKind::Inner | JoinKind::Cross => [true, true],
        JoinKind::RightOuter => [false, true],
        JoinKind::FullOuter => return Ok(None),
        _ => [true, false],
    };
    let (sides, mut rest) = distribute(node, condition.conjuncts(), allowed, filter)?;
    let mut own =
        Vec::from_iter(rest.extract_if(.., |part| join.kind.is_inner() && fits_in_join(part)));
    own.extend(join.condition.clone());
    let joined = node.rebuilt(PlanKind::Join(join.on(&own)?), sides);
    joined.filtered(&rest, filter.origin()).map(Some)
}

fn from_join(plan: &Plan) -> Result<Option<Plan>> {
    let PlanKind::Join(join) = plan.kind() else {
        return Ok(None);
    };
    if join.condition.is_none() || join.kind == JoinKind::FullOuter {
        return Ok(None);
    }
    let (sides, rest) = distribute(plan, join.conjuncts(), drops_unmatched(&join.kind), plan)?;
    Ok(Some(plan.rebuilt(PlanKind::Join(join.on(&rest)?), sides)))
}

/// For each side, whether a row that meets no condition of the join is simply dropped.
fn drops_unmatched(kind: &JoinKind) -> [bool; 2] {
    match kind {
        JoinKind::Inner | JoinKind::Cross | JoinKind::LeftSemi => [true, true],
        JoinKind::RightOuter => [true, false],
        JoinKind::FullOuter => [false, false],
        _ => [false, true],
    }
}

/// The sides of a join, each `allowed` one under the parts that read only it, and the other parts.
fn distribute(
    join: &Plan,
    mut parts: Vec<Expr>,
    allowed: [bool; 2],
    written_at: &Plan,
) -> Result<(Vec<Plan>, Vec<Expr>)> {
    let random = Vec::from_iter(parts.extract_if(.., |part| !part.is_deterministic()));
    let (mut sides, mut rest) = (Vec::new(), Vec::new());
    for (side, allowed) in join.children().iter().zip(allowed) {
        let mut own = Vec::from_iter(parts.extract_if(.., |part| part.reads_only(side.output())));
        if !allowed {
            rest.append(&mut own);
        }
        sides.push(side.filtered(&own, written_at.origin())?);
    }
    Ok((sides, [rest, parts, random].concat()))
}

pub(super) fn fits_in_join(condition: &Expr) -> bool {
    condition.is_deterministic() && !needs_join(condition)
}

/// `(a = 1 AND x = 2) OR (a = 3 AND x = 4)` needs both sides, but one can test `a = 1 OR a = 3` first.
pub fn push_implied(plan: &Plan) -> Result<Option<Plan>> {
    let PlanKind::Join(join) = plan.kind() else {
        return Ok(None);
    };
    let mut mixed = join.conjuncts();
    mixed.retain(|part| {
        !part.contains(Contents::RANDOM | Contents::SUBQUERY)
            && !plan
                .children()
                .iter()
                .any(|side| part.reads_only(side.output()))
    });
    let mut allowed = drops_unmatched(&join.kind).into_iter();
    let narrowed = plan.map_children(|side| {
        let mut implied = Vec::new();
        if allowed.next() == Some(true) {
            for part in &mixed {
                implied.extend(part_about(part, side)?);
            }
        }
        side.filtered(&implied, plan.origin())
    });
    narrowed.map(Some)
}

/// What the condition asks of one side alone.
fn part_about(condition: &Expr, side: &Plan) -> Result<Option<Expr>> {
    let Some((connective @ ("and" | "or"), [left, right])) = condition.as_call() else {
        return Ok(condition
            .reads_only(side.output())
            .then(|| condition.clone()));
    };
    Ok(match (part_about(left, side)?, part_about(right, side)?) {
        (Some(left), Some(right)) => Some(condition.with_children(vec![left, right])),
        (left, right) => left.or(right).filter(|_| connective == "and"),
    })
}

/// `a = b OR (a IS NULL AND b IS NULL)` is `a <=> b`, by which rows can be hashed.
pub fn use_null_safe_equality(plan: &Plan) -> Result<Option<Plan>> {
    if !matches!(plan.kind(), PlanKind::Join(_)) {
        return Ok(None);
    }
    plan.map_expressions(null_safe)
}

fn null_safe(condition: &Expr) -> Result<Expr> {
    let Some((connective @ ("and" | "or"), [left, right])) = condition.as_call() else {
        return Ok(condition.clone());
    };
    let is_null = |test: &Expr, value: &Expr| matches!(test.as_call(), Some(("isnull", [tested])) if tested == value);
    for (equal, nulls) in [(left, right), (right, left)] {
        if let ("or", Some(("=", [a, b])), Some(("and", [x, y]))) =
            (connective, equal.as_call(), nulls.as_call())
            && ((is_null(x, a) && is_null(y, b)) || (is_null(x, b) && is_null(y, a)))
        {
            return equal.rebound("<=>", equal.children());
        }
    }
    condition.map_children(null_safe)
}
