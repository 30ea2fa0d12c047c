//! Filters and sorts may use more than their input gives.
//!
//! `SELECT a FROM t ORDER BY b` sorts by a column that was dropped, and `HAVING sum(x) > 1` filters
//! by an aggregate that was never selected. The operator below is widened to give the value, and
//! a projection on top hides it again.

use foldhash::HashSet;
use kindling_protocol::{Origin, Result};

use super::expression::strip_aliases;
use super::grouping_sets::Expansion;
use super::{Analyzer, Scope, aggregation};
use crate::{Attribute, ColumnId, Contents, Expr, ExprKind, Plan, PlanKind, Subquery};

impl Analyzer<'_> {
    /// Puts over `input` the operator that `make` builds from the resolved `exprs`, once `check`
    /// has passed them.
    pub(super) fn with_hidden_columns(
        &self,
        exprs: &[Expr],
        input: &Plan,
        origin: &Origin,
        check: impl FnOnce(&[Expr]) -> Result<()>,
        make: impl FnOnce(Vec<Expr>) -> Result<PlanKind>,
    ) -> Result<Plan> {
        let (exprs, grouped) = self.lift_into_aggregate(exprs, input)?;
        let resolved = self.resolve_list(&exprs, &Scope::with_hidden(input.output(), &grouped))?;
        let mut resolved = resolved
            .iter()
            .map(strip_aliases)
            .collect::<Result<Vec<_>>>()?;
        check(&resolved)?;
        let widened = widen_for(&grouped, &resolved);
        let below = self.provide_derived(&mut None, &mut resolved, widened)?;
        let below = self.provide_windows(&mut resolved, below, origin)?;
        let plan = below.under(make(resolved)?, origin);
        if plan.output().len() == input.output().len() {
            return Ok(plan);
        }
        let keys = join_keys(input);
        let adds_only_keys = plan
            .columns()
            .iter()
            .all(|x| x.reads_only(input.output()) || x.reads_only(&keys));
        Ok(plan.giving(input.columns()).hiding_keys(adds_only_keys))
    }

    /// If `input` is an aggregate, has it compute the aggregates and keys that `exprs` mention.
    fn lift_into_aggregate(&self, exprs: &[Expr], input: &Plan) -> Result<(Vec<Expr>, Plan)> {
        let mut above = Vec::new();
        let mut aggregate = input;
        while let Some(below) = aggregate.input().filter(|_| is_later_clause(aggregate)) {
            above.push(aggregate);
            aggregate = below;
        }
        let (PlanKind::Aggregate { keys, outputs }, Some(rows)) =
            (aggregate.kind(), aggregate.input())
        else {
            return Ok((exprs.to_vec(), input.clone()));
        };
        let mut outputs = outputs.clone();
        let mut lift_value = |node: &Expr| {
            let value = self.grouped_value(node, keys, input, rows)?;
            Ok(value.and_then(|value| output_for(value, &mut outputs)))
        };
        let mut lift = |node: &Expr| match node.as_subquery() {
            Some(subquery) => {
                let plan = lift_out_of_filters(&subquery.plan, &mut lift_value)?;
                let values = node
                    .children()
                    .iter()
                    .map(|value| value.replace(&mut lift_value))
                    .collect::<Result<_>>()?;
                Ok(Some(
                    Subquery::expr(subquery.kind, plan, values).with_origin(node.origin().clone()),
                ))
            }
            None => lift_value(node),
        };
        let exprs = exprs
            .iter()
            .map(|expr| outside_windows(expr, &mut lift))
            .collect::<Result<_>>()?;
        let checked = aggregation::checked(keys.clone(), outputs, rows, aggregate.origin())?;
        let wider = aggregate.rebuilt(checked.kind().clone(), vec![rows.clone()]);
        Ok((
            exprs,
            above
                .iter()
                .rev()
                .fold(wider, |plan, parent| parent.with_children(vec![plan])),
        ))
    }

    /// `node` in terms of the aggregate's input, if only the aggregate can compute it.
    fn grouped_value(
        &self,
        node: &Expr,
        keys: &[Expr],
        visible: &Plan,
        rows: &Plan,
    ) -> Result<Option<Expr>> {
        let expansion = Expansion::of(rows);
        let ungrouped = || match &expansion {
            Some(expansion) => expansion.regroup(&strip_aliases(
                &self.resolve_against(node, &expansion.source)?,
            )?),
            None => strip_aliases(&self.resolve_against(node, rows)?),
        };
        let asks_for_set = match node.kind() {
            ExprKind::UnresolvedFunction { name, .. } => {
                matches!(&*name.to_lowercase(), "grouping" | "grouping_id")
            }
            ExprKind::UnresolvedColumn(name) => name.join(".").eq_ignore_ascii_case("grouping__id"),
            _ => false,
        };
        if node.names_aggregate()
            || self.names_python_aggregate(node)
            || (asks_for_set && expansion.is_some())
        {
            return ungrouped().map(Some);
        }
        let too_deep = expansion.is_none() && keys.iter().all(|key| key.depth() + 1 < node.depth());
        if too_deep
            || node.contains(Contents::SUBQUERY)
            || self.resolve_against(node, visible).is_ok()
        {
            return Ok(None);
        }
        Ok(ungrouped().ok().filter(|value| keys.contains(value)))
    }
}

