//! The conditions that a Python reader may be offered.

use kindling_functions::Batch;
use kindling_plan::{Expr, SourceFilter};
use kindling_protocol::{Field, Schema};
use serde_json::{Value, json};

use crate::values;

/// A condition as the worker reads it. Python has no class for `AND` or `OR`.
pub(super) fn describe(condition: &Expr) -> Option<Value> {
    to_json(&SourceFilter::of(condition, true)?)
}

fn to_json(filter: &SourceFilter) -> Option<Value> {
    match filter {
        SourceFilter::Test { name, path, values } => {
            let values = values.iter().map(literal).collect::<Option<Vec<_>>>()?;
            Some(json!({ "test": name, "path": path, "values": values }))
        }
        SourceFilter::Not(inner) => Some(json!({ "not": to_json(inner)? })),
        SourceFilter::And(_) | SourceFilter::Or(_) => None,
    }
}

fn literal(value: &Expr) -> Option<Value> {
    let value = value.as_literal()?;
    let schema = Schema::from_iter([Field::new("", value.data_type.clone(), true)]);
    let row = values::columns(&[Batch::new(vec![value.array.clone()], 1)], &schema).ok()?;
    Some(json!([value.data_type, row.columns.first()?.first()?]))
}
