//! Rules about unions.

use std::collections::HashMap;

use kindling_protocol::Result;

use crate::{ColumnId, Contents, Expr, ExprKind, Plan, PlanKind};

/// Makes one union of unions within unions. Under `DISTINCT`, the inner ones need none of their own.
pub fn combine(plan: &Plan) -> Result<Option<Plan>> {
    let distinct = distinct_union(plan);
    let union = distinct.unwrap_or(plan);
    if !matches!(union.kind(), PlanKind::Union) {
        return Ok(None);
    }
    let (mut pending, mut inputs) = (vec![union.clone()], Vec::new());
    while let Some(next) = pending.pop() {
        let inner = match next.kind() {
            _ if distinct.is_none() => None,
            PlanKind::Project(_) => match next.input().and_then(distinct_union) {
                Some(inner) => push_projection(&next.over(inner.clone()))?,
                None => None,
            },
            _ => distinct_union(&next).cloned(),
        };
        let next = inner.unwrap_or(next);
        match next.kind() {
            PlanKind::Union => pending.extend(next.children().iter().rev().cloned()),
            _ => inputs.push(next),
        }
    }
    if inputs.len() == union.children().len() {
        return Ok(None);
    }
    let flat = union.with_children(inputs);
    Ok(Some(if distinct.is_some() {
        plan.over(flat)
    } else {
        flat
    }))
}

/// The union that this operator takes the different rows of.
fn distinct_union(plan: &Plan) -> Option<&Plan> {
    let union = plan
        .input()
        .filter(|input| matches!(input.kind(), PlanKind::Union))?;
    match plan.kind() {
        PlanKind::Distinct => Some(union),
        PlanKind::Deduplicate(keys) if *keys == union.columns() => Some(union),
        _ => None,
    }
}

/// Under `DISTINCT`, an input that repeats another adds nothing.
pub fn remove_repeated_inputs(plan: &Plan) -> Result<Option<Plan>> {
    /// Each input is compared with each other.
    const MOST_COMPARED: usize = 100;
    let Some(union) = distinct_union(plan) else {
        return Ok(None);
    };
    if union.children().len() > MOST_COMPARED || union.contains(Contents::RANDOM) {
        return Ok(None);
    }
    let mut inputs: Vec<Plan> = Vec::new();
    for input in union.children() {
        if !inputs.iter().any(|earlier| earlier.same_result(input)) {
            inputs.push(input.clone());
        }
    }
    Ok(match &inputs[..] {
        all if all.len() == union.children().len() => None,
        [only] => Some(plan.over(only.clone())),
        _ => Some(plan.over(union.with_children(inputs))),
    })
}

/// Has each input of a union do the projection, where it may merge with another.
pub fn push_projection(plan: &Plan) -> Result<Option<Plan>> {
    let Some((PlanKind::Project(outputs), PlanKind::Union)) = plan.pair() else {
        return Ok(None);
    };
    let repeats_a_column = plan.output_ids().len() < outputs.len();
    if repeats_a_column || !plan.is_deterministic() {
        return Ok(None);
    }
    let union = &plan.children()[0];
    let mut inputs = Vec::new();
    for input in union.children() {
        let own = own_columns(union, input);
        // The first input names the union's columns, so it alone keeps the aliases' ids.
        let output = |output: &Expr| {
            let moved = output.substitute(&own)?;
            Ok(match moved.kind() {
                ExprKind::Alias { name, .. } if !inputs.is_empty() => {
                    moved.unaliased().alias(name.clone())
                }
                _ => moved,
            })
        };
        let outputs = outputs.iter().map(output).collect::<Result<_>>()?;
        inputs.push(input.under(PlanKind::Project(outputs), plan.origin()));
    }
    Ok(Some(union.with_children(inputs)))
}

/// An expression over a union's columns, as one over those of one of its inputs.
pub(super) fn rebind(expr: &Expr, union: &Plan, input: &Plan) -> Result<Expr> {
    expr.substitute(&own_columns(union, input))
}

fn own_columns(union: &Plan, input: &Plan) -> HashMap<ColumnId, Expr> {
    let ids = union.output().iter().map(|column| column.id);
    ids.zip(input.columns()).collect()
}
