//! Turns subqueries into joins, so that none runs once for each row.
//!
//! `EXISTS` and `IN` become semi and anti joins where they are a whole condition of a filter, and
//! elsewhere joins that add a true-or-false column. A scalar subquery becomes a left join.

use kindling_protocol::{DataType, Error, Field, Result};

use super::decorrelation::{self, Joinable};
use super::lateral;
use crate::{
    Attribute, Contents, Expr, ExprKind, JoinKind, Plan, PlanKind, Subquery, SubqueryKind,
};

/// A scalar subquery that reads the outer row cannot run as it is, so it is joined early, and with
/// it the other subqueries of its operator.
pub fn rewrite_scalar(plan: &Plan) -> Result<Option<Plan>> {
    let holders = plan
        .expressions()
        .into_iter()
        .filter(|x| x.contains(Contents::SUBQUERY));
    let is_due = holders
        .flat_map(Expr::nodes)
        .any(Expr::is_correlated_scalar);
    if is_due { rewrite(plan) } else { Ok(None) }
}

pub fn rewrite_lateral(plan: &Plan) -> Result<Option<Plan>> {
    match plan.kind() {
        PlanKind::LateralJoin(_) => rewrite(plan),
        _ => Ok(None),
    }
}

pub fn rewrite(plan: &Plan) -> Result<Option<Plan>> {
    if let (PlanKind::LateralJoin(join), [left, right]) = (plan.kind(), plan.children()) {
        return lateral::as_join(join, left, right)
            .map(|joined| Some(joined.giving(plan.columns())));
    }
    if !plan.contains(Contents::SUBQUERY) || !plan.expressions().into_iter().any(needs_join) {
        return Ok(None);
    }
    let plan = &plan
        .map_expressions(negations_inward)?
        .unwrap_or_else(|| plan.clone());
    let rewritten = match (plan.kind(), plan.children()) {
        (PlanKind::Filter(condition), [input]) => filter(condition, input, plan)?,
        (PlanKind::Aggregate { keys, outputs }, [input])
            if outputs.iter().any(needs_join_after_grouping) =>
        {
            let (grouped, outputs) = split_aggregate(keys, outputs, input, plan)?;
            let projection = rewrite(&grouped)?.unwrap_or(grouped).giving(outputs);
            rewrite(&projection)?.unwrap_or(projection)
        }
        (PlanKind::Join(join), sides) if join.kind.is_inner() => {
            let (later, own): (Vec<_>, Vec<_>) = join.conjuncts().into_iter().partition(needs_join);
            filter(
                &Expr::all_of(&later)?,
                &plan.rebuilt(PlanKind::Join(join.on(&own)?), sides.to_vec()),
                plan,
            )?
        }
        (_, inputs) => {
            let mut inputs = inputs.to_vec();
            let rewritten = plan.map_expressions(|expr| with_columns_for(expr, &mut inputs))?;
            rewritten
                .unwrap_or_else(|| plan.clone())
                .with_children(inputs)
        }
    };
    Ok(Some(rewritten.giving(plan.columns())))
}

/// The subquery's plan, reading the columns that the expression now names: the analyzer may have put
/// others in the place of those that were written.
pub(super) fn bind_outer_columns(subquery: &Subquery, children: &[Expr]) -> Result<Plan> {
    let (written, current) = (subquery.plan.outer_columns(), subquery.split(children).1);
    decorrelation::map_outer_columns(&subquery.plan, &mut |column| {
        let index = written.iter().position(|own| own.id == column.id);
        let Some(value) = index.and_then(|index| current.get(index)) else {
            return Ok(None);
        };
        let outer = |node: &Expr| {
            Some(Expr::new(
                ExprKind::OuterColumn(node.as_column()?.clone()),
                Vec::new(),
                node.origin().clone(),
            ))
        };
        if value.as_column().is_some_and(|own| own == column) {
            return Ok(None);
        }
        value.replace(&mut |node| Ok(outer(node))).map(Some)
    })
}

pub(super) fn needs_join(expr: &Expr) -> bool {
    expr.contains(Contents::SUBQUERY) && expr.nodes().any(is_joined)
}

/// A scalar subquery that reads no outer column is simply run first.
fn is_joined(node: &Expr) -> bool {
    node.as_subquery().is_some_and(|subquery| {
        subquery.kind != SubqueryKind::Scalar || !node.children().is_empty()
    })
}

fn needs_join_after_grouping(expr: &Expr) -> bool {
    !expr.is_aggregate()
        && (is_joined(expr) || expr.children().iter().any(needs_join_after_grouping))
}

/// The aggregate of just the keys and the aggregate functions, and the outputs in terms of that.
fn split_aggregate(
    keys: &[Expr],
    outputs: &[Expr],
    input: &Plan,
    plan: &Plan,
) -> Result<(Plan, Vec<Expr>)> {
    let calls: Vec<_> = Expr::aggregate_calls(outputs)
        .iter()
        .map(|call| call.alias(call.sql()))
        .collect();
    let mut read = |node: &Expr| {
        Ok(calls
            .iter()
            .find(|call| call.unaliased() == node)
            .map(Expr::reference))
    };
    let outputs = outputs
        .iter()
        .map(|output| output.replace(&mut read))
        .collect::<Result<_>>()?;
    let kind = PlanKind::Aggregate {
        keys: keys.to_vec(),
        outputs: [keys, &calls].concat(),
    };
    Ok((input.under(kind, plan.origin()), outputs))
}

