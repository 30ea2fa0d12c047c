//! Rules about functions of strings.

use kindling_functions::Scalar;
use kindling_protocol::{DataType, Result};

use crate::Expr;

/// `LIKE 'a%'` only asks how a string starts. So with its end, its middle, and the whole of it.
pub fn simplify_like(expr: &Expr) -> Result<Option<Expr>> {
    let Some(("like", [text, pattern, escape])) = expr.as_call() else {
        return Ok(None);
    };
    let constant = |argument| Expr::as_literal(argument).and_then(Scalar::as_str);
    let (Some(pattern), Some(escape)) = (constant(pattern), constant(escape)) else {
        return Ok(None);
    };
    if pattern.contains('_') || pattern.contains(escape) {
        return Ok(None);
    }
    let test = |function, part: &str| expr.rebound(function, &[text.clone(), Expr::literal(part)]);
    let parts = Vec::from_iter(pattern.split('%').filter(|part| !part.is_empty()));
    match (pattern.starts_with('%'), &parts[..], pattern.ends_with('%')) {
        (false, [] | [_], false) => test("=", pattern),
        (false, [start], true) => test("startswith", start),
        (true, [end], false) => test("endswith", end),
        (true, [middle], true) => test("contains", middle),
        (false, [start, end], false) if text.is_deterministic() => {
            // The two ends must not overlap.
            let least = Expr::literal((start.chars().count() + end.chars().count()) as i32);
            let is_long = Expr::call(">=", &[text.passed_to("length")?, least])?;
            let ends = Expr::all_of(&[test("startswith", start)?, test("endswith", end)?])?;
            Expr::all_of(&[is_long, ends])
        }
        _ => return Ok(None),
    }
    .map(Some)
}

/// Of two changes of case, only the last counts.
pub fn simplify_case_conversion(expr: &Expr) -> Result<Option<Expr>> {
    fn converted(expr: &Expr) -> Option<&Expr> {
        match expr.as_call()? {
            ("upper" | "lower", [text]) => Some(text),
            _ => None,
        }
    }
    let text = converted(expr).and_then(converted);
    Ok(text.map(|text| expr.with_children(vec![text.clone()])))
}

/// Makes one `concat` of those within each other.
pub fn combine_concats(expr: &Expr) -> Result<Option<Expr>> {
    let is_concat = |node: &Expr| matches!(node.as_call(), Some(("concat", _)));
    if !is_concat(expr)
        || *expr.data_type() != DataType::String
        || !expr.children().iter().any(is_concat)
    {
        return Ok(None);
    }
    expr.rebound("concat", &expr.operands_of("concat"))
        .map(Some)
}
