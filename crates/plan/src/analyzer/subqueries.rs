//! A query inside an expression, which may read the columns of the query just around it.

use kindling_functions::coercion;
use kindling_protocol::{Error, Origin, Result};

use super::{Analyzer, Scope};
use crate::{Attribute, Expr, Plan, Subquery, SubqueryKind};

impl Analyzer<'_> {
    /// The analyzer for a subquery of a query with these columns.
    pub(super) fn within(&self, outer: &[Attribute]) -> Self {
        Self {
            outer: outer.to_vec(),
            ..self.clone()
        }
    }

    #[inline(never)]
    pub(super) fn subquery(
        &self,
        subquery: &Subquery,
        children: &[Expr],
        scope: &Scope,
        origin: &Origin,
    ) -> Result<Expr> {
        let given: Vec<_> = scope
            .inputs
            .iter()
            .flat_map(Plan::output)
            .cloned()
            .collect();
        let visible = [scope.columns, &given, &scope.join_keys()].concat();
        // It will be joined with the outer query, which may read the same tables.
        let mut plan = self.within(&visible).analyze(&subquery.plan)?.renewed()?;
        let mut values = subquery.split(children).0.to_vec();
        match subquery.kind {
            SubqueryKind::Scalar if plan.output().len() != 1 => {
                let number = plan.output().len();
                let message = format!(
                    "A subquery that stands for a value gives one column, but this one gives {number}."
                );
                let condition = "INVALID_SUBQUERY_EXPRESSION.SCALAR_SUBQUERY_RETURN_MORE_THAN_ONE_OUTPUT_COLUMN";
                return Err(Error::analysis(condition, "42823", message).with("number", number));
            }
            SubqueryKind::In { .. } => (values, plan) = self.comparable(values, &plan)?,
            _ => {}
        }
        let kind = match subquery.kind {
            SubqueryKind::In { .. } => SubqueryKind::In {
                values: values.len(),
            },
            other => other,
        };
        values.extend(plan.outer_columns().iter().map(Expr::column));
        Ok(Subquery::expr(kind, plan, values).with_origin(origin.clone()))
    }

    /// The two sides of `IN`, cast to the types that they share.
    fn comparable(&self, mut values: Vec<Expr>, plan: &Plan) -> Result<(Vec<Expr>, Plan)> {
        let (semantics, width) = (self.settings.semantics, plan.output().len());
        // `struct(a, b).isin(df)` compares field by field.
        if let ([row], 2..) = (&values[..], width)
            && let Some(("struct", fields)) = row.as_call()
        {
            values = fields.to_vec();
        }
        if values.len() != width {
            let message = format!(
                "IN has {} values on its left, but its subquery gives {width} columns.",
                values.len()
            );
            return Err(in_mismatch("LENGTH", &values, message)
                .with("leftLength", values.len())
                .with("rightLength", width)
                .with("leftColumns", listed(&values, Expr::quoted))
                .with("rightColumns", listed(&plan.columns(), Expr::quoted)));
        }
        let (written, mut outputs) = (values.clone(), Vec::new());
        for (value, column) in values.iter_mut().zip(plan.output()) {
            let common = coercion::common_type(&[value.data_type(), &column.data_type], semantics)
                .ok_or_else(|| incomparable(&written, &plan.columns(), value, column))?;
            *value = value.without_field_alias().coerce(&common, semantics);
            let output = Expr::column(column).coerce(&common, semantics);
            outputs.push(if output.as_column().is_some() {
                output
            } else {
                output.alias(column.name.clone())
            });
        }
        Ok((
            values,
            if outputs == plan.columns() {
                plan.clone()
            } else {
                plan.giving(outputs)
            },
        ))
    }
}

/// `value` is the first of `values` that has no type in common with its `column`.
fn incomparable(values: &[Expr], columns: &[Expr], value: &Expr, column: &Attribute) -> Error {
    let message = format!(
        "IN cannot compare {} with the {} of its subquery.",
        value.data_type(),
        column.data_type
    );
    let typed = |side: &Expr| format!("{}:{}", side.full_sql(), side.data_type());
    let differing = values
        .iter()
        .zip(columns)
        .filter(|(a, b)| a.data_type() != b.data_type());
    let differing = differing.map(|(a, b)| format!("({}, {})", typed(a), typed(b)));
    in_mismatch("DATA_TYPE", values, message)
        .with("mismatchedColumns", Vec::from_iter(differing).join(", "))
        .with("leftType", listed(values, |side| side.data_type().quoted()))
        .with(
            "rightType",
            listed(columns, |side| side.data_type().quoted()),
        )
}

fn in_mismatch(kind: &str, values: &[Expr], message: String) -> Error {
    let field = |value: &Expr| format!("'{0}', {0}", value.sql());
    let left = match values {
        [only] => only.sql(),
        _ => format!("named_struct({})", listed(values, field)),
    };
    let condition = format!("DATATYPE_MISMATCH.IN_SUBQUERY_{kind}_MISMATCH");
    Error::analysis(&condition, "42K09", message)
        .with("sqlExpr", format!("\"({left} IN (listquery()))\""))
}

fn listed(exprs: &[Expr], text: impl Fn(&Expr) -> String) -> String {
    Vec::from_iter(exprs.iter().map(text)).join(", ")
}
