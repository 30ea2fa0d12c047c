//! `*`, `t.*` and `address.*`, less the names after `EXCEPT`.

use kindling_protocol::{DataType, Error, Field, Origin, Result};

use super::suggest::{advice, backticked};
use super::{Analyzer, Scope};
use crate::{Attribute, Expr, ExprKind, Name};

impl Analyzer<'_> {
    pub(super) fn expand_star(
        &self,
        target: &[Name],
        excepted: &[Expr],
        scope: &Scope,
    ) -> Result<Vec<Expr>> {
        let mut values = self.star_values(target, scope)?;
        let columns: Vec<_> = values.iter().filter_map(Expr::to_attribute).collect();
        let candidates = Scope::over(&columns, &[]);
        for item in excepted {
            let ExprKind::UnresolvedColumn(name) = item.kind() else {
                return Err(Error::unsupported("anything but names after `* EXCEPT`"));
            };
            let found = candidates
                .find(name, self.settings)?
                .ok_or_else(|| candidates.unresolved(name))?;
            let is_found = |value: &Expr| {
                value
                    .to_attribute()
                    .is_some_and(|own| own.id == found.column.id)
            };
            let index = values
                .iter()
                .position(is_found)
                .ok_or_else(|| overlap(excepted))?;
            let value = values.remove(index);
            if !found.fields.is_empty() {
                let path = Expr::literal(found.fields.join(".").as_str());
                let rest = self.apply("drop_field", &[value.unaliased().clone(), path])?;
                let renamed = ExprKind::Alias {
                    name: found.column.name.clone(),
                    id: found.column.id,
                    metadata: None,
                };
                values.insert(index, rest.wrap(renamed));
            }
        }
        // A struct that lost a field is a new column.
        let renew = |value: Expr| match value.kind() {
            ExprKind::Alias { name, .. } => value.unaliased().alias(name.clone()),
            _ => value,
        };
        Ok(values.into_iter().map(renew).collect())
    }

    fn star_values(&self, target: &[Name], scope: &Scope) -> Result<Vec<Expr>> {
        let Some(table) = target.last() else {
            return Ok(scope.columns.iter().map(Expr::column).collect());
        };
        let is_own = |column: &&Attribute| column.belongs_to(table, self.settings);
        let keys = scope.join_keys();
        let columns: Vec<_> = keys
            .iter()
            .chain(scope.columns)
            .filter(is_own)
            .map(Expr::column)
            .collect();
        if !columns.is_empty() {
            return Ok(columns);
        }
        let origin = Origin::default();
        let value = self
            .column(target, scope, &origin)
            .map_err(|_| unknown_target(target, scope))?;
        let DataType::Struct(fields) = value.data_type() else {
            let message = format!(
                "{} is of type {}, and only a struct has fields to expand.",
                backticked(target),
                value.data_type()
            );
            return Err(Error::analysis("_LEGACY_ERROR_TEMP_1050", "", message)
                .with("attributes", format!("List({})", target.join(", "))));
        };
        fields
            .iter()
            .map(|Field { name, .. }| self.field(&value, name, &origin))
            .collect()
    }
}

fn unknown_target(target: &[Name], scope: &Scope) -> Error {
    let (quoted, mut names) = (backticked(target), scope.names());
    let advice = advice(&target.join("."), &names, "columns");
    names.sort_unstable();
    let columns: Vec<_> = names.iter().map(|name| backticked(&[name])).collect();
    Error::analysis(
        "CANNOT_RESOLVE_STAR_EXPAND",
        "42704",
        format!("There is no table or struct {quoted}. {advice}"),
    )
    .with("targetString", &quoted)
    .with("columns", columns.join(", "))
}

fn overlap(excepted: &[Expr]) -> Error {
    let names: Vec<_> = excepted.iter().map(Expr::sql).collect();
    Error::analysis(
        "EXCEPT_OVERLAPPING_COLUMNS",
        "42702",
        "EXCEPT names one column twice.",
    )
    .with("columns", names.join(", "))
}
