//! Rules that make an `Aggregate` of other operators, leave its keys as plain columns, and remove one
//! that is not needed.

use std::collections::HashMap;

use foldhash::HashSet;
use kindling_protocol::Result;

use super::distinct_aggregates::{is_blind_to_repeats, unique};
use crate::{ColumnId, Contents, Expr, Plan, PlanKind};

/// `SELECT DISTINCT` is grouping by every column.
pub fn replace_distinct(plan: &Plan) -> Result<Option<Plan>> {
    let (PlanKind::Distinct, Some(input)) = (plan.kind(), plan.input()) else {
        return Ok(None);
    };
    Ok(Some(input.under(
        PlanKind::Aggregate {
            keys: input.columns(),
            outputs: input.columns(),
        },
        plan.origin(),
    )))
}

/// `dropDuplicates` is grouping by its keys, and taking the first value of the other columns.
///
/// Those columns keep their ids, so that nothing above need change.
pub fn replace_deduplicate(plan: &Plan) -> Result<Option<Plan>> {
    let (PlanKind::Deduplicate(keys), Some(input)) = (plan.kind(), plan.input()) else {
        return Ok(None);
    };
    let output = |column: &Expr| match keys.contains(column) {
        true => Ok(column.clone()),
        false => Ok(Expr::call("first", std::slice::from_ref(column))?.named_as(column)),
    };
    let outputs = input.columns().iter().map(output).collect::<Result<_>>()?;
    // With no key at all, an empty input must still give no row.
    let keys = if keys.is_empty() {
        vec![Expr::literal(1)]
    } else {
        keys.clone()
    };
    Ok(Some(input.under(
        PlanKind::Aggregate { keys, outputs },
        plan.origin(),
    )))
}

/// Computes keys such as `a % 2` in a projection below, so that no later rule can simplify a key
/// and its use in the output differently.
pub fn pull_out_grouping_expressions(plan: &Plan) -> Result<Option<Plan>> {
    let (PlanKind::Aggregate { keys, outputs }, Some(input)) = (plan.kind(), plan.input()) else {
        return Ok(None);
    };
    let computed: Vec<_> = keys
        .iter()
        .filter(|key| key.as_column().is_none())
        .map(|key| match key.is_deterministic() {
            true => key.alias("_groupingexpression"),
            false => key.alias("_nondeterministic"),
        })
        .collect();
    if computed.is_empty() {
        return Ok(None);
    }
    let column_for = |node: &Expr| {
        let key = computed.iter().find(|key| key.unaliased() == node)?;
        Some(Expr::column(&key.to_attribute()?))
    };
    let mut in_output = |node: &Expr| {
        Ok(if node.is_aggregate() || node.is_constant() {
            Some(node.clone())
        } else {
            column_for(node)
        })
    };
    let outputs = outputs
        .iter()
        .map(|output| output.replace(&mut in_output))
        .collect::<Result<_>>()?;
    let keys = keys
        .iter()
        .map(|key| column_for(key).unwrap_or_else(|| key.clone()))
        .collect();
    let below = input.under(
        PlanKind::Project([input.columns(), computed.clone()].concat()),
        plan.origin(),
    );
    Ok(Some(below.under(
        PlanKind::Aggregate { keys, outputs },
        plan.origin(),
    )))
}

/// A constant among other keys tells no rows apart.
pub fn remove_constant_keys(plan: &Plan) -> Result<Option<Plan>> {
    Ok(with_fewer_keys(plan, |keys| {
        keys.iter()
            .filter(|key| !key.is_constant())
            .cloned()
            .collect()
    }))
}

pub fn remove_repeated_keys(plan: &Plan) -> Result<Option<Plan>> {
    Ok(with_fewer_keys(plan, |keys| unique(keys.iter().cloned())))
}

fn with_fewer_keys(plan: &Plan, choose: fn(&[Expr]) -> Vec<Expr>) -> Option<Plan> {
    let PlanKind::Aggregate { keys: all, outputs } = plan.kind() else {
        return None;
    };
    let keys = choose(all);
    // With no key at all, an empty input would give a row.
    (1..all.len()).contains(&keys.len()).then(|| {
        let outputs = outputs.clone();
        plan.rebuilt(
            PlanKind::Aggregate { keys, outputs },
            plan.children().to_vec(),
        )
    })
}

