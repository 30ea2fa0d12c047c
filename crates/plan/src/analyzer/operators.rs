//! The operators that keep their input's columns: filter, sort, repartition and limit.

use kindling_functions::holds;
use kindling_protocol::{DataType, Error, Origin, Result};

use super::aggregation::{output_at, position};
use super::expression::misplaced_star;
use super::{Analyzer, generators};
use crate::{Contents, Evaluator, Expr, ExprKind, Name, Plan, PlanKind};

impl Analyzer<'_> {
    /// `clause` is `WHERE`, `HAVING` or `QUALIFY`.
    pub(super) fn filter(
        &self,
        condition: &Expr,
        clause: &str,
        input: &Plan,
        origin: &Origin,
    ) -> Result<Plan> {
        let check = |resolved: &[Expr]| match resolved {
            [condition]
                if clause == "QUALIFY"
                    && !condition.contains(Contents::WINDOW)
                    && !input.contains(Contents::WINDOW) =>
            {
                let message =
                    "QUALIFY filters on window functions, and this query has none. Use WHERE.";
                Err(Error::analysis(
                    "QUALIFY_REQUIRES_WINDOW_FUNCTION",
                    "42903",
                    message,
                ))
            }
            [condition] => {
                check_condition(condition, clause).map_err(|error| error.at(condition.origin()))
            }
            _ => Err(misplaced_star()),
        };
        self.with_hidden_columns(
            std::slice::from_ref(condition),
            input,
            origin,
            check,
            |resolved| {
                Ok(PlanKind::Filter(
                    Expr::all_of(&resolved)?.coerce(&DataType::Boolean, self.settings.semantics),
                ))
            },
        )
        .map_err(|error| match error.condition.as_deref() {
            Some(generators::NESTED) => generators::outside_select(condition).at(&error.origin),
            _ => error,
        })
    }

    /// `HAVING` comes before the window functions and the generators of its select list.
    pub(super) fn having(&self, condition: &Expr, input: &Plan, origin: &Origin) -> Result<Plan> {
        match input.kind() {
            PlanKind::Aggregate { .. } => self.filter(condition, "HAVING", input, origin),
            _ => input.map_children(|below| self.having(condition, below, origin)),
        }
    }

    pub(super) fn sort(
        &self,
        order: &[Expr],
        global: bool,
        input: &Plan,
        origin: &Origin,
    ) -> Result<Plan> {
        let columns = input.columns();
        let order: Vec<_> = match order {
            [only] if self.is_keyword_all(only.children(), input) => columns
                .iter()
                .map(|column| only.with_children(vec![column.clone()]))
                .collect(),
            _ => {
                let by_position = |value: &Expr| match position(value) {
                    Some(position) => output_at(position, &columns, "ORDER")
                        .cloned()
                        .map_err(|error| error.at(value.origin())),
                    None => Ok(value.clone()),
                };
                order
                    .iter()
                    .map(|key| key.map_children(by_position))
                    .collect::<Result<_>>()?
            }
        };
        let check = |order: &[Expr]| {
            refuse_in_operator(order, NOT_PER_ROW, "Sort")?;
            order.iter().try_for_each(check_sort_key)
        };
        self.with_hidden_columns(&order, input, origin, check, |order| {
            Ok(PlanKind::Sort { order, global })
        })
    }

    pub(super) fn repartition(
        &self,
        keys: &[Expr],
        partitions: Option<usize>,
        input: &Plan,
        origin: &Origin,
    ) -> Result<Plan> {
        self.partitioned_by(keys, input, origin, |keys| {
            PlanKind::RepartitionByExpression { keys, partitions }
        })
    }

    pub(super) fn partitioned_by(
        &self,
        keys: &[Expr],
        input: &Plan,
        origin: &Origin,
        operator: impl FnOnce(Vec<Expr>) -> PlanKind,
    ) -> Result<Plan> {
        let check =
            |keys: &[Expr]| refuse_in_operator(keys, NOT_PER_ROW, "RepartitionByExpression");
        self.with_hidden_columns(keys, input, origin, check, |keys| Ok(operator(keys)))
    }

    /// The count of a `limit` or an `offset`, as a literal.
    pub(super) fn row_count(&self, clause: &str, count: &Expr, input: &Plan) -> Result<Expr> {
        let count = self.resolve_against(count, input)?;
        let invalid = |condition: &str, fault: String| {
            let message = format!(
                "The {clause} must be a fixed whole number, 0 or more, but `{}` {fault}.",
                count.sql()
            );
            Error::analysis(
                &format!("INVALID_LIMIT_LIKE_EXPRESSION.{condition}"),
                "42K0E",
                message,
            )
            .with("name", clause)
            .with("expr", count.quoted())
            .at(count.origin())
        };
        if !count.is_constant() {
            return Err(invalid("IS_UNFOLDABLE", "is not fixed".to_string()));
        }
        if *count.data_type() != DataType::Int {
            let fault = format!("is of type {}, not int", count.data_type());
            return Err(invalid("DATA_TYPE", fault).with("dataType", count.data_type().quoted()));
        }
        let value = Evaluator::constant(&count)?;
        match value.as_i64() {
            None => Err(invalid("IS_NULL", "is NULL".to_string())),
            Some(number @ ..0) => {
                Err(invalid("IS_NEGATIVE", "is negative".to_string()).with("v", number))
            }
            Some(_) => Ok(Expr::literal(value)),
        }
    }
}

