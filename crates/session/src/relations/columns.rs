//! The methods that change or pick some columns by name, and leave the rest alone.

use kindling_plan::suggest::{advice, backticked};
use kindling_plan::{Attribute, ColumnId, Expr, ExprKind, Plan, PlanKind};
use kindling_protocol::{Error, Expression, FrameId, Metadata, Node, Result};

use super::{Builder, call};
use crate::expressions::as_sort_key;

impl Builder<'_> {
    pub(super) fn with_columns(
        &self,
        input: FrameId,
        columns: &[(String, Expression)],
    ) -> Result<Plan> {
        self.check_distinct(columns.iter().map(|(name, _)| name.as_str()))?;
        let mut named = Vec::with_capacity(columns.len());
        for (name, value) in columns {
            named.push((name.as_str(), self.expression(value)?));
        }
        self.set_columns(input, &named, None)
    }

    pub(super) fn with_metadata(
        &self,
        input: FrameId,
        name: &str,
        metadata: Metadata,
    ) -> Result<Plan> {
        self.set_columns(
            input,
            &[(name, self.frame_column(input, name)?)],
            Some(metadata),
        )
    }

    /// A new column takes the place of one with its name, or else goes last.
    fn set_columns(
        &self,
        input: FrameId,
        columns: &[(&str, Expr)],
        metadata: Option<Metadata>,
    ) -> Result<Plan> {
        let input = self.input(input)?;
        let mut outputs = input.columns();
        for (name, value) in columns {
            let alias = || {
                value.wrap(ExprKind::Alias {
                    name: (*name).into(),
                    id: ColumnId::fresh(),
                    metadata: metadata.clone(),
                })
            };
            let mut replaced = false;
            for (output, column) in outputs.iter_mut().zip(input.output()) {
                if self.settings().same_name(&column.name, name) {
                    (*output, replaced) = (alias(), true);
                }
            }
            outputs.extend((!replaced).then(alias));
        }
        let names = columns.iter().map(|(name, _)| name.to_string());
        let values = columns.iter().map(|(_, value)| value.to_string());
        let arguments = Vec::from_iter(names.chain(values)).join(", ");
        let words = format!("Project [unresolvedstarwithcolumns({arguments}, None)]");
        Ok(self.worded(&input, PlanKind::Project(outputs), words))
    }

    /// Numbers the rows from 0, in the order of their partitions.
    pub(super) fn number_rows(&self, input: FrameId, name: &str) -> Result<Plan> {
        let input = self.input(input)?;
        let (placed, place) = self.with_extra(&input, &call("monotonically_increasing_id", &[]))?;
        let number = call("row_number", &[]).over(&[], &[as_sort_key(place)], None);
        let index = call("-", &[&number, &Expr::literal(1_i64)]).alias(name);
        Ok(self.then(
            &placed,
            PlanKind::Project([input.columns(), vec![index]].concat()),
        ))
    }

    /// The analyzed plan with one more column, for a later step to use, and that column.
    pub(super) fn with_extra(&self, input: &Plan, value: &Expr) -> Result<(Plan, Expr)> {
        let outputs = [input.columns(), vec![value.alias("_extra")]].concat();
        let plan = self.analyze(&self.then(input, PlanKind::Project(outputs)))?;
        let extra = plan
            .columns()
            .pop()
            .ok_or_else(|| Error::bug("a projection lost a column"))?;
        Ok((plan, extra))
    }

    pub(super) fn rename(&self, input: FrameId, names: &[(String, String)]) -> Result<Plan> {
        let renamed = |(value, column): (Expr, &Attribute)| {
            let mut latest = None;
            for (old, new) in names {
                if self
                    .settings()
                    .same_name(latest.unwrap_or(&*column.name), old)
                {
                    latest = Some(new.as_str());
                }
            }
            match latest {
                Some(name) => Expr::column(column).alias(name),
                None => value,
            }
        };
        let input = self.input(input)?;
        let outputs = input
            .columns()
            .into_iter()
            .zip(input.output())
            .map(renamed)
            .collect();
        let (old, new): (Vec<_>, Vec<_>) = names.iter().cloned().unzip();
        let arguments = [old, new].concat().join(", ");
        let words = format!("Project [unresolvedstarwithcolumnsrenames({arguments})]");
        Ok(self.worded(&input, PlanKind::Project(outputs), words))
    }

    /// Dropping what is not there is no error, but a name that fits two columns is.
    pub(super) fn drop(
        &self,
        input: FrameId,
        names: &[String],
        columns: &[Expression],
    ) -> Result<Plan> {
        let input = self.input(input)?;
        let mut dropped = Vec::new();
        for column in columns {
            let written = match &column.node {
                Node::FrameColumn { frame, name } => self.frame_column(*frame, name)?,
                _ => self.expression(column)?,
            };
            match self.resolve(&written, &input) {
                Err(error) if error.condition.as_deref() == Some("AMBIGUOUS_REFERENCE") => {
                    return Err(error);
                }
                found => dropped.extend(found.ok()),
            }
        }
        for name in names {
            dropped.extend(self.columns_named(name, &input));
        }
        let mut kept = input.columns();
        kept.retain(|column| !dropped.contains(column));
        Ok(self.then(&input, PlanKind::Project(kept)))
    }

    pub(super) fn deduplicate(&self, input: FrameId, subset: Option<Vec<String>>) -> Result<Plan> {
        let Some(subset) = subset else {
            let input = self.child(input)?;
            let kind = if input.is_analyzed() {
                PlanKind::Deduplicate(input.columns())
            } else {
                PlanKind::Distinct
            };
            let words = "UnresolvedDeduplicate DeduplicateAllColumnsAsKey, false, true";
            return Ok(self.worded(&input, kind, words.to_string()));
        };
        let input = self.input(input)?;
        let mut keys = Vec::new();
        for name in &subset {
            let found = self.columns_named(name, &input);
            if found.is_empty() {
                return Err(not_among_fields(name, &input));
            }
            keys.extend(found);
        }
        let names = subset.join(", ");
        let words =
            format!("UnresolvedDeduplicate DeduplicateKeyColumns(List({names})), false, true");
        Ok(self.worded(&input, PlanKind::Deduplicate(keys), words))
    }

    /// The columns whose whole name this is: a dot in it means nothing.
    pub(super) fn columns_named(&self, name: &str, input: &Plan) -> Vec<Expr> {
        let named = |column: &&Attribute| self.settings().same_name(&column.name, name);
        input
            .output()
            .iter()
            .filter(named)
            .map(Expr::column)
            .collect()
    }

    pub(super) fn check_distinct<'n>(&self, names: impl Iterator<Item = &'n str>) -> Result<()> {
        let mut seen = std::collections::HashSet::new();
        for name in names {
            let key = if self.settings().case_sensitive {
                name.to_string()
            } else {
                name.to_lowercase()
            };
            if let Some(twice) = seen.replace(key) {
                let message = format!("Two columns are named `{name}`. Rename one of them.");
                return Err(Error::analysis("COLUMN_ALREADY_EXISTS", "42711", message)
                    .with("columnName", backticked(&[twice])));
            }
        }
        Ok(())
    }
}

pub(super) fn not_among_fields(name: &str, input: &Plan) -> Error {
    let names: Vec<_> = input.output().iter().map(|column| &*column.name).collect();
    let message = format!(
        "There is no column `{name}`. {}",
        advice(name, &names, "columns")
    );
    Error::analysis("UNRESOLVED_COLUMN_AMONG_FIELD_NAMES", "42703", message)
        .with("colName", name)
        .with("fieldNames", names.join(", "))
}
