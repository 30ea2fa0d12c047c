//! Rules that compute what is the same for every row.

use kindling_functions::cast;
use kindling_protocol::{DataType, Result};

use crate::{Evaluator, Expr, ExprKind};

/// Computes a constant once.
///
/// One that fails, such as `1 / 0`, stays: it may sit in a branch that no row takes.
pub fn fold(expr: &Expr) -> Result<Option<Expr>> {
    if let (Some(("positive", [value])), false) = (expr.as_call(), expr.is_constant()) {
        return Ok(Some(value.clone()));
    }
    Ok(folded(expr))
}

/// The literal that a constant call or cast comes to, unless it fails.
pub fn folded(expr: &Expr) -> Option<Expr> {
    let semantics = expr.semantics().filter(|_| expr.is_constant())?;
    let value = Evaluator::constant(expr).ok()?.shown_in(semantics.zone);
    let is_packed = matches!(expr.as_call(), Some(("sequence", _)));
    Some(Expr::literal(if is_packed {
        value.packed()
    } else {
        value
    }))
}

/// `CAST('today' AS DATE)` has a value only where the text is a constant.
pub fn special_datetimes(expr: &Expr) -> Result<Option<Expr>> {
    let (ExprKind::Cast(cast), [text]) = (expr.kind(), expr.children()) else {
        return Ok(None);
    };
    if *text.data_type() != DataType::String || !text.is_constant() {
        return Ok(None);
    }
    let text = Evaluator::constant(text).ok();
    let special =
        text.and_then(|text| cast::special_time(text.as_str()?, &cast.to, cast.semantics));
    Ok(special.map(Expr::literal))
}