/// `t(a, b)` and `toDF("a", "b")`.
pub(super) fn rename_all(names: &[Name], input: &Plan, origin: &Origin) -> Result<Plan> {
    let columns = input.columns();
    if names.len() != columns.len() {
        let message = format!(
            "The number of names, {}, is not the number of columns, {}.",
            names.len(),
            columns.len()
        );
        return Err(
            Error::analysis("ASSIGNMENT_ARITY_MISMATCH", "42802", message)
                .with("numExpr", names.len())
                .with("numTarget", columns.len()),
        );
    }
    let outputs = columns
        .iter()
        .zip(names)
        .map(|(column, name)| column.alias(name.clone()));
    Ok(input.under(PlanKind::Project(outputs.collect()), origin))
}

fn check_condition(condition: &Expr, clause: &str) -> Result<()> {
    refuse_in_operator(
        std::slice::from_ref(condition),
        Contents::GENERATOR,
        "Filter",
    )?;
    if clause != "QUALIFY" && condition.contains(Contents::WINDOW) {
        let message = "A filter runs before window functions do. Make the function a column, and filter on that.";
        return Err(
            Error::analysis("WINDOW_FUNCTION_NOT_ALLOWED_IN_CLAUSE", "42601", message)
                .with("clauseName", clause),
        );
    }
    let data_type = condition.data_type();
    if !matches!(data_type, DataType::Boolean | DataType::Null) {
        let message = format!(
            "A filter needs true or false, but `{}` is of type {data_type}. Compare it with something.",
            condition.sql()
        );
        return Err(
            Error::analysis("DATATYPE_MISMATCH.FILTER_NOT_BOOLEAN", "42K09", message)
                .with("sqlExpr", condition.quoted())
                .with("filter", condition.quoted())
                .with("type", data_type.quoted()),
        );
    }
    let Some(call) = innermost(condition, Contents::AGGREGATE) else {
        return Ok(());
    };
    let message = format!(
        "This filter sees one row at a time, so it cannot use `{}`. Filter after grouping: in SQL, with HAVING.",
        call.sql()
    );
    let calls = condition.nodes().filter(|node| node.is_aggregate());
    Err(Error::analysis("INVALID_WHERE_CONDITION", "42903", message)
        .with("condition", condition.quoted())
        .with(
            "expressionList",
            Vec::from_iter(calls.map(Expr::full_sql)).join(", "),
        ))
}

/// What cannot be computed from one row as one value.
pub(super) const NOT_PER_ROW: Contents = Contents::AGGREGATE
    .union(Contents::WINDOW)
    .union(Contents::GENERATOR);

pub(super) fn refuse_in_operator(exprs: &[Expr], refused: Contents, operator: &str) -> Result<()> {
    if matches!(operator, "Sort" | "Join")
        && exprs
            .iter()
            .flat_map(Expr::nodes)
            .any(Expr::is_correlated_scalar)
    {
        let message =
            "A subquery that gives a value for each row cannot stand here. Make it a column first.";
        let condition =
            "UNSUPPORTED_SUBQUERY_EXPRESSION_CATEGORY.UNSUPPORTED_CORRELATED_SCALAR_SUBQUERY";
        return Err(Error::analysis(condition, "0A000", message));
    }
    let Some(call) = exprs.iter().find_map(|expr| innermost(expr, refused)) else {
        return Ok(());
    };
    let error = if !call.contains(NOT_PER_ROW) {
        Error::unsupported(format!("`{}` in a {operator} operator", call.sql()))
            .advise("Make it a column first.")
    } else if call.contains(Contents::GENERATOR) {
        generators::outside_select(call)
    } else {
        let fault = match call.is_aggregate() {
            true => "is an aggregate, but these rows are not grouped. Compute it in `agg`",
            false => "is a window function, which cannot stand here. Compute it in a select",
        };
        let message = format!("`{}` {fault} under an alias, and use that.", call.sql());
        Error::analysis("UNSUPPORTED_EXPR_FOR_OPERATOR", "42K0E", message)
            .with("operator", operator)
            .with("invalidExprSqls", call.quoted())
    };
    Err(error.at(call.origin()))
}

/// The first of the smallest parts of `expr` that hold any of `contents`. A window counts as one.
fn innermost(expr: &Expr, contents: Contents) -> Option<&Expr> {
    let first = Some(expr).filter(|expr| expr.contains(contents));
    std::iter::successors(first, |node| {
        let is_whole = node.as_window().is_some() && contents.contains(Contents::WINDOW);
        let mut children = node.children().iter();
        children.find(|child| !is_whole && child.contains(contents))
    })
    .last()
}

pub(super) fn check_sort_key(key: &Expr) -> Result<()> {
    if matches!(key.kind(), ExprKind::Sort(_)) && is_orderable(key.data_type()) {
        return Ok(());
    }
    let message = format!(
        "Values of type {} have no order, so rows cannot be sorted by them.",
        key.data_type()
    );
    Err(
        Error::analysis("DATATYPE_MISMATCH.INVALID_ORDERING_TYPE", "42K09", message)
            .with("functionName", "`sortorder`")
            .with("dataType", key.data_type().quoted())
            .with("sqlExpr", key.quoted())
            .at(key.origin()),
    )
}

pub(super) fn is_orderable(data_type: &DataType) -> bool {
    !holds(data_type, |found| {
        matches!(
            found,
            DataType::Map { .. } | DataType::CalendarInterval | DataType::Variant
        )
    })
}
