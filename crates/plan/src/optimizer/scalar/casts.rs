//! Rules that remove casts. A source can test a column, but not a cast of one.

use std::cmp::Ordering;

use kindling_functions::{Semantics, cast};
use kindling_protocol::{DataType, Result};

use super::constants::folded;
use crate::expr::mirrored;
use crate::{Cast, CastMode, Evaluator, Expr, ExprKind};

/// Removes a cast that changes nothing, or nothing that matters to the node above it.
pub fn simplify(expr: &Expr) -> Result<Option<Expr>> {
    let [value] = expr.children() else {
        return Ok(None);
    };
    let unwidened = as_cast(value).filter(|(narrow, cast)| is_exact(narrow.data_type(), &cast.to));
    let skipping = unwidened.map(|(narrow, _)| || expr.with_children(vec![narrow.clone()]));
    Ok(match (expr.kind(), expr.as_call()) {
        (ExprKind::Cast(cast), _) if *value.data_type() == cast.to => Some(value.clone()),
        (ExprKind::Cast(cast), _)
            if value.data_type().is_integral()
                && cast.to.is_numeric()
                && cast::is_up_cast(value.data_type(), &cast.to) =>
        {
            skipping.map(|skip| skip())
        }
        (_, Some(("isnull" | "isnotnull", _))) => skipping.map(|skip| skip()),
        _ => None,
    })
}

/// Casts the literal rather than the column: `cast(a as double) >= 10.5` becomes `a > 10`.
pub fn unwrap(expr: &Expr) -> Result<Option<Expr>> {
    if let Some(("in", [value, items @ ..])) = expr.as_call() {
        return unwrap_in(expr, value, items);
    }
    let Some((operator, left, right)) = expr.as_comparison() else {
        return Ok(None);
    };
    let (operator, widened, literal) = match left.as_literal() {
        Some(_) => (mirrored(operator).unwrap_or(operator), right, left),
        None => (operator, left, right),
    };
    let Some((value, cast)) = as_cast(widened) else {
        return Ok(None);
    };
    if literal.as_literal().is_none() || literal.is_null_literal() || value.is_constant() {
        return Ok(None);
    }
    let comparison = Comparison {
        operator,
        value,
        literal,
        semantics: cast.semantics,
    };
    let unwrapped = match (value.data_type(), &cast.to) {
        (DataType::Timestamp | DataType::TimestampNtz, DataType::Date) => {
            comparison.within_day()?
        }
        (DataType::Date, DataType::Timestamp | DataType::TimestampNtz) => comparison.narrowed()?,
        (from, to) if is_exact(from, to) => comparison.narrowed()?,
        _ => None,
    };
    // The literal stays on the side where it was written.
    match unwrapped.as_ref().and_then(Expr::as_comparison) {
        Some((operator, value, bound)) if left.as_literal().is_some() => {
            let operator = mirrored(operator).unwrap_or(operator);
            expr.rebound(operator, &[bound.clone(), value.clone()])
                .map(Some)
        }
        _ => Ok(unwrapped),
    }
}

fn unwrap_in(expr: &Expr, widened: &Expr, items: &[Expr]) -> Result<Option<Expr>> {
    let exact = as_cast(widened).filter(|(value, cast)| is_exact(value.data_type(), &cast.to));
    let Some((value, cast)) = exact else {
        return Ok(None);
    };
    let narrow = |item: &Expr| {
        item.as_literal()?;
        let narrow = converted(item, value.data_type(), cast.semantics)?;
        (converted(&narrow, &cast.to, cast.semantics)? == *item).then_some(narrow)
    };
    let arguments = [Some(value.clone())]
        .into_iter()
        .chain(items.iter().map(narrow));
    let arguments = arguments.collect::<Option<Vec<_>>>();
    arguments.map(|all| expr.rebound("in", &all)).transpose()
}

/// `cast(value) operator literal`.
struct Comparison<'a> {
    operator: &'static str,
    value: &'a Expr,
    literal: &'a Expr,
    semantics: Semantics,
}

