//! Rules about making structs and arrays, and taking them apart.

use kindling_protocol::{DataType, Result};

use crate::{Expr, Plan};

/// Takes a field or an element straight from the call that makes the whole.
pub fn simplify_extraction(expr: &Expr) -> Result<Option<Expr>> {
    let Some(("extract_value", [whole, key])) = expr.as_call() else {
        return Ok(None);
    };
    let field = || {
        let (DataType::Struct(fields), name) = (whole.data_type(), key.as_literal()?.as_str()?)
        else {
            return None;
        };
        fields.iter().position(|field| is_called(&field.name, name))
    };
    let part = match whole.as_call() {
        Some(("struct", values)) => field().and_then(|place| values.get(place)),
        Some(("named_struct", pairs)) => field().and_then(|place| pairs.get(2 * place + 1)),
        Some(("array", values)) => {
            let index = key.as_literal().and_then(|index| index.as_i64());
            index.and_then(|index| values.get(usize::try_from(index).ok()?))
        }
        _ => None,
    };
    Ok(part.cloned())
}

/// A chain of `withField` and `dropFields` makes one new struct.
pub fn replace_field_updates(plan: &Plan) -> Result<Option<Plan>> {
    plan.map_expressions_where(|expr| expr.as_column().is_none(), without_updates)
}

fn without_updates(expr: &Expr) -> Result<Expr> {
    let (mut base, mut changes) = (expr, Vec::new());
    while let Some(("with_field" | "drop_field", [whole, name, value @ ..])) = base.as_call() {
        changes.push((
            name.as_literal().and_then(|name| name.as_str()),
            value.first(),
        ));
        base = whole;
    }
    // The struct is read once for each field, which only a column can afford.
    let (DataType::Struct(fields), false, true) =
        (expr.data_type(), changes.is_empty(), base.is_path())
    else {
        return expr.map_children(without_updates);
    };
    let mut pairs = Vec::new();
    for field in fields.iter() {
        let name = Expr::literal(&*field.name);
        let latest = changes
            .iter()
            .find(|(own, _)| own.is_none_or(|own| is_called(own, &field.name)));
        let value = match latest {
            Some((Some(_), Some(value))) => Some(without_updates(value)?),
            Some(_) => None,
            None => Expr::call("extract_value", &[base.clone(), name.clone()]).ok(),
        };
        // Two fields of one name cannot be told apart.
        let Some(value) = value else {
            return Ok(expr.clone());
        };
        pairs.extend([name, value]);
    }
    let rebuilt = expr.rebound("named_struct", &pairs)?;
    if !base.is_nullable() {
        return Ok(rebuilt);
    }
    let null = Expr::null(rebuilt.data_type());
    expr.rebound("if", &[base.passed_to("isnull")?, null, rebuilt])
}

fn is_called(field: &str, name: &str) -> bool {
    field.to_lowercase() == name.to_lowercase()
}
