//! The rule that rearranges sums and products.

use kindling_protocol::Result;

use super::constants::folded;
use crate::Expr;

/// Moves the constants of a sum or product of integers together, to the right: `(2 * a) * 3`
/// becomes `a * 6`.
pub fn gather_constants(expr: &Expr) -> Result<Option<Expr>> {
    let Some((operator @ ("+" | "*"), [left, right])) = expr.as_call() else {
        return Ok(None);
    };
    // Children come first, so each operand has its own constant on its right by now.
    let is_link = |node: &Expr| {
        node.as_call().is_some_and(|(name, _)| name == operator)
            && node.semantics() == expr.semantics()
    };
    let has_literal = |side: &Expr| {
        let last = side.children().last().filter(|_| is_link(side));
        last.unwrap_or(side).as_literal().is_some()
    };
    if !expr.data_type().is_integral()
        || !expr.is_deterministic()
        || !(has_literal(left) || has_literal(right))
    {
        return Ok(None);
    }
    let (mut pending, mut literals, mut others) = (vec![expr], Vec::new(), Vec::new());
    while let Some(next) = pending.pop() {
        match next.as_literal() {
            Some(_) => literals.push(next.clone()),
            None if is_link(next) => pending.extend(next.children().iter().rev()),
            None => others.push(next.clone()),
        }
    }
    let apply = |left, right| expr.with_children(vec![left, right]);
    let constant = literals.into_iter().reduce(apply);
    let constant = constant.and_then(|all| {
        all.as_literal()
            .cloned()
            .map(Expr::literal)
            .or_else(|| folded(&all))
    });
    let (Some(constant), Some(rest)) = (constant, others.into_iter().reduce(apply)) else {
        return Ok(None);
    };
    let neutral = i64::from(operator == "*");
    let gathered = match constant.as_literal().and_then(|value| value.as_i64()) {
        Some(value) if value == neutral => rest,
        _ => apply(rest, constant),
    };
    Ok((gathered != *expr && gathered.is_manageable()).then_some(gathered))
}
