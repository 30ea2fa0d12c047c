//! Rules that turn other operators into an `Aggregate`, and leave its keys as plain columns.

use std::collections::HashMap;

use kindling_protocol::Result;

use crate::{ColumnId, Expr, Plan, PlanKind};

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
        .map(|key| key.alias("_groupingexpression"))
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

/// What each alias of a select list stands for.
pub(super) fn definitions(outputs: &[Expr]) -> HashMap<ColumnId, Expr> {
    let aliases = outputs.iter().filter(|output| output.as_column().is_none());
    aliases
        .filter_map(|alias| Some((alias.to_attribute()?.id, alias.unaliased().clone())))
        .collect()
}