impl Comparison<'_> {
    /// For a cast that keeps values apart and in order.
    fn narrowed(&self) -> Result<Option<Expr>> {
        let (narrow, wide) = (self.value.data_type(), self.literal.data_type());
        if narrow.is_integral() && matches!(wide, DataType::Decimal { .. }) {
            // Spark rounds the literal and keeps the operator.
            let rounding = match self.operator {
                ">" | "<=" => Some("floor"),
                ">=" | "<" => Some("ceil"),
                _ => None,
            };
            let whole =
                rounding.and_then(|rounding| folded(&self.literal.passed_to(rounding).ok()?));
            if let Some(bound) = whole.and_then(|whole| converted(&whole, narrow, self.semantics)) {
                return self.test(self.operator, bound).map(Some);
            }
        }
        let Some(nearest) = converted(self.literal, narrow, self.semantics) else {
            return if narrow.is_integral() {
                self.out_of_range()
            } else {
                Ok(None)
            };
        };
        let Some(restored) = converted(&nearest, wide, self.semantics) else {
            return Ok(None);
        };
        let operator = match (compare(&restored, self.literal)?, self.operator) {
            (Ordering::Equal, same) => same,
            (Ordering::Less, ">" | ">=") => ">",
            (Ordering::Less, "<" | "<=") => "<=",
            (Ordering::Greater, ">" | ">=") => ">=",
            (Ordering::Greater, "<" | "<=") => "<",
            _ => return self.always(false),
        };
        self.test(operator, nearest).map(Some)
    }

    /// The literal is beyond every value of the column's type, on one side or the other.
    fn out_of_range(&self) -> Result<Option<Expr>> {
        let is_above = compare(self.literal, &Expr::literal(0))? == Ordering::Greater;
        self.always(match self.operator {
            "<" | "<=" => is_above,
            ">" | ">=" => !is_above,
            _ => false,
        })
    }

    /// The comparison has this answer for every value but NULL.
    fn always(&self, answer: bool) -> Result<Option<Expr>> {
        if self.operator == "<=>" {
            return Ok(Some(Expr::literal(answer)));
        }
        let (connective, test) = if answer {
            ("or", "isnotnull")
        } else {
            ("and", "isnull")
        };
        let parts = [self.value.passed_to(test)?, Expr::null(&DataType::Boolean)];
        Expr::connected(connective, &parts).map(Some)
    }

    /// A timestamp is on a date from that midnight until the next.
    fn within_day(&self) -> Result<Option<Expr>> {
        let next = Expr::call("date_add", &[self.literal.clone(), Expr::literal(1)])?;
        let midnight = |date| converted(date, self.value.data_type(), self.semantics);
        let (Some(start), Some(end)) = (midnight(self.literal), midnight(&next)) else {
            return Ok(None);
        };
        match self.operator {
            ">" => self.test(">=", end),
            ">=" => self.test(">=", start),
            "<" => self.test("<", start),
            "<=" => self.test("<", end),
            "=" if self.value.is_deterministic() => {
                Expr::all_of(&[self.test(">=", start)?, self.test("<", end)?])
            }
            _ => return Ok(None),
        }
        .map(Some)
    }

    fn test(&self, operator: &str, bound: Expr) -> Result<Expr> {
        Expr::call_under(self.semantics, operator, &[self.value.clone(), bound])
    }
}

fn as_cast(expr: &Expr) -> Option<(&Expr, &Cast)> {
    match (expr.kind(), expr.children()) {
        (ExprKind::Cast(cast), [value]) => Some((value, cast)),
        _ => None,
    }
}

/// Whether each number of one type is a number of the other, with no rounding.
fn is_exact(from: &DataType, to: &DataType) -> bool {
    let rounds = matches!(
        (from, to),
        (DataType::Int, DataType::Float)
            | (
                DataType::Long | DataType::Decimal { .. },
                DataType::Float | DataType::Double
            )
            | (DataType::Float | DataType::Double, DataType::Decimal { .. })
    );
    from.is_numeric() && to.is_numeric() && cast::is_up_cast(from, to) && !rounds
}

/// A constant as a literal of another type, if that has room for it.
fn converted(constant: &Expr, to: &DataType, semantics: Semantics) -> Option<Expr> {
    let cast = Cast {
        to: to.clone(),
        mode: CastMode::OrNull,
        semantics,
    };
    folded(&constant.wrap(ExprKind::Cast(cast))).filter(|literal| !literal.is_null_literal())
}

fn compare(left: &Expr, right: &Expr) -> Result<Ordering> {
    for (operator, order) in [("<", Ordering::Less), (">", Ordering::Greater)] {
        let test = Expr::call(operator, &[left.clone(), right.clone()])?;
        if Evaluator::constant(&test)?.as_bool() == Some(true) {
            return Ok(order);
        }
    }
    Ok(Ordering::Equal)
}
