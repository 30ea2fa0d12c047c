//! Rules that merge and move projections.

use foldhash::{HashMap, HashMapExt};
use kindling_protocol::Result;

use super::subqueries::needs_join;
use crate::{ColumnId, Expr, ExprKind, Plan, PlanKind, Settings};

/// Merges a projection into the projection or aggregate under it.
///
/// Not if that would compute something twice, or move something non-deterministic.
pub fn collapse_project(plan: &Plan, settings: &Settings) -> Result<Option<Plan>> {
    let Some((PlanKind::Project(upper), kind)) = plan.pair() else {
        return Ok(None);
    };
    let lower = match kind {
        PlanKind::Project(lower) => lower,
        PlanKind::Aggregate { outputs, .. } if !upper.iter().any(needs_join) => outputs,
        PlanKind::Repartition { .. } | PlanKind::Sample(_) => return rename_below(plan, upper),
        _ => return Ok(None),
    };
    let Some(outputs) = inlined(upper, lower, settings.rules.always_inlines)? else {
        return Ok(None);
    };
    let below = &plan.children()[0];
    let (kind, origin) = match kind {
        PlanKind::Aggregate { keys, .. } => (
            PlanKind::Aggregate {
                keys: keys.clone(),
                outputs,
            },
            below.origin(),
        ),
        _ => (PlanKind::Project(outputs), plan.origin()),
    };
    Ok(Some(Plan::analyzed(
        kind,
        below.children().to_vec(),
        origin,
    )))
}

/// A projection that only renames can merge with one on the far side of an operator that reads no column.
fn rename_below(plan: &Plan, upper: &[Expr]) -> Result<Option<Plan>> {
    let between = &plan.children()[0];
    let below = &between.children()[0];
    let PlanKind::Project(lower) = below.kind() else {
        return Ok(None);
    };
    if !upper.iter().map(Expr::unaliased).eq(&below.columns()) {
        return Ok(None);
    }
    let merged = |outputs| {
        between.over(below.rebuilt(PlanKind::Project(outputs), below.children().to_vec()))
    };
    Ok(inlined(upper, lower, false)?.map(merged))
}

/// `upper`, with the aliases of `lower` written out, if they all may be.
fn inlined(upper: &[Expr], lower: &[Expr], may_repeat: bool) -> Result<Option<Vec<Expr>>> {
    let mut aliases: HashMap<ColumnId, (&Expr, usize)> = HashMap::with_capacity(lower.len());
    for alias in lower.iter().filter(|output| output.as_column().is_none()) {
        aliases.extend(alias.identity().map(|(id, _)| (id, (alias, 0))));
    }
    let mut may_inline = true;
    let mut take = |node: &Expr| {
        let (alias, uses) = aliases.get_mut(&node.as_column()?.id)?;
        *uses += 1;
        may_inline &=
            alias.is_deterministic() && (*uses == 1 || may_repeat || is_cheap(alias.unaliased()));
        Some(*alias)
    };
    let mut sources = Vec::with_capacity(upper.len());
    for output in upper {
        sources.push(take(output));
        for child in output.children() {
            child.nodes().for_each(|node| _ = take(node));
        }
    }
    if !may_inline {
        return Ok(None);
    }
    let mut definition = |node: &Expr| {
        let found = node.as_column().and_then(|column| aliases.get(&column.id));
        Ok(found.map(|(alias, _)| alias.unaliased().clone()))
    };
    let mut outputs = Vec::with_capacity(upper.len());
    for (output, source) in upper.iter().zip(sources) {
        outputs.push(match source {
            // A long chain passes most aliases on as they are, and so shares them.
            Some(alias) if alias.identity() == output.identity() => alias.clone(),
            Some(alias) => alias.unaliased().named_as(output),
            None if output.as_column().is_some() => output.clone(),
            None => output.replace(&mut definition)?,
        });
    }
    Ok(outputs.iter().all(Expr::is_manageable).then_some(outputs))
}

/// Copies of a Python call cost nothing, as they will share one result.
fn is_cheap(value: &Expr) -> bool {
    const LARGEST_COPIED: usize = 100;
    let is_shared = || {
        value.is_python_scalar()
            && value.size() <= LARGEST_COPIED
            && value.children().iter().all(is_cheap)
    };
    let is_part = || {
        value.size() <= LARGEST_COPIED
            && matches!(value.as_call(), Some(("extract_value", parts)) if parts.iter().all(is_cheap))
    };
    value.as_column().is_some() || value.is_constant() || is_part() || is_shared()
}

/// Computes a random sort key once, below the sort, since the shuffle and the sort both read it.
pub fn pull_out_nondeterministic(plan: &Plan) -> Result<Option<Plan>> {
    let (
        PlanKind::Sort { .. }
        | PlanKind::RepartitionByExpression { .. }
        | PlanKind::Rebalance { .. },
        Some(input),
    ) = (plan.kind(), plan.input())
    else {
        return Ok(None);
    };
    let mut outputs = input.columns();
    let mut pull_out = |node: &Expr| {
        if node.is_deterministic() || matches!(node.kind(), ExprKind::Sort(_)) {
            return Ok(None);
        }
        let computed = node.alias("_nondeterministic");
        outputs.push(computed.clone());
        Ok(computed.to_attribute().as_ref().map(Expr::column))
    };
    let Some(rewritten) = plan.map_expressions(|key| key.replace(&mut pull_out))? else {
        return Ok(None);
    };
    let below = input.under(PlanKind::Project(outputs), plan.origin());
    Ok(Some(
        rewritten
            .with_children(vec![below])
            .under(PlanKind::Project(input.columns()), plan.origin()),
    ))
}
