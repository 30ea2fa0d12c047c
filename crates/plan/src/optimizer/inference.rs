//! Rules that add the conditions which follow from those written, and drop those already met.
//! Sources get cheap tests to apply early.

use kindling_protocol::Result;

use super::condition_set::Conditions;
use super::constraints::{Constraints, implied_by, is_usable};
use super::local_relations::empty_like;
use crate::{Expr, JoinKind, Plan, PlanKind, Settings};

pub fn infer_from_constraints(plan: &Plan, settings: &Settings) -> Result<Option<Plan>> {
    (settings.rules.propagates_constraints)
        .then(|| from_the_top(plan, &mut Constraints::default(), infer))
        .transpose()
}

/// Removes a condition that every row meets, and the plan under one that no row can.
pub fn prune_filters(plan: &Plan, settings: &Settings) -> Result<Option<Plan>> {
    let step = match settings.rules.propagates_constraints {
        true => prune_known,
        false => prune_constant,
    };
    from_the_top(plan, &mut Constraints::default(), step).map(Some)
}

type Step = fn(&Plan, &mut Constraints) -> Result<Option<Plan>>;

/// These rules walk the plan themselves, so that its constraints are worked out only once.
fn from_the_top(plan: &Plan, constraints: &mut Constraints, step: Step) -> Result<Plan> {
    let plan = step(plan, constraints)?.unwrap_or_else(|| plan.clone());
    plan.map_children(|child| from_the_top(child, constraints, step))
}

fn infer(plan: &Plan, constraints: &mut Constraints) -> Result<Option<Plan>> {
    match (plan.kind(), plan.children()) {
        (PlanKind::Filter(condition), [input]) => {
            let written = Conditions::from_iter(condition.conjuncts());
            let mut implied = implied_by(&[&constraints.of(input)?, &written])?;
            implied.retain(|test| !written.contains(test));
            let new = new_to(input, &implied, constraints)?;
            if new.is_empty() {
                return Ok(None);
            }
            let both = [Expr::all_of(&new)?, condition.clone()];
            input.filtered(&both, plan.origin()).map(Some)
        }
        (PlanKind::Join(join), [left, right]) => {
            // Only a side whose unmatched rows are dropped can drop them sooner.
            let droppable = match join.kind {
                JoinKind::Inner | JoinKind::Cross | JoinKind::LeftSemi => [true, true],
                JoinKind::RightOuter => [true, false],
                JoinKind::LeftOuter | JoinKind::LeftAnti => [false, true],
                _ => return Ok(None),
            };
            let known = [constraints.of(left)?, constraints.of(right)?];
            let implied = implied_by(&[&known[0], &known[1], &join.conjuncts()])?;
            let mut sides = droppable.into_iter();
            let narrowed = plan.map_children(|side| match sides.next() {
                Some(true) => side.filtered(&new_to(side, &implied, constraints)?, plan.origin()),
                _ => Ok(side.clone()),
            });
            narrowed.map(Some)
        }
        _ => Ok(None),
    }
}

/// Those of the tests that can be applied to the plan, and that it has yet to pass.
fn new_to(plan: &Plan, tests: &[Expr], constraints: &mut Constraints) -> Result<Vec<Expr>> {
    let mut new = Vec::new();
    for test in tests {
        if is_usable(test) && test.reads_only(plan.output()) && !constraints.holds(test, plan)? {
            new.push(test.clone());
        }
    }
    Ok(new)
}

fn prune_constant(plan: &Plan, _: &mut Constraints) -> Result<Option<Plan>> {
    Ok(match plan.kind() {
        PlanKind::Filter(test) if test.truth() == Some(true) => plan.input().cloned(),
        PlanKind::Filter(test) if test.as_literal().is_some() => Some(empty_like(plan)),
        _ => None,
    })
}

fn prune_known(plan: &Plan, constraints: &mut Constraints) -> Result<Option<Plan>> {
    let (PlanKind::Filter(condition), Some(input)) = (plan.kind(), plan.input()) else {
        return Ok(None);
    };
    if condition.as_literal().is_some() {
        return prune_constant(plan, constraints);
    }
    let (parts, mut open) = (condition.conjuncts(), Vec::new());
    for part in &parts {
        if !constraints.holds(part, input)? {
            open.push(part.clone());
        }
    }
    (open.len() < parts.len())
        .then(|| input.filtered(&open, plan.origin()))
        .transpose()
}

/// An empty or NULL array gives no row.
pub fn infer_from_generator(plan: &Plan) -> Result<Option<Plan>> {
    let (PlanKind::Generate(generate), Some(input)) = (plan.kind(), plan.input()) else {
        return Ok(None);
    };
    let Some(("explode" | "posexplode" | "inline", [values])) = generate.generator.as_call() else {
        return Ok(None);
    };
    if generate.outer || values.as_column().is_none() {
        return Ok(None);
    }
    let tests = [
        Expr::call(">", &[values.passed_to("size")?, Expr::literal(0)])?,
        values.passed_to("isnotnull")?,
    ];
    Ok(Some(plan.over(input.filtered(&tests, plan.origin())?)))
}
