//! Rules that move filters toward the data, and add or remove conditions.

use foldhash::HashSet;
use kindling_functions::Scalar;
use kindling_protocol::Result;

use super::aggregates::definitions;
use super::local_relations::empty_like;
use super::projections::rebind;
use crate::{Attribute, Expr, Plan, PlanKind};

/// Moves a filter below the operator under it, so that fewer rows reach that operator.
///
/// A non-deterministic condition stays put: moving it would change which rows it sees.
pub fn push_down_predicates(plan: &Plan) -> Result<Option<Plan>> {
    let (PlanKind::Filter(condition), Some(below)) = (plan.kind(), plan.input()) else {
        return Ok(None);
    };
    if !condition.is_deterministic() || !below.expressions().into_iter().all(Expr::is_deterministic)
    {
        return Ok(None);
    }
    let filtered =
        |input: &Plan, condition: Expr| input.under(PlanKind::Filter(condition), plan.origin());
    Ok(match (below.kind(), below.children()) {
        (PlanKind::Filter(_), _) => combine_filters(plan)?,
        (PlanKind::Project(outputs), [input]) => {
            let condition = condition.substitute(&definitions(outputs))?;
            condition
                .is_manageable()
                .then(|| below.with_children(vec![filtered(input, condition)]))
        }
        (PlanKind::Aggregate { keys, outputs }, [input]) if !keys.is_empty() => {
            let definitions = definitions(outputs);
            let (mut pushed, mut kept) = (Vec::new(), Vec::new());
            for part in condition.conjuncts() {
                match part.substitute(&definitions)? {
                    on_keys if !on_keys.has_aggregate() && !on_keys.is_constant() => {
                        pushed.push(on_keys)
                    }
                    _ => kept.push(part),
                }
            }
            if pushed.is_empty() {
                return Ok(None);
            }
            let aggregate = below.with_children(vec![filtered(input, Expr::all_of(&pushed)?)]);
            Some(if kept.is_empty() {
                aggregate
            } else {
                filtered(&aggregate, Expr::all_of(&kept)?)
            })
        }
        (PlanKind::Window { partition, .. }, [input]) => {
            let keys: Vec<_> = partition
                .iter()
                .filter_map(Expr::as_column)
                .cloned()
                .collect();
            push_parts(plan, condition, input, &keys)?
        }
        (PlanKind::Generate(_) | PlanKind::EvalPython(_), [input]) => {
            push_parts(plan, condition, input, input.output())?
        }
        (PlanKind::Union, _) => Some(
            below.map_children(|input| Ok(filtered(input, rebind(condition, below, input)?)))?,
        ),
        (
            PlanKind::Sort { .. }
            | PlanKind::Repartition { .. }
            | PlanKind::RepartitionByExpression { .. },
            [input],
        ) => Some(below.with_children(vec![filtered(input, condition.clone())])),
        _ => None,
    })
}

/// Makes one filter of a whole stack, without the parts that a lower filter has already tested.
fn combine_filters(top: &Plan) -> Result<Option<Plan>> {
    let (mut conditions, mut size, mut input) = (Vec::new(), 0, top);
    while let (PlanKind::Filter(condition), Some(below)) = (input.kind(), input.input())
        && condition.is_deterministic()
        && condition.size() < Expr::MAX_SIZE - size
    {
        conditions.push(condition);
        size += condition.size() + 1;
        input = below;
    }
    let Some(first) = conditions.pop().filter(|_| !conditions.is_empty()) else {
        return Ok(None);
    };
    let (mut known, mut added) = (HashSet::from_iter(first.conjuncts()), Vec::new());
    while let Some(condition) = conditions.pop() {
        let mut parts = condition.conjuncts();
        parts.retain(|part| !known.contains(part));
        if !conditions.is_empty() {
            known.extend(parts.iter().cloned());
        }
        added.append(&mut parts);
    }
    let mut both = vec![first.clone()];
    if !added.is_empty() {
        both.push(Expr::all_of(&added)?);
    }
    let all = Expr::all_of(&both)?;
    Ok(all
        .is_manageable()
        .then(|| input.under(PlanKind::Filter(all), top.origin())))
}

/// Moves the parts of a filter's condition that read only `columns` past one operator, to `input`.
fn push_parts(
    filter: &Plan,
    condition: &Expr,
    input: &Plan,
    columns: &[Attribute],
) -> Result<Option<Plan>> {
    let (pushed, kept): (Vec<_>, Vec<_>) = condition
        .conjuncts()
        .into_iter()
        .partition(|part| part.reads_only(columns));
    if pushed.is_empty() {
        return Ok(None);
    }
    let below = filter.children()[0].with_children(vec![input.filtered(&pushed, filter.origin())?]);
    below.filtered(&kept, filter.origin()).map(Some)
}

/// Removes a filter that keeps every row, and the plan under one that keeps none.
pub fn prune_filters(plan: &Plan) -> Result<Option<Plan>> {
    let PlanKind::Filter(condition) = plan.kind() else {
        return Ok(None);
    };
    Ok(match condition.as_literal().map(Scalar::as_bool) {
        Some(Some(true)) => plan.input().cloned(),
        Some(_) => Some(empty_like(plan)),
        None => None,
    })
}