/// Whether the operator may stand between the `GROUP BY` of a query and its `ORDER BY`.
fn is_later_clause(plan: &Plan) -> bool {
    match plan.kind() {
        PlanKind::Filter(_) | PlanKind::Window { .. } | PlanKind::Hint(_) | PlanKind::With(_) => {
            true
        }
        PlanKind::Project(_) => plan.origin().sql.is_some(),
        _ => false,
    }
}

/// An aggregate in the `WHERE` of a subquery cannot be its own, so it is one of the query around it.
fn lift_out_of_filters(
    plan: &Plan,
    lift: &mut dyn FnMut(&Expr) -> Result<Option<Expr>>,
) -> Result<Plan> {
    if plan.is_analyzed() {
        return Ok(plan.clone());
    }
    let plan = plan.map_children(|child| lift_out_of_filters(child, lift))?;
    if !matches!(plan.kind(), PlanKind::Filter(_)) {
        return Ok(plan);
    }
    // What the outer query cannot compute is left for the subquery to report.
    let mut outer = |node: &Expr| {
        Ok(node
            .names_aggregate()
            .then(|| lift(node).ok().flatten())
            .flatten())
    };
    Ok(plan
        .map_expressions(|condition| condition.replace(&mut outer))?
        .unwrap_or(plan))
}

/// [`Expr::replace`], which does not offer the function of a window: that groups no rows.
fn outside_windows(
    expr: &Expr,
    replace: &mut dyn FnMut(&Expr) -> Result<Option<Expr>>,
) -> Result<Expr> {
    if let (ExprKind::Window(_), [function, keys @ ..]) = (expr.kind(), expr.children()) {
        let mut children =
            vec![function.map_children(|argument| outside_windows(argument, replace))?];
        for key in keys {
            children.push(outside_windows(key, replace)?);
        }
        return Ok(expr.with_children(children));
    }
    match replace(expr)? {
        Some(replacement) => Ok(replacement),
        None => expr.map_children(|child| outside_windows(child, replace)),
    }
}

/// The column among `outputs` that holds `value`, which is added if none does.
fn output_for(value: Expr, outputs: &mut Vec<Expr>) -> Option<Expr> {
    if !outputs.iter().any(|output| *output.unaliased() == value) {
        outputs.push(if value.as_column().is_some() {
            value.clone()
        } else {
            value.alias(value.sql())
        });
    }
    let output = outputs.iter().find(|output| *output.unaliased() == value)?;
    Some(Expr::column(&output.to_attribute()?))
}

