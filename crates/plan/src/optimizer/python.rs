//! Rules that take calls of Python functions out of expressions, and into operators of their own.
//!
//! A call goes below the operator that held it, so it runs on every row that reaches that operator,
//! even inside a `when` whose branch the row does not take.

use kindling_protocol::{Error, Field, Result};

use crate::analyzer::check_size;
use crate::{Attribute, Contents, EvalPython, Expr, Plan, PlanKind};

/// The eval types of the functions that are given an iterator. Each has an operator to itself.
const ITERATORS: [u16; 2] = [204, 251];

/// A worker follows a chain of calls by recursion, so a longer one is cut.
const LONGEST_CHAIN: usize = 100;

/// A call that reads both sides of a join cannot go below it. It becomes a filter above.
pub fn extract_from_join_condition(plan: &Plan) -> Result<Option<Plan>> {
    let (PlanKind::Join(join), sides) = (plan.kind(), plan.children()) else {
        return Ok(None);
    };
    let reads_both = |node: &Expr| {
        node.is_python_scalar() && !sides.iter().any(|side| node.reads_only(side.output()))
    };
    let (lifted, kept): (Vec<_>, Vec<_>) =
        (join.conjuncts().into_iter()).partition(|part| part.nodes().any(reads_both));
    let Some(first) = lifted.first() else {
        return Ok(None);
    };
    if !join.kind.is_inner() {
        let message = "A Python UDF that reads both sides can be the condition of an inner join only. \
                       Apply a UDF to each side by itself, or use built-in functions.";
        let condition = "UNSUPPORTED_FEATURE.PYTHON_UDF_IN_ON_CLAUSE";
        let error = Error::analysis(condition, "0A000", message).with("joinType", join.kind.sql());
        return Err(error.at(first.origin()));
    }
    let joined = plan.rebuilt(PlanKind::Join(join.on(&kept)?), sides.to_vec());
    joined.filtered(&lifted, plan.origin()).map(Some)
}

/// A call on the keys or the results of an aggregate goes in a projection above it.
pub fn extract_from_aggregate(plan: &Plan) -> Result<Option<Plan>> {
    let (PlanKind::Aggregate { keys, outputs }, Some(input)) = (plan.kind(), plan.input()) else {
        return Ok(None);
    };
    if !outputs.iter().any(calls_on_groups) {
        return Ok(None);
    }
    let (mut lower, mut upper) = (Vec::<Expr>::new(), Vec::new());
    let mut lowered = |value: Expr| {
        if !lower.contains(&value) {
            lower.push(value.clone());
        }
        value.reference()
    };
    for output in outputs {
        upper.push(match calls_on_groups(output) {
            true => output.replace(&mut |node| {
                Ok(match node.as_column() {
                    Some(_) => Some(lowered(node.clone())),
                    None => node.is_aggregate().then(|| lowered(node.alias("agg"))),
                })
            })?,
            false => lowered(output.clone()),
        });
    }
    let aggregate = PlanKind::Aggregate {
        keys: keys.clone(),
        outputs: lower,
    };
    Ok(Some(input.under(aggregate, plan.origin()).giving(upper)))
}

fn calls_on_groups(expr: &Expr) -> bool {
    expr.contains(Contents::PYTHON)
        && !expr.is_aggregate()
        && (expr.is_python_scalar() || expr.children().iter().any(calls_on_groups))
}

/// Computes the calls of an operator below it, as many at a time as one worker can.
pub fn extract_calls(plan: &Plan) -> Result<Option<Plan>> {
    if matches!(plan.kind(), PlanKind::EvalPython(_)) {
        return Ok(None);
    }
    let mut rewritten = plan.clone();
    while let Some(next) = extract_ready(&rewritten)? {
        check_size(&next)?;
        rewritten = next;
    }
    Ok(if rewritten.is_same_node(plan) {
        None
    } else if rewritten.output().len() == plan.output().len() {
        Some(rewritten)
    } else {
        Some(rewritten.giving(plan.columns()))
    })
}

fn extract_ready(plan: &Plan) -> Result<Option<Plan>> {
    let mut pending = ready_calls(plan);
    let mut results: Vec<(Expr, Expr)> = Vec::new();
    let over_results = plan.map_children(|input| {
        let calls: Vec<_> = pending
            .extract_if(.., |call| call.reads_only(input.output()))
            .collect();
        let Some(origin) = calls.first().map(|call| call.origin().clone()) else {
            return Ok(input.clone());
        };
        let result = |(index, call): (usize, &Expr)| {
            let name = format!("pythonUDF{index}");
            Attribute::fresh(&Field::new(name, call.data_type().clone(), true))
        };
        let columns: Vec<_> = calls.iter().enumerate().map(result).collect();
        results.extend(calls.iter().cloned().zip(columns.iter().map(Expr::column)));
        let eval = EvalPython {
            calls,
            results: columns,
        };
        Ok(input.under(PlanKind::EvalPython(eval), &origin))
    })?;
    if results.is_empty() {
        return Ok(None);
    }
    let mut result_of = |node: &Expr| {
        let found = results.iter().find(|(call, _)| is_same_call(call, node));
        Ok(found.map(|(_, column)| column.clone()))
    };
    over_results.map_expressions(|expr| expr.replace(&mut result_of))
}

/// The different calls that wait for no other operator, and have the eval type of the first.
fn ready_calls(plan: &Plan) -> Vec<Expr> {
    let mut pending: Vec<_> = plan.expressions().into_iter().rev().collect();
    let mut ready: Vec<Expr> = Vec::new();
    while let Some(node) = pending.pop() {
        if !node.contains(Contents::PYTHON) {
            continue;
        }
        let fits = |first: &Expr| {
            eval_type(first) == eval_type(node)
                && eval_type(first).is_some_and(|own| !ITERATORS.contains(&own))
        };
        if !is_ready(node) || !ready.first().is_none_or(fits) {
            pending.extend(node.children().iter().rev());
        } else if !ready.iter().any(|call| is_same_call(call, node)) {
            ready.push(node.clone());
        }
    }
    ready
}

/// Whether it is a call with no other in its arguments, or a chain such as `f(g(a))` over one.
fn is_ready(mut call: &Expr) -> bool {
    for _ in 0..LONGEST_CHAIN {
        match call.children() {
            _ if !call.is_python_scalar() => return false,
            [inner] if eval_type(inner) == eval_type(call) => call = inner,
            arguments => return !arguments.iter().any(|x| x.contains(Contents::PYTHON)),
        }
    }
    false
}

fn eval_type(expr: &Expr) -> Option<u16> {
    Some(expr.as_python()?.function.eval_type)
}

/// `f(uuid())`, written twice, is two calls.
fn is_same_call(call: &Expr, other: &Expr) -> bool {
    let id = |expr: &Expr| expr.as_python().map(|call| call.id);
    id(other).is_some() && (call.is_deterministic() || id(call) == id(other)) && call == other
}

/// A table function gets an operator of its own too.
pub fn extract_table_function(plan: &Plan) -> Result<Option<Plan>> {
    Ok(match plan.kind() {
        PlanKind::Generate(generate) if generate.generator.as_python().is_some() => {
            let kind = PlanKind::EvalPythonTable(generate.clone());
            Some(plan.rebuilt(kind, plan.children().to_vec()))
        }
        _ => None,
    })
}
