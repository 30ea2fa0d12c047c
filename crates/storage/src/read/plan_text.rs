//! The text of a file scan in a plan, cut short where Spark cuts it.

use std::fmt::Display;

use kindling_plan::{Attribute, Expr};
use kindling_protocol::{DataType, quote_if_needed};

/// `spark.sql.maxMetadataStringLength`.
const MAX_DETAIL_CHARS: usize = 100;

/// `[a#1,b#2]`.
pub fn column_list(columns: &[Attribute]) -> String {
    format!("[{}]", kindling_plan::list(columns, ","))
}

/// `[a, b]`.
pub fn list(items: impl IntoIterator<Item = impl Display>) -> String {
    let items: Vec<_> = items.into_iter().map(|item| item.to_string()).collect();
    format!("[{}]", items.join(", "))
}

/// `Name: value`.
pub fn detail((name, value): (&str, String)) -> String {
    if value.chars().count() <= MAX_DETAIL_CHARS {
        return format!("{name}: {value}");
    }
    let start: String = value.chars().take(MAX_DETAIL_CHARS - 3).collect();
    format!("{name}: {start}...")
}

/// A filter as Spark hands it to a source, `GreaterThan(count,95)`, if it is simple enough.
pub fn pushed_filter(filter: &Expr) -> Option<String> {
    let Some((name, arguments)) = filter.as_call() else {
        return Some(format!("EqualTo({},true)", column(filter)?));
    };
    Some(match (name, arguments) {
        ("and", [a, b]) => format!("And({},{})", pushed_filter(a)?, pushed_filter(b)?),
        ("or", [a, b]) => format!("Or({},{})", pushed_filter(a)?, pushed_filter(b)?),
        ("not", [inner]) => format!("Not({})", pushed_filter(inner)?),
        ("isnull", [tested]) => format!("IsNull({})", column(tested)?),
        ("isnotnull", [tested]) => format!("IsNotNull({})", column(tested)?),
        ("in", [tested, choices @ ..]) => {
            let mut values: Vec<_> = choices.iter().map(value).collect::<Option<_>>()?;
            values.sort();
            format!("In({}, [{}])", column(tested)?, values.join(","))
        }
        (_, [left, right]) => match column(left) {
            Some(tested) => format!("{}({tested},{})", comparison(name)?, value(right)?),
            None => {
                let test = comparison(mirrored(name)?)?;
                format!("{test}({},{})", column(right)?, value(left)?)
            }
        },
        _ => return None,
    })
}

fn comparison(function: &str) -> Option<&'static str> {
    Some(match function {
        "=" => "EqualTo",
        "<=>" => "EqualNullSafe",
        "<" => "LessThan",
        "<=" => "LessThanOrEqual",
        ">" => "GreaterThan",
        ">=" => "GreaterThanOrEqual",
        "startswith" => "StringStartsWith",
        "endswith" => "StringEndsWith",
        "contains" => "StringContains",
        _ => return None,
    })
}

/// The comparison that says the same with its sides exchanged.
fn mirrored(function: &str) -> Option<&str> {
    Some(match function {
        "=" | "<=>" => function,
        "<" => ">",
        "<=" => ">=",
        ">" => "<",
        ">=" => "<=",
        _ => return None,
    })
}

fn column(expr: &Expr) -> Option<String> {
    Some(quote_if_needed(&expr.as_column()?.name))
}

fn value(expr: &Expr) -> Option<String> {
    let literal = expr.as_literal()?;
    let text = expr.to_string();
    // Spark prints a `java.sql.Timestamp` here, which always has a fraction.
    let lacks_fraction = !literal.is_null() && !text.contains('.');
    Some(match literal.data_type {
        DataType::Timestamp if lacks_fraction => text + ".0",
        _ => text,
    })
}
