//! Rules that put a constant in the place of a column that is known to equal it.

use std::collections::HashMap;

use kindling_protocol::Result;

use crate::{ColumnId, Contents, Expr, JoinKind, Plan, PlanKind};

type Constants = HashMap<ColumnId, Expr>;

/// `a = 1 AND b = a + 2` becomes `a = 1 AND b = 1 + 2`.
pub fn propagate_equalities(plan: &Plan) -> Result<Option<Plan>> {
    match plan.kind() {
        PlanKind::Filter(_) => plan.map_expressions(with_equalities),
        _ => Ok(None),
    }
}

fn with_equalities(condition: &Expr) -> Result<Expr> {
    if let Some(("or", _)) = condition.as_call() {
        return condition.map_children(with_equalities);
    }
    let parts = condition.conjuncts();
    let equalities = parts.iter().filter_map(|part| {
        let ("=" | "<=>", a, b) = part.as_comparison()? else {
            return None;
        };
        let (column, value) = if a.as_literal().is_some() {
            (b, a)
        } else {
            (a, b)
        };
        // 0.0 equals -0.0, yet a test may tell them apart.
        let is_exact = !value.data_type().is_floating() && !value.data_type().is_nested();
        value.as_literal().filter(|_| is_exact)?;
        Some((column.as_column()?.id, (part, value)))
    });
    let equalities = HashMap::<_, _>::from_iter(equalities);
    if equalities.is_empty() || parts.len() == 1 {
        return Ok(condition.clone());
    }
    let values = equalities
        .iter()
        .map(|(id, (_, value))| (*id, (*value).clone()));
    let values = Constants::from_iter(values);
    condition.replace(&mut |node| {
        let defines = |id| equalities.get(&id).is_some_and(|(part, _)| *part == node);
        let is_comparison = node.as_comparison().is_some();
        if node.as_subquery().is_some() || (is_comparison && node.columns().any(|x| defines(x.id)))
        {
            return Ok(Some(node.clone()));
        }
        (is_comparison && !node.contains(Contents::SUBQUERY))
            .then(|| node.substitute(&values))
            .transpose()
    })
}

/// After `SELECT 1 AS k`, the operators above read `1` for `k`.
pub fn propagate_constant_columns(plan: &Plan) -> Result<Option<Plan>> {
    Ok(Some(with_constants(plan)?.0))
}

/// The plan, and those of its columns that are literals.
fn with_constants(plan: &Plan) -> Result<(Plan, Constants)> {
    let mut inputs = Vec::new();
    let plan = plan.map_children(|child| {
        let (child, constants) = with_constants(child)?;
        inputs.push(constants);
        Ok(child)
    })?;
    over_constants(plan, inputs)
}

#[inline(never)]
fn over_constants(plan: Plan, mut inputs: Vec<Constants>) -> Result<(Plan, Constants)> {
    let mut known = Constants::from_iter(inputs.iter().flatten().map(|(id, x)| (*id, x.clone())));
    let passed_on = match plan.kind() {
        PlanKind::Project(_) | PlanKind::Expand { .. } => 0..0,
        PlanKind::Aggregate { keys, .. } => {
            // The physical plan groups by columns.
            let keys = Expr::column_ids(keys);
            known.retain(|id, _| !keys.contains(id));
            0..0
        }
        // A side that is padded with NULLs is constant no longer.
        PlanKind::Join(join) => match join.kind {
            JoinKind::Inner | JoinKind::Cross => 0..2,
            JoinKind::RightOuter => 1..2,
            JoinKind::FullOuter => 0..0,
            _ => 0..1,
        },
        PlanKind::Generate(generate) if generate.generator.as_python().is_none() => 0..1,
        PlanKind::Filter(_)
        | PlanKind::Sort { .. }
        | PlanKind::Window { .. }
        | PlanKind::Sample(_)
        | PlanKind::GlobalLimit(_)
        | PlanKind::LocalLimit(_)
        | PlanKind::Offset(_)
        | PlanKind::Repartition { .. }
        | PlanKind::RepartitionByExpression { .. }
        | PlanKind::Rebalance { .. } => 0..1,
        _ => return Ok((plan, Constants::new())),
    };
    let is_list = matches!(
        plan.kind(),
        PlanKind::Project(_) | PlanKind::Aggregate { .. }
    );
    let substituted = plan.map_expressions_where(
        |expr| !known.is_empty() && !expr.contains(Contents::SUBQUERY),
        |expr| {
            let value = expr.substitute(&known)?;
            let lost_its_name = is_list && value.as_literal().is_some();
            Ok(if lost_its_name {
                value.named_as(expr)
            } else {
                value
            })
        },
    )?;
    let plan = substituted.unwrap_or(plan);
    let mut constants = Constants::from_iter(inputs.drain(passed_on).flatten());
    if let PlanKind::Project(outputs) | PlanKind::Aggregate { outputs, .. } = plan.kind() {
        let literals = outputs
            .iter()
            .filter(|x| x.unaliased().as_literal().is_some());
        constants.extend(literals.filter_map(|x| Some((x.identity()?.0, x.unaliased().clone()))));
    }
    Ok((plan, constants))
}
