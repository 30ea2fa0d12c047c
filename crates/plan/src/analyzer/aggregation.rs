//! `GROUP BY`: finding the keys, and checking that every output is fixed by them.

use kindling_functions::Scalar;
use kindling_protocol::{DataType, Error, Origin, Result};

use super::Analyzer;
use super::operators::refuse_in_operator;
use super::select_list::{Aliases, CastName};
use super::time_windows::TIME_WINDOWS;
use crate::{Contents, Expr, ExprKind, Plan, PlanKind};

impl Analyzer<'_> {
    pub(super) fn aggregate(
        &self,
        keys: &[Expr],
        items: &[Expr],
        input: &Plan,
        origin: &Origin,
    ) -> Result<Plan> {
        let outputs = self.grouped_outputs(keys, items, input, origin)?;
        if !self.is_keyword_all(keys, input) {
            let keys = self.grouping_keys(keys, items, &outputs, input)?;
            return self.select(Some(keys), outputs, input, origin);
        }
        let plain = outputs
            .iter()
            .filter(|output| !output.contains(Contents::AGGREGATE | Contents::WINDOW));
        let keys = plain.map(|output| output.unaliased().clone()).collect();
        self.select(Some(keys), outputs, input, origin).map_err(|error| {
            if error.condition.as_deref() != Some("MISSING_GROUP_BY") {
                return error;
            }
            let message = "GROUP BY ALL finds no key, as every item of the select list holds an aggregate. Name the keys.";
            Error::analysis("UNRESOLVED_ALL_IN_GROUP_BY", "42803", message).at(&error.origin)
        })
    }

    pub(super) fn grouped_outputs(
        &self,
        keys: &[Expr],
        items: &[Expr],
        input: &Plan,
        origin: &Origin,
    ) -> Result<Vec<Expr>> {
        let casts = if origin.sql.is_some() {
            CastName::OfColumn
        } else {
            CastName::Generated
        };
        // `GROUP BY window(...)` lets the select list say `window.start`.
        let mut aliases = Aliases::new(input);
        for key in keys {
            if let ExprKind::UnresolvedFunction { name, .. } = key.kind()
                && TIME_WINDOWS.contains(&&*name.to_lowercase())
            {
                aliases.add(&self.resolve_against(key, input)?.alias(name.to_lowercase()));
            }
        }
        self.select_list_with(aliases, items, casts)
    }

    /// A key may be the position or the alias of one of `items`, which resolved to `outputs`.
    pub(super) fn grouping_keys(
        &self,
        keys: &[Expr],
        items: &[Expr],
        outputs: &[Expr],
        input: &Plan,
    ) -> Result<Vec<Expr>> {
        let mut aliases = Aliases::new(input);
        outputs.iter().for_each(|output| aliases.add(output));
        let mut resolved = Vec::new();
        for key in keys {
            // `groupBy` sends each key again as an output. Resolved twice, `rand()` would differ.
            let repeated = items
                .iter()
                .position(|item| item.is_same_node(key))
                .filter(|_| items.len() == outputs.len());
            if let Some(index) = repeated {
                resolved.push(outputs[index].unaliased().clone());
            } else if let Some(position) = position(key) {
                resolved.push(key_at(position, outputs).map_err(|error| error.at(key.origin()))?);
            } else {
                for key in self.resolve_list(std::slice::from_ref(key), &aliases.scope)? {
                    resolved.push(aliases.expand(&key)?);
                }
            }
        }
        Ok(resolved)
    }

    /// Whether the keys are the word `ALL`, and no column has that name.
    pub(super) fn is_keyword_all(&self, keys: &[Expr], input: &Plan) -> bool {
        let is_all = |name: &str| name.eq_ignore_ascii_case("all");
        let [key] = keys else { return false };
        matches!(key.kind(), ExprKind::UnresolvedColumn(name) if name.len() == 1 && is_all(&name[0]))
            && key.origin().sql.is_some()
            && !input.output().iter().any(|column| is_all(&column.name))
    }
}

/// The `2` of `GROUP BY 2` or `ORDER BY 2`.
pub(super) fn position(key: &Expr) -> Option<i64> {
    key.as_literal()
        .filter(|value| value.data_type == DataType::Int)
        .and_then(Scalar::as_i64)
}

/// The output at a position counted from 1. `clause` is `GROUP` or `ORDER`.
pub(super) fn output_at<'a>(position: i64, outputs: &'a [Expr], clause: &str) -> Result<&'a Expr> {
    let size = outputs.len();
    usize::try_from(position - 1).ok().and_then(|index| outputs.get(index)).ok_or_else(|| {
        let message = format!("{clause} BY {position} means the column at that position, but they run from 1 to {size}.");
        Error::analysis(&format!("{clause}_BY_POS_OUT_OF_RANGE"), "42805", message).with("index", position).with("size", size)
    })
}

