//! Rules that spell out the functions which only stand for others. Later rules, and the sources,
//! know just those.

use kindling_functions::{Scalar, Semantics};
use kindling_protocol::{DataType, Result};

use super::scalar::constants::folded;
use crate::{Cast, CastMode, Contents, Expr, ExprKind, Plan, PlanKind};

/// A larger value is not copied. The function that reads it twice then stays as it is.
const LARGEST_COPIED: usize = 50;

pub fn replace_expressions(expr: &Expr) -> Result<Option<Expr>> {
    let ExprKind::Call(call) = expr.kind() else {
        return Ok(None);
    };
    let name = call.function.name;
    let semantics = Semantics {
        ansi: call.semantics.ansi && !name.starts_with("try_"),
        ..call.semantics
    };
    let cast = |value: &Expr| {
        let (to, mode) = (expr.data_type().clone(), CastMode::Explicit);
        let cast = ExprKind::Cast(Cast {
            to,
            mode,
            semantics,
        });
        Expr::new(cast, vec![value.clone()], expr.origin().clone())
    };
    let reads_time = name.trim_start_matches("try_").starts_with("to_timestamp");
    Ok(Some(match (name, expr.children()) {
        ("likeany", [_, tests]) => tests.clone(),
        ("equal_null", both) => expr.rebound("<=>", both)?,
        ("nvl", both) => expr.rebound("coalesce", both)?,
        ("zeroifnull", [value]) => {
            expr.rebound("coalesce", &[value.clone(), cast(&Expr::literal(0))])?
        }
        ("nvl2", [test, yes, no]) => expr.rebound(
            "if",
            &[test.passed_to("isnotnull")?, yes.clone(), no.clone()],
        )?,
        ("ilike", [text, pattern, escape]) => {
            let lowered = [text.passed_to("lower")?, pattern.passed_to("lower")?];
            match escape.as_literal().and_then(Scalar::as_str) {
                Some("\\") => expr.rebound("like", &lowered)?,
                _ => return Ok(None),
            }
        }
        ("to_date" | "try_to_date", [value]) => cast(value),
        (_, [value]) if reads_time => cast(value),
        ("to_date" | "try_to_date", both @ [text, _]) if *text.data_type() == DataType::String => {
            let read = Expr::call_under(semantics, "gettimestamp", both)?;
            cast(&read.with_origin(expr.origin().clone()))
        }
        ("extract" | "date_part", [field, source]) if let Some(own) = extractor(field, source) => {
            expr.rebound(own, std::slice::from_ref(source))?
        }
        ("-", [time, span]) if is_timestamp(time) && span.data_type().is_interval() => {
            match span
                .is_constant()
                .then(|| folded(&span.passed_to("negative").ok()?))
                .flatten()
            {
                Some(back) => expr.rebound("+", &[time.clone(), back])?,
                None => return Ok(None),
            }
        }
        _ => return Ok(expr.in_replaced_form()),
    }))
}

fn is_timestamp(value: &Expr) -> bool {
    matches!(
        value.data_type(),
        DataType::Timestamp | DataType::TimestampNtz
    )
}

/// The function that gives this field of a date or a timestamp.
fn extractor(field: &Expr, source: &Expr) -> Option<&'static str> {
    let is_date = *source.data_type() == DataType::Date;
    Some(match &*field.as_literal()?.as_str()?.to_lowercase() {
        "year" if is_date => "year",
        "quarter" if is_date => "quarter",
        "month" if is_date => "month",
        "week" if is_date => "weekofyear",
        "day" if is_date => "day",
        "dayofweek" | "dow" if is_date => "dayofweek",
        "doy" if is_date => "dayofyear",
        "hour" if is_timestamp(source) => "hour",
        "minute" if is_timestamp(source) => "minute",
        _ => return None,
    })
}

/// `between`, `nullif` and `count_if` read their first argument twice. Where every row needs it,
/// a projection below computes it once.
pub fn spell_out_shared_values(plan: &Plan) -> Result<Option<Plan>> {
    let place = match plan.kind() {
        PlanKind::Project(_) => Place::EveryRow,
        PlanKind::Aggregate { .. } => Place::EveryGroup,
        _ => Place::Elsewhere,
    };
    let mut shared = Vec::new();
    let rewritten = plan.map_expressions_where(
        |expr| expr.as_column().is_none(),
        |expr| spelled_out(expr, place, &mut shared),
    )?;
    Ok(rewritten.map(|rewritten| match plan.input() {
        Some(input) if !shared.is_empty() => {
            let outputs = PlanKind::Project([input.columns(), shared].concat());
            rewritten.over(input.under(outputs, plan.origin()))
        }
        _ => rewritten,
    }))
}

/// When an expression is computed.
#[derive(Clone, Copy, PartialEq)]
enum Place {
    EveryRow,
    EveryGroup,
    /// For some rows only, or in an operator that has no room for another column.
    Elsewhere,
}

fn spelled_out(expr: &Expr, place: Place, shared: &mut Vec<Expr>) -> Result<Expr> {
    let within = match expr.kind() {
        ExprKind::Call(call) if expr.is_aggregate() && place == Place::EveryGroup => {
            if call.filtered {
                Place::Elsewhere
            } else {
                Place::EveryRow
            }
        }
        ExprKind::Call(call) if call.is_lazy() => Place::Elsewhere,
        _ => place,
    };
    let expr = expr.map_children(|child| spelled_out(child, within, shared))?;
    let Some(("between" | "nullif" | "nullifzero" | "count_if", [value, ..])) = expr.as_call()
    else {
        return Ok(expr);
    };
    if value.contains(Contents::SUBQUERY | Contents::RANDOM) || expr.is_distinct() {
        return Ok(expr);
    }
    let is_cheap = value.is_constant() || value.is_path();
    let is_nested = || {
        shared
            .iter()
            .any(|alias| value.nodes().any(|x| *x == alias.reference()))
    };
    let value = if !is_cheap && within == Place::EveryRow && !is_nested() {
        let alias = value.alias(format!("_common_expr_{}", shared.len()));
        shared.push(alias.clone());
        alias.reference()
    } else if value.size() <= LARGEST_COPIED {
        value.clone()
    } else {
        return Ok(expr);
    };
    reading_twice(&expr, &value)
}

#[inline(never)]
fn reading_twice(expr: &Expr, value: &Expr) -> Result<Expr> {
    let compared = |operator, other: &Expr| expr.rebound(operator, &[value.clone(), other.clone()]);
    let unless = |other: &Expr| {
        let null = Expr::null(value.data_type());
        expr.rebound("if", &[compared("=", other)?, null, value.clone()])
    };
    match expr.as_call() {
        Some(("between", [_, low, high])) => {
            Expr::all_of(&[compared(">=", low)?, compared("<=", high)?])
        }
        Some(("nullif", [_, other])) => unless(other),
        Some(("nullifzero", _)) => unless(&Expr::literal(0)),
        Some(("count_if", [_, filter @ ..])) => {
            let count = expr.rebound("count", &[unless(&Expr::literal(false))?])?;
            filter
                .iter()
                .try_fold(count, |count, filter| count.only_where(filter))
        }
        _ => Ok(expr.clone()),
    }
}
