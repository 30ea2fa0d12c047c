//! The conditions that are simple enough for Spark to hand to a data source.

use std::fmt;

use kindling_protocol::{DataType, quote_if_needed};

use crate::expr::mirrored;
use crate::{Expr, Name};

#[derive(Debug, Clone)]
pub enum SourceFilter {
    /// `GreaterThan(count,95)`.
    Test {
        /// Spark's class for it.
        name: &'static str,
        /// A column, and then any fields within it.
        path: Vec<Name>,
        /// Literals.
        values: Vec<Expr>,
    },
    Not(Box<SourceFilter>),
    And(Box<[SourceFilter; 2]>),
    Or(Box<[SourceFilter; 2]>),
}

impl SourceFilter {
    /// `None` if the condition is not that simple. Only some sources can test a struct's `fields`.
    pub fn of(condition: &Expr, fields: bool) -> Option<Self> {
        Self::among(condition, fields, |value| value.as_literal().is_some())
    }

    /// As a plan shows it, where a value may be that of a subquery that has yet to run.
    pub fn shown(condition: &Expr, fields: bool) -> Option<Self> {
        Self::among(condition, fields, |value| {
            value.as_literal().is_some()
                || (value.as_subquery().is_some() && value.children().is_empty())
        })
    }

    fn among(condition: &Expr, fields: bool, is_value: fn(&Expr) -> bool) -> Option<Self> {
        let of = |part| Self::among(part, fields, is_value);
        let test = |name, tested: &Expr, values: &[Expr]| {
            let path = path(tested).filter(|path| fields || path.len() == 1)?;
            values.iter().all(is_value).then(|| Self::Test {
                name,
                path,
                values: values.to_vec(),
            })
        };
        let pair = |a, b| Some(Box::new([of(a)?, of(b)?]));
        match condition.as_call() {
            None | Some(("extract_value", _)) => test("EqualTo", condition, &[Expr::literal(true)]),
            Some(("and", [a, b])) => pair(a, b).map(Self::And),
            Some(("or", [a, b])) => pair(a, b).map(Self::Or),
            Some(("not", [inner])) => Some(Self::Not(Box::new(of(inner)?))),
            Some(("isnull", [tested])) => test("IsNull", tested, &[]),
            Some(("isnotnull", [tested])) => test("IsNotNull", tested, &[]),
            Some(("in", [tested, choices @ ..])) => test("In", tested, choices),
            Some((name, [left, right])) => {
                test(comparison(name)?, left, std::slice::from_ref(right)).or_else(|| {
                    test(
                        comparison(mirrored(name)?)?,
                        right,
                        std::slice::from_ref(left),
                    )
                })
            }
            Some(_) => None,
        }
    }
}

impl fmt::Display for SourceFilter {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (name, path, values) = match self {
            Self::Test { name, path, values } => (*name, path, values),
            Self::Not(inner) => return write!(f, "Not({inner})"),
            Self::And(sides) => return write!(f, "And({},{})", sides[0], sides[1]),
            Self::Or(sides) => return write!(f, "Or({},{})", sides[0], sides[1]),
        };
        let column = Vec::from_iter(path.iter().map(|part| quote_if_needed(part))).join(".");
        let mut values: Vec<_> = values.iter().map(value_text).collect();
        if name == "In" {
            values.sort();
            return write!(f, "In({column}, [{}])", values.join(","));
        }
        write!(f, "{name}({})", [vec![column], values].concat().join(","))
    }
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

fn path(expr: &Expr) -> Option<Vec<Name>> {
    let Some(("extract_value", [whole, field])) = expr.as_call() else {
        return Some(vec![expr.as_column()?.name.clone()]);
    };
    let field = field.as_literal()?.as_str()?;
    let mut path = path(whole).filter(|_| matches!(whole.data_type(), DataType::Struct(_)))?;
    path.push(field.into());
    Some(path)
}

fn value_text(value: &Expr) -> String {
    if let Some(subquery) = value.as_subquery() {
        return subquery.id.label("ScalarSubquery", &DataType::Null);
    }
    let text = value.to_string();
    // Spark prints a `java.sql.Timestamp` here, which always has a fraction.
    let is_present = value.as_literal().is_some_and(|literal| !literal.is_null());
    match value.data_type() {
        DataType::Timestamp if is_present && !text.contains('.') => text + ".0",
        _ => text,
    }
}
