//! Rules that remove operators which do nothing, or whose work another undoes.

use kindling_protocol::Result;

use super::aggregates::as_projection;
use crate::{Expr, Plan, PlanKind, Settings};

/// A query of a `WITH` is computed wherever it is used.
pub fn inline_common_tables(plan: &Plan) -> Result<Option<Plan>> {
    let is_label = matches!(plan.kind(), PlanKind::With(_) | PlanKind::CommonTable(_));
    Ok(plan.input().filter(|_| is_label).cloned())
}

/// An alias only matters while names are being resolved.
pub fn eliminate_subquery_aliases(plan: &Plan) -> Result<Option<Plan>> {
    Ok(plan
        .input()
        .filter(|_| matches!(plan.kind(), PlanKind::SubqueryAlias(_)))
        .cloned())
}

pub fn eliminate_view(plan: &Plan) -> Result<Option<Plan>> {
    Ok(plan
        .input()
        .filter(|_| matches!(plan.kind(), PlanKind::View { .. }))
        .cloned())
}

/// Removes a projection that gives just its input's columns, in their order.
pub fn remove_noop_project(plan: &Plan) -> Result<Option<Plan>> {
    let (PlanKind::Project(outputs), Some(input)) = (plan.kind(), plan.input()) else {
        return Ok(None);
    };
    let same = outputs.len() == input.output().len()
        && outputs
            .iter()
            .zip(input.output())
            .all(|(output, column)| output.as_column().is_some_and(|own| own.id == column.id));
    Ok(same.then(|| input.clone()))
}

/// Of two repartitionings in a row, only the last decides where rows end up.
pub fn collapse_repartition(plan: &Plan, settings: &Settings) -> Result<Option<Plan>> {
    use PlanKind::{Rebalance, Repartition, RepartitionByExpression, Sort};
    let Some((upper, lower)) = plan.pair() else {
        return Ok(None);
    };
    let skip_input = || Some(plan.with_children(plan.input()?.children().to_vec()));
    let shuffled_to = match lower {
        Repartition {
            partitions,
            shuffle: true,
        } => Some(*partitions),
        RepartitionByExpression { partitions, .. } => {
            Some(partitions.unwrap_or(settings.shuffle_partitions))
        }
        _ => None,
    };
    Ok(match (upper, lower) {
        // `coalesce` after a shuffle keeps the shuffle, and cannot add partitions.
        (
            Repartition {
                partitions,
                shuffle: false,
            },
            _,
        ) if let Some(below) = shuffled_to => {
            plan.input().filter(|_| *partitions >= below).cloned()
        }
        (Repartition { .. }, Repartition { .. } | RepartitionByExpression { .. })
        | (
            RepartitionByExpression { .. } | Rebalance { .. },
            Repartition { .. } | RepartitionByExpression { .. } | Sort { global: true, .. },
        )
        | (Rebalance { .. }, Rebalance { .. } | Sort { .. }) => skip_input(),
        _ => None,
    })
}

/// Keys that are the same for every row send them all to one partition.
pub fn optimize_repartition(plan: &Plan) -> Result<Option<Plan>> {
    let PlanKind::RepartitionByExpression {
        keys,
        partitions: None,
    } = plan.kind()
    else {
        return Ok(None);
    };
    Ok(
        (!keys.is_empty() && keys.iter().all(Expr::is_constant)).then(|| {
            let (keys, partitions) = (keys.clone(), Some(1));
            let single = PlanKind::RepartitionByExpression { keys, partitions };
            plan.rebuilt(single, plan.children().to_vec())
        }),
    )
}

/// At most one row needs no sorting, and has no repeats.
pub fn optimize_one_row(plan: &Plan) -> Result<Option<Plan>> {
    Ok(match (plan.kind(), plan.input()) {
        (PlanKind::Sort { .. }, Some(input)) if input.has_at_most(1) => Some(input.clone()),
        (_, Some(input)) => as_projection(plan).filter(|_| input.has_at_most(1)),
        _ => None,
    })
}
