//! Rules about what NULL, or its impossibility, decides.

use kindling_protocol::{DataType, Result};

use super::conditionals::Branches;
use crate::{Expr, Plan, PlanKind};

/// Settles what a NULL argument, or one that cannot be NULL, already decides.
pub fn propagate(expr: &Expr) -> Result<Option<Expr>> {
    let null = || Some(Expr::null(expr.data_type()));
    Ok(match expr.as_call() {
        Some(("isnull", [value])) if !value.is_nullable() => Some(Expr::literal(false)),
        Some(("isnotnull", [value])) if !value.is_nullable() => Some(Expr::literal(true)),
        Some(("<=>", [a, b])) if a.is_null_literal() => Some(b.passed_to("isnull")?),
        Some(("<=>", [a, b])) if b.is_null_literal() => Some(a.passed_to("isnull")?),
        Some(("count", [value]))
            if !value.is_nullable() && !expr.is_distinct() && *value != Expr::literal(1) =>
        {
            Some(expr.with_children(vec![Expr::literal(1)]))
        }
        Some(("in", [value, _, ..])) if value.is_null_literal() => null(),
        Some(("coalesce", values)) => {
            let mut kept = Vec::from_iter(values.iter().filter(|x| !x.is_null_literal()).cloned());
            if let Some(last) = kept.iter().position(|value| !value.is_nullable()) {
                kept.truncate(last + 1);
            }
            match &kept[..] {
                [] => null(),
                [only] => Some(only.clone()),
                _ if kept.len() < values.len() => Some(expr.rebound("coalesce", &kept)?),
                _ => None,
            }
        }
        Some((_, arguments))
            if arguments.iter().any(Expr::is_null_literal) && expr.passes_on_nulls() =>
        {
            null()
        }
        _ => None,
    })
}

/// `a > b` is NULL just when `a` or `b` is.
pub fn propagate_down(expr: &Expr) -> Result<Option<Expr>> {
    let Some((test @ ("isnull" | "isnotnull"), [tested])) = expr.as_call() else {
        return Ok(None);
    };
    let is_cheap = |value: &Expr| value.as_column().is_some() || value.as_literal().is_some();
    let operands = match tested.as_call() {
        Some(("not", operands)) => operands,
        Some(("<" | "<=" | ">" | ">=", operands)) if operands.iter().all(is_cheap) => operands,
        _ => return Ok(None),
    };
    let tests = operands.iter().map(|operand| operand.passed_to(test));
    let connective = if test == "isnull" { "or" } else { "and" };
    Expr::connected(connective, &tests.collect::<Result<Vec<_>>>()?).map(Some)
}

/// Where only true counts, NULL may as well be false, which other rules can simplify.
pub fn replace_with_false(plan: &Plan) -> Result<Option<Plan>> {
    let is_condition = matches!(plan.kind(), PlanKind::Filter(_) | PlanKind::Join(_));
    let mut in_tests = |node: &Expr| {
        let Some(mut branches) = Branches::of(node) else {
            return Ok(None);
        };
        for (test, _) in &mut branches.cases {
            *test = as_false(test)?;
        }
        branches.if_changed(node)
    };
    plan.map_expressions_where(
        |expr| expr.as_column().is_none(),
        |expr| match is_condition {
            true => as_false(expr)?.rewrite_up(&mut in_tests),
            false => expr.rewrite_up(&mut in_tests),
        },
    )
}

fn as_false(condition: &Expr) -> Result<Expr> {
    if *condition.data_type() != DataType::Boolean || !condition.is_nullable() {
        return Ok(condition.clone());
    }
    if condition.is_null_literal() {
        return Ok(Expr::literal(false));
    }
    if let Some(("and" | "or", _)) = condition.as_call() {
        return condition.map_children(as_false);
    }
    let Some(mut branches) = Branches::of(condition) else {
        return Ok(condition.clone());
    };
    branches.otherwise.get_or_insert(Expr::literal(false));
    for value in branches.values_mut() {
        *value = as_false(value)?;
    }
    Ok(branches
        .if_changed(condition)?
        .unwrap_or_else(|| condition.clone()))
}
