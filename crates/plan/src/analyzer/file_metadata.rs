//! `_metadata` and `input_file_name()`: a column that a file source gives only when it is asked for.

use kindling_protocol::{Error, Origin, Result};

use super::{Analyzer, Scope};
use crate::{Attribute, Derived, Expr, ExprKind, Plan, PlanKind};

impl Scope<'_> {
    /// The struct `_metadata`, if the rows come from files.
    pub fn file_metadata(&self) -> Option<Expr> {
        let [input] = self.inputs else { return None };
        let (_, column) = with_metadata(input)?;
        let kind = ExprKind::Derived(Derived::FileMetadata, column.data_type.clone());
        Some(Expr::new(kind, Vec::new(), Origin::default()))
    }
}

impl Analyzer<'_> {
    /// `input_file_name()` and its kin, which have a value even where there is no file.
    pub(super) fn input_file(&self, function: &str, scope: &Scope) -> Result<Expr> {
        let (function, field, otherwise) = match function {
            "input_file_name" => ("input_file_name", "file_path", Expr::literal("")),
            "input_file_block_start" => (
                "input_file_block_start",
                "file_block_start",
                Expr::literal(-1_i64),
            ),
            _ => (
                "input_file_block_length",
                "file_block_length",
                Expr::literal(-1_i64),
            ),
        };
        let mut value = otherwise;
        if let Some(metadata) = scope.file_metadata() {
            value = self.apply(
                "coalesce",
                &[
                    self.field(&metadata, &field.into(), &Origin::default())?,
                    value,
                ],
            )?;
            if field == "file_path" {
                let slashes = [value, Expr::literal("^file:/+"), Expr::literal("file:///")];
                value = self.apply("regexp_replace", &slashes)?;
            }
        } else if scope
            .inputs
            .iter()
            .flat_map(Plan::nodes)
            .any(is_file_source)
        {
            let error = Error::unsupported(format!(
                "`{function}` after a shuffle, a join, or a union of unlike sources"
            ));
            return Err(error.advise("Add it as a column right after reading."));
        }
        Ok(Derived::computed(function, &[], value))
    }
}

/// `plan`, giving `_metadata` too, and that column.
pub(super) fn with_metadata(plan: &Plan) -> Option<(Plan, Attribute)> {
    match plan.kind() {
        PlanKind::Relation { table, output } => {
            let table = table.with_metadata()?;
            if table.schema().len() == output.len() {
                return Some((plan.clone(), output.last()?.clone()));
            }
            let column = Attribute::fresh(table.schema().last()?);
            let output = output.iter().chain([&column]).cloned().collect();
            Some((
                plan.rebuilt(PlanKind::Relation { table, output }, Vec::new()),
                column,
            ))
        }
        PlanKind::Project(outputs) => {
            let (input, column) = with_metadata(plan.input()?)?;
            let outputs = outputs
                .iter()
                .cloned()
                .chain([Expr::column(&column)])
                .collect();
            Some((
                plan.rebuilt(PlanKind::Project(outputs), vec![input]),
                column,
            ))
        }
        PlanKind::Union => {
            let (inputs, columns): (Vec<_>, Vec<_>) = plan
                .children()
                .iter()
                .map(with_metadata)
                .collect::<Option<_>>()?;
            let first = columns.first()?;
            let alike = columns
                .iter()
                .all(|column| column.data_type == first.data_type);
            alike.then(|| (plan.with_children(inputs), first.clone()))
        }
        PlanKind::Filter(_)
        | PlanKind::SubqueryAlias(_)
        | PlanKind::View { .. }
        | PlanKind::With(_)
        | PlanKind::CommonTable(_)
        | PlanKind::Generate(_)
        | PlanKind::Sample(_)
        | PlanKind::Hint(_)
        | PlanKind::LocalLimit(_)
        | PlanKind::GlobalLimit(_) => {
            let (input, column) = with_metadata(plan.input()?)?;
            Some((plan.with_children(vec![input]), column))
        }
        _ => None,
    }
}

fn is_file_source(plan: &Plan) -> bool {
    matches!(plan.kind(), PlanKind::Relation { table, .. } if table.with_metadata().is_some())
}
