//! `df.na`: dropping, filling and replacing values. NaN counts as missing, as NULL does.

use std::collections::HashMap;

use kindling_functions::Scalar;
use kindling_plan::suggest::backticked;
use kindling_plan::{Attribute, ColumnId, Expr, Plan, PlanKind};
use kindling_protocol::{Cleaning, DataType, Error, Exception, FrameId, Literal, Result};

use super::{Builder, call, cast};
use crate::values;

impl Builder<'_> {
    pub(super) fn clean(
        &self,
        frame: FrameId,
        subset: Option<&[String]>,
        cleaning: &Cleaning,
    ) -> Result<Plan> {
        let input = self.input(frame)?;
        let chosen = match subset {
            Some(names) => names
                .iter()
                .map(|name| self.frame_column(frame, name))
                .collect::<Result<_>>()?,
            None => input.columns(),
        };
        // A field of a struct counts for `drop`, but cannot be changed.
        let of_kind = |value: &Literal| -> Vec<&Attribute> {
            let columns = chosen.iter().filter_map(Expr::as_column);
            columns
                .filter(|column| is_of_kind(&column.data_type, &value.data_type))
                .collect()
        };
        let mut changes = HashMap::new();
        match cleaning {
            Cleaning::Drop { least } => {
                return Ok(self.then(&input, PlanKind::Filter(has_values(*least, &chosen))));
            }
            Cleaning::Fill(value) => {
                for column in of_kind(value) {
                    changes.insert(column.id, filled(column, value)?);
                }
            }
            Cleaning::FillEach(fillings) => {
                for (column, value) in chosen.iter().zip(fillings) {
                    let column = whole(column)?;
                    changes.insert(column.id, filled(column, value)?);
                }
            }
            Cleaning::Replace(pairs) => {
                chosen
                    .iter()
                    .try_for_each(|column| whole(column).map(drop))?;
                for column in pairs.first().map_or_else(Vec::new, |(old, _)| of_kind(old)) {
                    changes.insert(column.id, replaced(column, pairs)?);
                }
            }
        }
        Ok(self.then(&input, changed(&input, &changes)))
    }
}

/// Whether a column is of the same kind as a Python value: a number, text or a flag.
pub(super) fn is_of_kind(column: &DataType, value: &DataType) -> bool {
    column == value || (column.is_numeric() && value.is_numeric())
}

fn changed(input: &Plan, changes: &HashMap<ColumnId, Expr>) -> PlanKind {
    let output = |column: &Attribute| match changes.get(&column.id) {
        Some(value) => value.alias(column.name.clone()),
        None => Expr::column(column),
    };
    PlanKind::Project(input.output().iter().map(output).collect())
}

fn has_values(least: i64, columns: &[Expr]) -> Expr {
    let least = Expr::literal(i32::try_from(least.max(0)).unwrap_or(i32::MAX));
    let values = columns.iter().map(|column| column.unaliased().clone());
    Expr::function(
        "atleastnnonnulls",
        [least].into_iter().chain(values).collect(),
    )
}

fn nan_as_null(value: &Expr) -> Expr {
    if !value.data_type().is_floating() {
        return value.clone();
    }
    call(
        "nanvl",
        &[
            value,
            &cast(
                &Expr::literal(Scalar::null(DataType::Null)),
                value.data_type(),
            ),
        ],
    )
}

fn filled(column: &Attribute, value: &Literal) -> Result<Expr> {
    let present = nan_as_null(&Expr::column(column));
    Ok(call(
        "coalesce",
        &[&present, &cast(&literal(value)?, &column.data_type)],
    ))
}

fn replaced(column: &Attribute, pairs: &[(Literal, Literal)]) -> Result<Expr> {
    let value = Expr::column(column);
    let mut branches = Vec::new();
    for (old, new) in pairs {
        branches.push(call("=", &[&value, &literal(old)?]));
        branches.push(cast(&literal(new)?, &column.data_type));
    }
    branches.push(value);
    Ok(Expr::function("when", branches))
}

fn literal(value: &Literal) -> Result<Expr> {
    values::scalar(value).map(Expr::literal)
}

/// The column itself, unless this is only a field of one.
fn whole(value: &Expr) -> Result<&Attribute> {
    value.as_column().ok_or_else(|| {
        let name = value.unaliased().sql();
        let message = format!("This method changes whole columns, and `{name}` is not one. For a field, use `withField`.");
        let exception = Exception::UnsupportedOperationException;
        Error::user(exception, "UNSUPPORTED_FEATURE.REPLACE_NESTED_COLUMN", "0A000", message)
            .with("colName", backticked(&name.split('.').collect::<Vec<_>>()))
    })
}
