//! The DataFrames that are made from no other.

use std::sync::Arc;

use kindling_functions::Batch;
use kindling_plan::{Attribute, Expr, ExprKind, Plan, PlanKind, Range};
use kindling_protocol::{Columns, Error, Expression, FileSource, Result, Schema};

use super::Builder;
use crate::catalog::relation;
use crate::python_rows::PythonRows;
use crate::values;

impl Builder<'_> {
    pub(super) fn leaf(&self, kind: PlanKind) -> Plan {
        Plan::new(kind, Vec::new(), self.origin.clone())
    }

    pub(super) fn range(
        &self,
        start: i64,
        end: i64,
        step: i64,
        partitions: Option<i64>,
    ) -> Result<Plan> {
        let partitions = partitions.unwrap_or(self.settings().default_parallelism as i64);
        let range = Range::new(start, end, step, Some(partitions))?;
        Ok(Plan::analyzed(
            PlanKind::Range(range),
            Vec::new(),
            self.origin,
        ))
    }

    pub(super) fn files(&self, source: &FileSource) -> Result<Plan> {
        let mut given = source.schema.iter().flat_map(|schema| schema.iter());
        if let Some(field) =
            given.find(|field| field.data_type.without_lengths() != field.data_type)
        {
            let message = format!(
                "`{}` is {}, but only a table's columns can have a length. Use `STRING` here.",
                field.name, field.data_type
            );
            return Err(Error::analysis(
                "UNSUPPORTED_CHAR_OR_VARCHAR_AS_STRING",
                "0A000",
                message,
            ));
        }
        self.lookup().read(source, self.origin)
    }

    pub(super) fn python_rows(&self, rows: PythonRows) -> Plan {
        relation(Arc::new(rows), self.origin)
    }

    pub(super) fn local_rows(&self, schema: &Schema, data: &Columns) -> Result<Plan> {
        Ok(self.of_batch(schema, values::batch(data, schema)?))
    }

    pub(super) fn of_batch(&self, schema: &Schema, rows: Batch) -> Plan {
        let output = schema.iter().map(Attribute::fresh).collect();
        Plan::analyzed(
            PlanKind::LocalRelation { output, rows },
            Vec::new(),
            self.origin,
        )
    }

    pub(super) fn parameterized(
        &self,
        text: &str,
        named: &[(String, Expression)],
        positional: &[Expression],
    ) -> Result<Plan> {
        let mut context = self.sql_context(self.origin);
        for (index, value) in positional.iter().enumerate() {
            context
                .positional
                .push(self.argument(&format!("_{index}"), value)?);
        }
        for (name, value) in named {
            context
                .named
                .push((name.as_str().into(), self.argument(name, value)?));
        }
        self.statement_with(text, &context)
    }

    fn argument(&self, name: &str, value: &Expression) -> Result<Expr> {
        let value = self.expression(value)?;
        let is_column = |node: &Expr| {
            matches!(
                node.kind(),
                ExprKind::UnresolvedColumn(_) | ExprKind::Column(_)
            )
        };
        if value.nodes().any(is_column) {
            let message = format!(
                "The parameter `{name}` must be a constant. To pass a column's name, write `IDENTIFIER(:name)`."
            );
            return Err(Error::analysis("INVALID_SQL_ARG", "42K08", message).with("name", name));
        }
        Ok(value)
    }
}