fn filter(condition: &Expr, input: &Plan, plan: &Plan) -> Result<Plan> {
    let (joined, plain): (Vec<_>, Vec<_>) = condition.conjuncts().into_iter().partition(needs_join);
    let mut rows = [input.filtered(&plain, plan.origin())?];
    for part in joined {
        let (test, negated) = without_not(&part);
        rows[0] = match test.as_subquery() {
            Some(subquery) if is_test_of_rows(test) && !test.children().iter().any(needs_join) => {
                let kind = if negated {
                    JoinKind::LeftAnti
                } else {
                    JoinKind::LeftSemi
                };
                match_rows(&rows[0], subquery, test, kind, negated)?
            }
            _ => {
                let condition = with_columns_for(&part, &mut rows)?;
                rows[0].filtered(&[condition], plan.origin())?
            }
        };
    }
    let [rows] = rows;
    Ok(rows)
}

/// `IN` or `EXISTS`.
fn is_test_of_rows(node: &Expr) -> bool {
    node.as_subquery()
        .is_some_and(|subquery| subquery.kind != SubqueryKind::Scalar)
}

/// Moves each `NOT` onto the subquery that it negates, as `NOT IN` treats NULLs in its own way.
fn negations_inward(expr: &Expr) -> Result<Expr> {
    if !needs_join(expr) {
        return Ok(expr.clone());
    }
    let negated =
        |operand: &Expr| negations_inward(&Expr::call("not", std::slice::from_ref(operand))?);
    match without_not(expr) {
        (inner, true) => match inner.as_call() {
            Some(("not", [test])) => negations_inward(test),
            Some(("and", [a, b])) => Expr::call("or", &[negated(a)?, negated(b)?]),
            Some(("or", [a, b])) => Expr::call("and", &[negated(a)?, negated(b)?]),
            _ => expr.map_children(negations_inward),
        },
        _ => expr.map_children(negations_inward),
    }
}

fn without_not(condition: &Expr) -> (&Expr, bool) {
    match condition.as_call() {
        Some(("not", [test])) => (test, true),
        _ => (condition, false),
    }
}

/// `expr`, reading columns in the place of its subqueries. They are joined to one of `inputs`.
fn with_columns_for(expr: &Expr, inputs: &mut [Plan]) -> Result<Expr> {
    let (test, negated) = without_not(expr);
    let Some(subquery) = test.as_subquery().filter(|_| is_joined(test)) else {
        return expr.map_children(|child| {
            if needs_join(child) {
                with_columns_for(child, inputs)
            } else {
                Ok(child.clone())
            }
        });
    };
    let test = test.map_children(|child| with_columns_for(child, inputs))?;
    let input = inputs
        .iter_mut()
        .find(|input| test.reads_only(input.output()))
        .ok_or_else(|| {
            Error::unsupported(
                "a subquery that reads both sides, in the condition of an outer, semi or anti join",
            )
            .at(test.origin())
        })?;
    let value = if subquery.kind == SubqueryKind::Scalar {
        let Joinable {
            plan,
            conditions,
            mut outputs,
            at_most_one,
        } = decorrelation::scalar(&subquery.plan, input)?;
        let kind = if at_most_one {
            JoinKind::LeftOuter
        } else {
            JoinKind::LeftSingle
        };
        if !matches!(plan.kind(), PlanKind::OneRowRelation) {
            *input = input.joined(&plan, kind, &conditions, test.origin())?;
        }
        outputs
            .pop()
            .ok_or_else(|| Error::bug("a scalar subquery has no column"))?
    } else {
        let found = Attribute::fresh(&Field::new("exists", DataType::Boolean, false));
        *input = match_rows(
            input,
            subquery,
            &test,
            JoinKind::Existence(found.clone()),
            negated,
        )?;
        Expr::column(&found)
    };
    Ok(if negated {
        expr.with_children(vec![value])
    } else {
        value
    })
}

/// Joins `input` with the rows that make `EXISTS` or `IN` true. `NOT IN` fails also on a row that
/// might match, as a NULL might.
fn match_rows(
    input: &Plan,
    subquery: &Subquery,
    test: &Expr,
    kind: JoinKind,
    negated: bool,
) -> Result<Plan> {
    let Joinable {
        plan,
        conditions,
        outputs,
        ..
    } = decorrelation::rows(&bind_outer_columns(subquery, test.children())?, input)?;
    let equal = |(value, output): (&Expr, Expr)| {
        let equal = Expr::call("=", &[value.clone(), output])?;
        if !negated || !equal.is_nullable() {
            return Ok(equal);
        }
        Expr::call("or", &[equal.clone(), Expr::call("isnull", &[equal])?])
    };
    let equalities = subquery
        .split(test.children())
        .0
        .iter()
        .zip(outputs)
        .map(equal)
        .collect::<Result<Vec<_>>>()?;
    input.joined(
        &plan,
        kind,
        &[equalities, conditions].concat(),
        test.origin(),
    )
}
