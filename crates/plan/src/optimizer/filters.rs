//! Rules that move filters toward the data.

use std::collections::HashMap;

use kindling_protocol::Result;

use super::aggregates::definitions;
use super::condition_set::Conditions;
use super::join_conditions;
use super::unions::rebind;
use crate::{Attribute, ColumnId, Contents, Expr, Plan, PlanKind, Settings};

/// Moves a filter below the operator under it, so that fewer rows reach that operator.
pub fn push_down_predicates(plan: &Plan, settings: &Settings) -> Result<Option<Plan>> {
    match plan.pair() {
        Some((PlanKind::Filter(_), PlanKind::Filter(_))) => combine_filters(plan),
        Some((PlanKind::Filter(_), PlanKind::Join(_))) | None => join_conditions::push(plan),
        _ => push_through_operator(plan, settings),
    }
}

/// Merges stacked filters, without the parts that the lower one has already tested.
///
/// A non-deterministic condition stays above: merging would change which rows it sees.
fn combine_filters(top: &Plan) -> Result<Option<Plan>> {
    let Some((PlanKind::Filter(outer), PlanKind::Filter(inner))) = top.pair() else {
        return Ok(None);
    };
    let (movable, kept): (Vec<_>, Vec<_>) = outer
        .conjuncts()
        .into_iter()
        .partition(Expr::is_deterministic);
    if movable.is_empty() || !inner.is_deterministic() {
        return Ok(None);
    }
    let known = Conditions::from_iter(inner.conjuncts());
    let added = Conditions::from_iter(movable.into_iter().filter(|part| !known.contains(part)));
    let mut merged = top.children()[0].clone();
    if !added.is_empty() {
        let both = Expr::all_of(&[inner.clone(), Expr::all_of(&added)?])?;
        if !both.is_manageable() {
            return Ok(None);
        }
        merged = top.rebuilt(PlanKind::Filter(both), merged.children().to_vec());
    }
    merged.filtered(&kept, top.origin()).map(Some)
}

/// [`push_down_predicates`], for an operator that is neither a filter nor a join.
pub fn push_through_operator(plan: &Plan, settings: &Settings) -> Result<Option<Plan>> {
    let (PlanKind::Filter(condition), Some(below)) = (plan.kind(), plan.input()) else {
        return Ok(None);
    };
    // Fewer rows would draw other random numbers.
    if !below.is_deterministic() {
        return Ok(None);
    }
    match below.kind() {
        PlanKind::Project(outputs) => {
            let definitions = definitions(outputs);
            let is_dear = |column: &Attribute| definitions.get(&column.id).is_some_and(is_costly);
            if settings.rules.avoids_double_tests && condition.columns().any(is_dear) {
                return push_parts(plan, condition, &definitions, |part, _| {
                    !part.columns().any(is_dear)
                });
            }
            let moved = condition.substitute(&definitions)?;
            let moved = moved.is_manageable().then_some(PlanKind::Filter(moved));
            Ok(moved.map(|moved| below.over(plan.rebuilt(moved, below.children().to_vec()))))
        }
        PlanKind::Aggregate { keys, outputs } if !keys.is_empty() => {
            push_parts(plan, condition, &definitions(outputs), |part, moved| {
                part.contains(Contents::COLUMN) && !moved.has_aggregate()
            })
        }
        PlanKind::Union => {
            let (moved, kept): (Vec<_>, Vec<_>) = condition
                .conjuncts()
                .into_iter()
                .partition(Expr::is_deterministic);
            if moved.is_empty() {
                return Ok(None);
            }
            let moved = Expr::all_of(&moved)?;
            let union = below.map_children(|input| {
                input.filtered(&[rebind(&moved, below, input)?], plan.origin())
            })?;
            union.filtered(&kept, plan.origin()).map(Some)
        }
        _ => match testable_below(below) {
            Some(columns) => push_parts(plan, condition, &HashMap::new(), |part, _| {
                part.reads_only(&columns)
            }),
            None => Ok(None),
        },
    }
}

/// The columns by which rows can be dropped before this operator as well as after it. `None` if
/// no row can be.
pub(super) fn testable_below(operator: &Plan) -> Option<Vec<Attribute>> {
    let input = operator.input()?.output();
    Some(match operator.kind() {
        PlanKind::Window { partition, .. } => partition
            .iter()
            .filter_map(Expr::as_column)
            .cloned()
            .collect(),
        PlanKind::Expand {
            projections,
            output,
        } => {
            let is_copied = |(place, column): &(usize, &Attribute)| {
                let is_it = |value: &Expr| value.as_column().is_some_and(|own| own.id == column.id);
                projections
                    .iter()
                    .all(|row| row.get(*place).is_some_and(is_it))
            };
            let copied = output.iter().enumerate().filter(is_copied);
            copied.map(|(_, column)| column.clone()).collect()
        }
        PlanKind::Generate(_)
        | PlanKind::EvalPython(_)
        | PlanKind::Sort { .. }
        | PlanKind::Repartition { .. }
        | PlanKind::RepartitionByExpression { .. }
        | PlanKind::Rebalance { .. } => input.to_vec(),
        _ => return None,
    })
}

/// Moves past one operator the parts of a filter's condition that `may_move` allows. It is given
/// each as written, and with the operator's aliases spelled out.
fn push_parts(
    filter: &Plan,
    condition: &Expr,
    definitions: &HashMap<ColumnId, Expr>,
    may_move: impl Fn(&Expr, &Expr) -> bool,
) -> Result<Option<Plan>> {
    let (mut pushed, mut kept) = (Vec::new(), Vec::new());
    for part in condition.conjuncts() {
        let moved = part.substitute(definitions)?;
        match part.is_deterministic() && moved.is_manageable() && may_move(&part, &moved) {
            true => pushed.push(moved),
            false => kept.push(part),
        }
    }
    if pushed.is_empty() {
        return Ok(None);
    }
    let below =
        filter.children()[0].map_children(|input| input.filtered(&pushed, filter.origin()))?;
    below.filtered(&kept, filter.origin()).map(Some)
}

/// Whether Spark would rather test it late than compute it twice.
fn is_costly(value: &Expr) -> bool {
    (value.nodes()).any(|node| matches!(node.as_call(), Some(("like" | "rlike", _))))
}