fn key_at(position: i64, outputs: &[Expr]) -> Result<Expr> {
    let output = output_at(position, outputs, "GROUP")?;
    let key = output.unaliased();
    if key.has_aggregate() {
        let message = format!(
            "GROUP BY {position} means `{}`, and an aggregate cannot be a key.",
            key.sql()
        );
        return Err(Error::analysis("GROUP_BY_POS_AGGREGATE", "42903", message)
            .with("index", position)
            .with("aggExpr", output.full_sql()));
    }
    Ok(key.clone())
}

/// An `Aggregate` of resolved expressions, if they make sense together.
pub(super) fn checked(
    keys: Vec<Expr>,
    outputs: Vec<Expr>,
    input: &Plan,
    origin: &Origin,
) -> Result<Plan> {
    if let Some(key) = keys.iter().find(|key| key.has_aggregate()) {
        let message = format!(
            "`{}` is an aggregate, so rows cannot be grouped by it.",
            key.sql()
        );
        return Err(Error::analysis("GROUP_BY_AGGREGATE", "42903", message)
            .with("sqlExpr", key.sql())
            .at(key.origin()));
    }
    refuse_in_operator(&keys, Contents::WINDOW | Contents::GENERATOR, "Aggregate")?;
    outputs
        .iter()
        .try_for_each(|output| check_output(output, &keys))?;
    Ok(input.under(PlanKind::Aggregate { keys, outputs }, origin))
}

fn check_output(expr: &Expr, keys: &[Expr]) -> Result<()> {
    if expr.is_aggregate() {
        check_call(expr).map_err(|error| error.at(expr.origin()))
    } else if keys.contains(expr) {
        Ok(())
    } else if expr.is_correlated_scalar() {
        let message = "A subquery that reads the outer row cannot stand beside an aggregate. Group in a subquery first, or use a join.";
        Err(Error::analysis(
            "SCALAR_SUBQUERY_IS_IN_GROUP_BY_OR_AGGREGATE_FUNCTION",
            "0A000",
            message,
        )
        .with("sqlExpr", expr.quoted())
        .at(expr.origin()))
    } else if let Some(column) = expr.as_column() {
        Err(ungrouped(&column.name, keys).at(expr.origin()))
    } else {
        expr.children()
            .iter()
            .try_for_each(|child| check_output(child, keys))
    }
}

fn check_call(call: &Expr) -> Result<()> {
    if call.children().iter().any(Expr::has_aggregate) {
        let message = format!(
            "`{}` has one aggregate inside another. Aggregate in two steps.",
            call.sql()
        );
        return Err(Error::analysis(
            "NESTED_AGGREGATE_FUNCTION",
            "42607",
            message,
        ));
    }
    if call.contains(Contents::OUTER_COLUMN) {
        let message = format!(
            "`{}` aggregates a column of the outer query, which a subquery cannot do.",
            call.sql()
        );
        let refusal = |kind: &str| {
            let condition = format!("UNSUPPORTED_SUBQUERY_EXPRESSION_CATEGORY.{kind}");
            Error::analysis(&condition, "0A000", message)
        };
        return Err(match call.contains(Contents::COLUMN) {
            true => refusal("AGGREGATE_FUNCTION_MIXED_OUTER_LOCAL_REFERENCES")
                .with("function", call.full_sql()),
            false => refusal("CORRELATED_REFERENCE").with("sqlExprs", call.quoted()),
        });
    }
    if !call.is_deterministic() {
        let message = format!(
            "`{}` aggregates a random value. Make it a column first.",
            call.sql()
        );
        return Err(Error::analysis(
            "AGGREGATE_FUNCTION_WITH_NONDETERMINISTIC_EXPRESSION",
            "42845",
            message,
        )
        .with("sqlExpr", call.quoted()));
    }
    Ok(())
}

fn ungrouped(name: &str, keys: &[Expr]) -> Error {
    if keys.is_empty() {
        let message = format!(
            "An aggregate gives one row for the whole table, but `{name}` has a value in every row. Group by `{name}`, or leave it out."
        );
        return Error::analysis("MISSING_GROUP_BY", "42803", message);
    }
    let message = format!(
        "`{name}` can differ within a group. Group by it too, or aggregate it, as in `max({name})`."
    );
    Error::analysis("MISSING_AGGREGATION", "42803", message)
        .with("expression", format!("\"{name}\""))
        .with("expressionAnyValue", format!("\"any_value({name})\""))
}