/// The columns that `plan` gives, then those it could give, nearest first.
pub(super) fn layers(plan: &Plan) -> impl Iterator<Item = Vec<Attribute>> {
    let chain = std::iter::successors(Some(plan), |plan| {
        plan.input().filter(|_| is_transparent(plan))
    });
    chain.map(|plan| match plan.kind() {
        PlanKind::Aggregate { keys, .. } => plan
            .output()
            .iter()
            .chain(keys.iter().filter_map(Expr::as_column))
            .cloned()
            .collect(),
        _ => plan.output().to_vec(),
    })
}

/// Whether passing one more column through the operator leaves its rows as they were.
fn is_transparent(plan: &Plan) -> bool {
    matches!(
        plan.kind(),
        PlanKind::Project(_)
            | PlanKind::Filter(_)
            | PlanKind::Sort { .. }
            | PlanKind::GlobalLimit(_)
            | PlanKind::LocalLimit(_)
            | PlanKind::Offset(_)
            | PlanKind::Window { .. }
            | PlanKind::Generate(_)
            | PlanKind::Hint(_)
            | PlanKind::With(_)
            | PlanKind::Rebalance { .. }
            | PlanKind::Sample(_)
            | PlanKind::Deduplicate(_)
            | PlanKind::Repartition { .. }
            | PlanKind::RepartitionByExpression { .. }
    )
}

/// The keys that `USING` joins in `plan` have dropped, and that it could still give.
pub(super) fn join_keys(plan: &Plan) -> Vec<Attribute> {
    if !plan.contains(Contents::JOIN) {
        return Vec::new();
    }
    let (mut keys, mut top) = (Vec::new(), plan);
    while let Some(input) = top.input().filter(|_| is_transparent(top)) {
        if top.hides_keys() {
            let dropped = input
                .output()
                .iter()
                .filter(|column| !Expr::column(column).reads_only(top.output()));
            keys.extend(dropped.cloned());
        }
        top = input;
    }
    if let (PlanKind::Join(join), [left, right]) = (top.kind(), top.children()) {
        keys.extend(join.kind.output(&join_keys(left), &join_keys(right)));
    }
    keys
}

/// Makes `plan` give all that the expressions read, from its `layers` and its `join_keys`.
pub(super) fn widen_for<'e>(plan: &Plan, exprs: impl IntoIterator<Item = &'e Expr>) -> Plan {
    let mut wanted = Vec::new();
    for (place, expr) in exprs.into_iter().enumerate() {
        let in_place = expr.as_column().zip(plan.output().get(place));
        if in_place.is_none_or(|(read, given)| read.id != given.id) {
            wanted.extend(expr.columns());
        }
    }
    widen(plan, &wanted)
}

fn widen(plan: &Plan, wanted: &[&Attribute]) -> Plan {
    let mut known: HashSet<ColumnId> = plan.output().iter().map(|column| column.id).collect();
    let missing: Vec<_> = wanted
        .iter()
        .copied()
        .filter(|column| known.insert(column.id))
        .collect();
    if missing.is_empty() {
        return plan.clone();
    }
    let extended = |outputs: &[Expr]| {
        outputs
            .iter()
            .cloned()
            .chain(missing.iter().copied().map(Expr::column))
            .collect()
    };
    match (plan.kind(), plan.children()) {
        (PlanKind::Project(outputs), [input]) => plan.rebuilt(
            PlanKind::Project(extended(outputs)),
            vec![widen(input, &missing)],
        ),
        (PlanKind::Aggregate { keys, outputs }, [input]) => plan.rebuilt(
            PlanKind::Aggregate {
                keys: keys.clone(),
                outputs: extended(outputs),
            },
            vec![input.clone()],
        ),
        (_, [input]) => plan.with_children(vec![widen(input, &missing)]),
        (_, sides) => plan.with_children(
            sides
                .iter()
                .map(|side| with_join_keys(side, &missing))
                .collect(),
        ),
    }
}

/// One side of a join, giving those of `wanted` that are among its `join_keys`.
pub(super) fn with_join_keys(side: &Plan, wanted: &[&Attribute]) -> Plan {
    let keys = join_keys(side);
    widen(
        side,
        &keys
            .iter()
            .filter(|key| wanted.iter().any(|column| column.id == key.id))
            .collect::<Vec<_>>(),
    )
}
