//! Rules about `AND`, `OR`, `NOT`, `IN` and comparisons.

use foldhash::HashSet;
use kindling_protocol::{DataType, Result};

use super::super::condition_set::Conditions;
use super::super::distinct_aggregates::unique;
use crate::{Expr, Plan, PlanKind, Settings};

/// Comparing all the parts at each link of a longer chain would take quadratic time.
const LARGEST_FACTORED: usize = 1000;

pub fn simplify(expr: &Expr) -> Result<Option<Expr>> {
    match expr.as_call() {
        Some((connective @ ("and" | "or"), [left, right])) => {
            let neutral = connective == "and";
            match (left.truth(), right.truth()) {
                (Some(value), _) => Ok(Some(if value == neutral { right } else { left }.clone())),
                (_, Some(value)) => Ok(Some(if value == neutral { left } else { right }.clone())),
                _ if !expr.is_deterministic() || expr.size() > LARGEST_FACTORED => Ok(None),
                _ if let Some(tested) = negated_by(left, right).or(negated_by(right, left)) => {
                    let (test, null) =
                        (tested.passed_to("isnull")?, Expr::null(&DataType::Boolean));
                    Expr::call("if", &[test, null, Expr::literal(!neutral)]).map(Some)
                }
                _ => factor(connective, left, right),
            }
        }
        Some(("not", [operand])) => negate(operand),
        _ => Ok(None),
    }
}

fn negated_by<'a>(condition: &'a Expr, other: &Expr) -> Option<&'a Expr> {
    matches!(other.as_call(), Some(("not", [operand])) if operand == condition).then_some(condition)
}

/// `(a AND b) OR (a AND c)` is `a AND (b OR c)`, and so with the two exchanged. Nothing need be
/// tested twice.
fn factor(outer: &str, left: &Expr, right: &Expr) -> Result<Option<Expr>> {
    let inner = if outer == "and" { "or" } else { "and" };
    let (ours, theirs) = (left.operands_of(inner), right.operands_of(inner));
    let in_theirs = Conditions::from_iter(theirs.iter().cloned());
    let mut common = Conditions::from_iter(ours.iter().filter(|x| in_theirs.contains(x)).cloned());
    if common.is_empty() {
        let all = [left.operands_of(outer), right.operands_of(outer)].concat();
        let different = Conditions::from_iter(all.iter().cloned());
        return (different.len() < all.len())
            .then(|| balanced(outer, different.to_vec()))
            .transpose();
    }
    let rests = [ours, theirs].map(|mut parts| {
        parts.retain(|part| !common.contains(part));
        parts
    });
    if rests.iter().all(|rest| !rest.is_empty()) {
        let [ours, theirs] = rests.map(|rest| Expr::connected(inner, &rest));
        common.insert(Expr::connected(outer, &[ours?, theirs?])?);
    }
    Expr::connected(inner, &common).map(Some)
}

fn balanced(connective: &str, mut parts: Vec<Expr>) -> Result<Expr> {
    while parts.len() > 2 {
        let pairs = parts
            .chunks(2)
            .map(|pair| Expr::connected(connective, pair));
        parts = pairs.collect::<Result<_>>()?;
    }
    Expr::connected(connective, &parts)
}

/// The opposite of `operand` without a NOT on top, if there is one.
fn negate(operand: &Expr) -> Result<Option<Expr>> {
    if let Some(value) = operand.truth() {
        return Ok(Some(Expr::literal(!value)));
    }
    let Some((name, arguments)) = operand.as_call() else {
        return Ok(None);
    };
    let opposite = match name {
        "not" => return Ok(arguments.first().cloned()),
        "and" | "or" => {
            let mut parts = Vec::new();
            for part in arguments {
                parts.push(negate(part)?.map_or_else(|| part.passed_to("not"), Ok)?);
            }
            return Expr::connected(if name == "and" { "or" } else { "and" }, &parts).map(Some);
        }
        "<" => ">=",
        "<=" => ">",
        ">" => "<=",
        ">=" => "<",
        "isnull" => "isnotnull",
        "isnotnull" => "isnull",
        _ => return Ok(None),
    };
    operand.rebound(opposite, arguments).map(Some)
}

/// Settles a comparison of a value with itself, or of a condition with `true` or `false`.
pub fn simplify_comparisons(plan: &Plan) -> Result<Option<Plan>> {
    // Wherever one of these is NULL, the filter drops the row whatever else it says.
    let mut present = HashSet::default();
    if let PlanKind::Filter(condition) = plan.kind() {
        present.extend(
            condition
                .conjuncts()
                .iter()
                .filter_map(|part| match part.as_call() {
                    Some(("isnotnull", [value])) => Some(value.clone()),
                    _ => None,
                }),
        );
    }
    let mut settle = |node: &Expr| {
        let Some((operator, left, right)) = node.as_comparison() else {
            return Ok(None);
        };
        if left == right && left.is_deterministic() {
            let is_known = operator == "<=>" || !left.is_nullable() || present.contains(left);
            return Ok(is_known.then(|| Expr::literal(!matches!(operator, "<" | ">"))));
        }
        let (flag, wanted) = match (left.truth(), right.truth()) {
            (_, Some(wanted)) => (left, wanted),
            (Some(wanted), _) => (right, wanted),
            _ => return Ok(None),
        };
        (operator == "=" || (operator == "<=>" && !flag.is_nullable()))
            .then(|| {
                if wanted {
                    Ok(flag.clone())
                } else {
                    flag.passed_to("not")
                }
            })
            .transpose()
    };
    plan.map_expressions_where(
        |expr| expr.as_column().is_none(),
        |expr| expr.rewrite_up(&mut settle),
    )
}

/// Drops repeats from an `IN` list of literals. A list of one is an equality, and a long one a set.
pub fn optimize_in(expr: &Expr, settings: &Settings) -> Result<Option<Expr>> {
    let Some(("in", [value, list @ ..])) = expr.as_call() else {
        return Ok(None);
    };
    if value.data_type().is_nested() || list.iter().any(|item| item.as_literal().is_none()) {
        return Ok(None);
    }
    let items = unique(list.iter().cloned());
    let arguments = [std::slice::from_ref(value), &items].concat();
    Ok(match items.len() {
        1 => Some(expr.rebound("=", &arguments)?),
        count if count < list.len() => Some(expr.with_children(arguments)),
        count if count > settings.rules.longest_in_list => expr.marked_as_replaced(),
        _ => None,
    })
}
