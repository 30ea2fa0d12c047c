//! `UNION`, `INTERSECT` and `EXCEPT`: the inputs must have as many columns, and each column takes their widest type.

use kindling_functions::{coercion, holds_map};
use kindling_protocol::{DataType, Error, Origin, Result};

use super::Analyzer;
use super::joins::apart_from;
use super::suggest::backticked;
use crate::{Attribute, Expr, Plan, PlanKind};

impl Analyzer<'_> {
    pub(super) fn set_operation(
        &self,
        kind: &PlanKind,
        inputs: &[Plan],
        origin: &Origin,
    ) -> Result<Plan> {
        let operator = match kind {
            PlanKind::Intersect { all: true } => "INTERSECT ALL",
            PlanKind::Intersect { .. } => "INTERSECT",
            PlanKind::Except { all: true } => "EXCEPT ALL",
            PlanKind::Except { .. } => "EXCEPT",
            _ => "UNION",
        };
        let first = inputs
            .first()
            .ok_or_else(|| Error::bug("a union has no input"))?
            .output();
        let mut types: Vec<_> = first
            .iter()
            .map(|column| column.data_type.clone())
            .collect();
        for (table, input) in inputs.iter().enumerate().skip(1) {
            if input.output().len() != first.len() {
                return Err(width_mismatch(
                    operator,
                    first.len(),
                    table,
                    input.output().len(),
                ));
            }
            for (index, (wide, column)) in types.iter_mut().zip(input.output()).enumerate() {
                let common =
                    coercion::common_type(&[wide, &column.data_type], self.settings.semantics);
                *wide = common.ok_or_else(|| {
                    type_mismatch(operator, wide, table, index, &column.data_type)
                })?;
            }
        }
        let widened = inputs
            .iter()
            .map(|input| self.widen_types(input, &types, origin));
        let mut widened: Vec<_> = widened.collect();
        if let (PlanKind::Intersect { .. } | PlanKind::Except { .. }, [left, right]) =
            (kind, &mut widened[..])
        {
            check_comparable(left.output())?;
            *right = apart_from(left, right)?;
        }
        Ok(Plan::analyzed(kind.clone(), widened, origin))
    }

    fn widen_types(&self, input: &Plan, types: &[DataType], origin: &Origin) -> Plan {
        let pairs = || input.output().iter().zip(types);
        // Rules tell a union's columns apart by id, so `select("a", "a")` needs a second one.
        let repeats = |index: usize| {
            input.output()[..index]
                .iter()
                .any(|earlier| earlier.id == input.output()[index].id)
        };
        let changes = |(index, (column, wide)): (usize, (&Attribute, &DataType))| {
            column.data_type != *wide || repeats(index)
        };
        if !pairs().enumerate().any(changes) {
            return input.clone();
        }
        let outputs = pairs().enumerate().map(|entry @ (_, (column, wide))| {
            let value = Expr::column(column);
            if changes(entry) {
                value
                    .coerce(wide, self.settings.semantics)
                    .alias(column.name.clone())
            } else {
                value
            }
        });
        input.under(PlanKind::Project(outputs.collect()), origin)
    }
}

/// Fails unless rows can be compared by these columns.
pub(super) fn check_comparable<'a>(columns: impl IntoIterator<Item = &'a Attribute>) -> Result<()> {
    let Some(column) = columns
        .into_iter()
        .find(|column| holds_map(&column.data_type))
    else {
        return Ok(());
    };
    let message = format!(
        "Rows cannot be compared, as `{}` holds a map. Use `map_entries` or `to_json` on it.",
        column.name
    );
    Err(Error::analysis(
        "UNSUPPORTED_FEATURE.SET_OPERATION_ON_MAP_TYPE",
        "0A000",
        message,
    )
    .with("colName", backticked(&[&column.name]))
    .with("dataType", column.data_type.quoted()))
}

fn width_mismatch(operator: &str, expected: usize, table: usize, found: usize) -> Error {
    let which = ordinal(table);
    let message = format!(
        "{operator} matches columns by position, but the first input has {expected} and the {which} has {found}."
    );
    Error::analysis("NUM_COLUMNS_MISMATCH", "42826", message)
        .with("operator", operator)
        .with("firstNumColumns", expected)
        .with("invalidOrdinalNum", which)
        .with("invalidNumColumns", found)
}

fn type_mismatch(
    operator: &str,
    expected: &DataType,
    table: usize,
    column: usize,
    found: &DataType,
) -> Error {
    let (table, column) = (ordinal(table), ordinal(column));
    let message = format!(
        "{operator} matches columns by position, but the {column} column is {expected} in the first input and {found} in the {table}."
    );
    Error::analysis("INCOMPATIBLE_COLUMN_TYPE", "42825", message)
        .with("operator", operator)
        .with("tableOrdinalNumber", table)
        .with("columnOrdinalNumber", column)
        .with("dataType1", found.quoted())
        .with("dataType2", expected.quoted())
        .with("hint", "")
}

fn ordinal(index: usize) -> String {
    ["first", "second", "third"]
        .get(index)
        .map_or_else(|| format!("{}th", index + 1), |word| word.to_string())
}
