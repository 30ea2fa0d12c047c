//! Rules that restate a condition in the plain form that a data source understands.

use kindling_functions::{Scalar, Semantics};
use kindling_protocol::{DataType, Result};

use crate::{Evaluator, Expr, ExprKind};

/// Drops repeats from an `IN` list of literals, and makes a list of one an equality.
pub fn optimize_in(expr: &Expr) -> Result<Option<Expr>> {
    /// Spark turns a longer list into a set, which our kernel does by itself.
    const LONGEST_LIST: usize = 10;
    let Some(("in", [value, list @ ..])) = expr.as_call() else {
        return Ok(None);
    };
    if list.len() > LONGEST_LIST
        || value.data_type().is_nested()
        || list.iter().any(|item| item.as_literal().is_none())
    {
        return Ok(None);
    }
    let is_first = |(index, item): &(usize, &Expr)| !list[..*index].contains(item);
    let items = list
        .iter()
        .enumerate()
        .filter(is_first)
        .map(|(_, item)| item);
    let arguments: Vec<_> = [value].into_iter().chain(items).cloned().collect();
    match arguments.len() {
        2 => Expr::call("=", &arguments).map(Some),
        count => Ok((count <= list.len()).then(|| expr.with_children(arguments))),
    }
}

/// `LIKE 'a%'` only asks how a string starts. So with its end, its middle, and the whole of it.
pub fn simplify_like(expr: &Expr) -> Result<Option<Expr>> {
    let Some(("like", [text, pattern, escape])) = expr.as_call() else {
        return Ok(None);
    };
    let constant = |argument| Expr::as_literal(argument).and_then(Scalar::as_str);
    let (Some(pattern), Some(escape)) = (constant(pattern), constant(escape)) else {
        return Ok(None);
    };
    let part = pattern.trim_matches('%');
    if part.is_empty() || part.contains(['%', '_']) || pattern.contains(escape) {
        return Ok(None);
    }
    let function = match (pattern.starts_with('%'), pattern.ends_with('%')) {
        (false, false) => "=",
        (false, true) => "startswith",
        (true, false) => "endswith",
        (true, true) => "contains",
    };
    Expr::call(function, &[text.clone(), Expr::literal(part)]).map(Some)
}

/// Casts the literal rather than the column: `cast(a as double) >= 10.5` becomes `a > 10`.
pub fn unwrap_cast(expr: &Expr) -> Result<Option<Expr>> {
    let Some((operator @ ("=" | "<" | "<=" | ">" | ">="), [widened, literal])) = expr.as_call()
    else {
        return Ok(None);
    };
    let (ExprKind::Cast(cast), [value]) = (widened.kind(), widened.children()) else {
        return Ok(None);
    };
    let narrow = value.data_type();
    let is_exact = matches!(narrow, DataType::Byte | DataType::Short | DataType::Int)
        && matches!(cast.to, DataType::Long | DataType::Double);
    if !is_exact || literal.as_literal().is_none() {
        return Ok(None);
    }
    // This fails for a literal beyond the column's type, and the comparison then stays as it is.
    let Ok(truncated) = Evaluator::constant(&literal.coerce(narrow, Semantics::default())) else {
        return Ok(None);
    };
    let truncated = Expr::literal(truncated);
    let is = |comparison: &str| {
        let holds = Expr::call(
            comparison,
            &[
                truncated.coerce(&cast.to, Semantics::default()),
                literal.clone(),
            ],
        )?;
        Ok(Evaluator::constant(&holds)?.as_bool() == Some(true))
    };
    let operator = match (is("<")?, is(">")?, operator) {
        (false, false, same) => same,
        (true, _, ">" | ">=") => ">",
        (true, _, "<" | "<=") => "<=",
        (_, true, ">" | ">=") => ">=",
        (_, true, "<" | "<=") => "<",
        _ => return Ok(None),
    };
    Expr::call(operator, &[value.clone(), truncated]).map(Some)
}

/// Spells out the functions that only stand for others, which later rules and the sources know.
pub fn replace_expressions(expr: &Expr) -> Result<Option<Expr>> {
    let all_alike = |values: &[Expr]| {
        values
            .iter()
            .all(|value| value.data_type() == values[0].data_type())
    };
    let replacement = match expr.as_call() {
        Some(("between", all @ [value, low, high]))
            if value.is_deterministic() && value.size() <= 20 && all_alike(all) =>
        {
            let tests = [(">=", low), ("<=", high)]
                .map(|(test, bound)| Expr::call(test, &[value.clone(), bound.clone()]));
            Expr::all_of(&tests.into_iter().collect::<Result<Vec<_>>>()?)?
        }
        Some(("likeany", [_, tests])) => tests.clone(),
        Some(("equal_null", both)) if all_alike(both) => Expr::call("<=>", both)?,
        Some(("nvl" | "ifnull", both)) if all_alike(both) => Expr::call("coalesce", both)?,
        _ => return Ok(None),
    };
    Ok(Some(replacement.with_origin(expr.origin().clone())))
}