/// Removes a grouping of rows that are different already, and one under an aggregate that repeats
/// would not change.
pub fn remove_redundant(plan: &Plan) -> Result<Option<Plan>> {
    let (PlanKind::Aggregate { keys, outputs }, Some(input)) = (plan.kind(), plan.input()) else {
        return Ok(None);
    };
    if ignores_repeats(outputs)
        && let Some(ungrouped) = ungrouped(input, &Expr::column_ids(plan.expressions()))
    {
        return Ok(Some(plan.over(ungrouped)));
    }
    Ok(as_projection(plan).filter(|_| input.is_unique_by(keys)))
}

/// The sum of the counts of groups is the sum of 1 for each row.
pub fn collapse_sum_of_counts(plan: &Plan) -> Result<Option<Plan>> {
    let Some((PlanKind::Aggregate { outputs, .. }, PlanKind::Aggregate { outputs: lower, .. })) =
        plan.pair()
    else {
        return Ok(None);
    };
    let (definitions, one) = (definitions(lower), Expr::literal(1));
    let sums_a_count = |call: &Expr| {
        let Some(("sum", [value])) = call.as_call().filter(|_| !call.is_distinct()) else {
            return false;
        };
        let count = value
            .as_column()
            .and_then(|column| definitions.get(&column.id));
        count.is_some_and(|count| {
            !count.is_distinct() && matches!(count.as_call(), Some(("count", [x])) if *x == one)
        })
    };
    let (sums, others): (Vec<_>, Vec<_>) = Expr::aggregate_calls(outputs)
        .into_iter()
        .partition(sums_a_count);
    if sums.is_empty() || !ignores_repeats(&others) {
        return Ok(None);
    }
    let mut of_ones = |node: &Expr| {
        Ok(sums
            .contains(node)
            .then(|| node.with_children(vec![Expr::literal(1_i64)])))
    };
    let summed = plan.map_expressions(|expr| expr.replace(&mut of_ones))?;
    Ok(summed.and_then(|summed| {
        let read = Expr::column_ids(summed.expressions());
        Some(summed.over(ungrouped(plan.input()?, &read)?))
    }))
}

/// Whether the aggregate functions in a select list give the same however often a row comes.
pub(super) fn ignores_repeats(outputs: &[Expr]) -> bool {
    Expr::aggregate_calls(outputs).iter().all(|call| {
        let picks_a_row = matches!(call.as_call(), Some(("first" | "last", _)));
        call.is_distinct() || picks_a_row || is_blind_to_repeats(call)
    })
}

/// The input of an aggregate, giving these of its columns, if they need no aggregate function.
fn ungrouped(plan: &Plan, read: &HashSet<ColumnId>) -> Option<Plan> {
    let PlanKind::Aggregate { keys, outputs } = plan.kind() else {
        return None;
    };
    let is_read = |output: &&Expr| output.identity().is_some_and(|(id, _)| read.contains(&id));
    let outputs = Vec::from_iter(outputs.iter().filter(is_read).cloned());
    let needs_groups = |output: &Expr| output.contains(Contents::AGGREGATE | Contents::RANDOM);
    (!keys.is_empty() && !outputs.iter().any(needs_groups))
        .then(|| plan.rebuilt(PlanKind::Project(outputs), plan.children().to_vec()))
}

/// An aggregate that only groups, as it would be if it kept every row.
pub(super) fn as_projection(plan: &Plan) -> Option<Plan> {
    matches!(plan.kind(), PlanKind::Aggregate { .. })
        .then(|| ungrouped(plan, &plan.output_ids()))
        .flatten()
}

/// What each alias of a select list stands for.
pub(super) fn definitions(outputs: &[Expr]) -> HashMap<ColumnId, Expr> {
    let aliases = outputs.iter().filter(|output| output.as_column().is_none());
    aliases
        .filter_map(|alias| Some((alias.to_attribute()?.id, alias.unaliased().clone())))
        .collect()
}
