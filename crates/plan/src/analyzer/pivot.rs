//! `PIVOT`, which becomes aggregates, and `UNPIVOT`, which becomes an `Expand`.

use std::collections::BTreeMap;

use kindling_protocol::{DataType, Error, Field, Origin, Result};

use super::expression::strip_aliases;
use super::operators::{NOT_PER_ROW, is_orderable, refuse_in_operator};
use super::select_list::CastName;
use super::{Analyzer, Scope};
use crate::{Attribute, Contents, Evaluator, Expr, ExprKind, Name, Pivot, Plan, PlanKind, Unpivot};

impl Analyzer<'_> {
    pub(super) fn pivot(&self, pivot: &Pivot, input: &Plan, origin: &Origin) -> Result<Plan> {
        let mut column = strip_aliases(&self.resolve(&pivot.column, &Scope::of(input))?)?;
        let mut aggregates = self.select_list(&pivot.aggregates, input, CastName::Generated)?;
        check_pivot(&column, &aggregates)?;
        let mut keys = match &pivot.keys {
            Some(keys) => self.select_list(keys, input, CastName::Generated)?,
            None => {
                let used = Expr::column_ids(aggregates.iter().chain([&column]));
                input
                    .output()
                    .iter()
                    .filter(|own| !used.contains(&own.id))
                    .map(Expr::column)
                    .collect()
            }
        };
        let group = |keys: &[Expr], values: Vec<Expr>, rows: &Plan| {
            let plain = keys.iter().map(|key| key.unaliased().clone()).collect();
            self.select(Some(plain), [keys, &values].concat(), rows, origin)
        };
        let mut rows = input.clone();
        // For numbers Spark aggregates first and then spreads the results, so an empty cell is NULL
        // even for `count`. For other types each cell aggregates its own rows.
        if aggregates
            .iter()
            .all(|value| value.data_type().is_numeric() || *value.data_type() == DataType::Boolean)
        {
            let spread = column.alias("__pivot_col");
            rows = group(
                &[&keys[..], std::slice::from_ref(&spread)].concat(),
                aggregates.clone(),
                input,
            )?;
            let mut given = rows.columns();
            let computed = given.split_off(keys.len() + 1);
            (column, keys) = (given.pop().unwrap_or(spread), given);
            let pick = |value: Expr| {
                Ok(Expr::call("first", std::slice::from_ref(&value))?.alias(value.sql()))
            };
            aggregates = computed.into_iter().map(pick).collect::<Result<_>>()?;
        }
        let mut cells = Vec::new();
        for value in &pivot.values {
            let (label, matches) = self.pivot_value(value, &column)?;
            for aggregate in &aggregates {
                let mut narrow = |node: &Expr| {
                    node.is_aggregate()
                        .then(|| node.only_where(&matches))
                        .transpose()
                };
                let name = match aggregates.len() {
                    1 => label.clone(),
                    _ => format!("{label}_{}", aggregate.reference().sql()),
                };
                cells.push(aggregate.unaliased().replace(&mut narrow)?.alias(name));
            }
        }
        group(&keys, cells, &rows)
    }

    /// The name of a value's column, and the test for its rows.
    fn pivot_value(&self, written: &Expr, column: &Expr) -> Result<(String, Expr)> {
        let resolved = self.resolve(written, &Scope::default()).ok();
        let value = resolved
            .as_ref()
            .map(Expr::unaliased)
            .filter(|value| value.is_constant())
            .ok_or_else(|| {
                let message = format!(
                    "The values of a pivot are constants, and `{}` is not one.",
                    written.sql()
                );
                Error::analysis("NON_LITERAL_PIVOT_VALUES", "42K08", message)
                    .with("expression", written.quoted())
            })?;
        let (semantics, to) = (self.settings.semantics, column.data_type());
        if !kindling_functions::cast::check(value.data_type(), to, false, semantics) {
            let message = format!(
                "The pivot column is of type {to}, but the value `{}` is {}.",
                value.sql(),
                value.data_type()
            );
            return Err(Error::analysis(
                "PIVOT_VALUE_DATA_TYPE_MISMATCH",
                "42K09",
                message,
            ));
        }
        let label = match written.kind() {
            ExprKind::Alias { name, .. } => name.to_string(),
            _ => Evaluator::constant(&value.coerce(&DataType::String, semantics))?
                .as_str()
                .unwrap_or("null")
                .to_string(),
        };
        Ok((
            label,
            self.apply("<=>", &[column.clone(), value.coerce(to, semantics)])?,
        ))
    }

    pub(super) fn unpivot(&self, unpivot: &Unpivot, input: &Plan, origin: &Origin) -> Result<Plan> {
        let resolve = |exprs: &[Expr]| self.select_list(exprs, input, CastName::OfColumn);
        let all_but = |used: Vec<&Expr>| {
            let used = Expr::column_ids(used);
            input
                .output()
                .iter()
                .filter(move |own| !used.contains(&own.id))
                .map(Expr::column)
        };
        let ids = unpivot.ids.as_deref().map(resolve).transpose()?;
        let mut groups: Vec<(Vec<Expr>, Option<Name>)> = Vec::new();
        for (values, label) in unpivot.values.iter().flatten() {
            match resolve(values)? {
                // A star stands for a group of each column.
                all if values.len() == 1 => {
                    groups.extend(all.into_iter().map(|one| (vec![one], label.clone())))
                }
                all => groups.push((all, label.clone())),
            }
        }
        if unpivot.values.is_none() {
            groups
                .extend(all_but(ids.iter().flatten().collect()).map(|column| (vec![column], None)));
        }
        let ids = ids.unwrap_or_else(|| {
            all_but(groups.iter().flat_map(|(values, _)| values).collect()).collect()
        });
        let value_columns = self.value_columns(&unpivot.value_columns, &groups)?;
        let projection = |(values, label): &(Vec<Expr>, Option<Name>)| {
            let names: Vec<_> = values.iter().map(|value| value.reference().sql()).collect();
            let label = label.clone().unwrap_or_else(|| names.join("_").into());
            let cast = values.iter().zip(&value_columns).map(|(value, to)| {
                value
                    .unaliased()
                    .coerce(&to.data_type, self.settings.semantics)
            });
            ids.iter()
                .map(|id| id.unaliased().clone())
                .chain([Expr::literal(&*label)])
                .chain(cast)
                .collect()
        };
        let projections: Vec<Vec<_>> = groups.iter().map(projection).collect();
        refuse_in_operator(
            &projections.concat(),
            NOT_PER_ROW | Contents::DERIVED,
            "Expand",
        )?;
        let label = Attribute::fresh(&Field::new(
            unpivot.label_column.clone(),
            DataType::String,
            false,
        ));
        let output = ids
            .iter()
            .filter_map(Expr::to_attribute)
            .chain([label])
            .chain(value_columns.clone())
            .collect();
        let expanded = input.under(
            PlanKind::Expand {
                projections,
                output,
            },
            origin,
        );
        if unpivot.include_nulls {
            return Ok(expanded);
        }
        let tests = value_columns
            .iter()
            .map(|column| Expr::call("isnull", &[Expr::column(column)]));
        let all_null = Expr::all_of(&tests.collect::<Result<Vec<_>>>()?)?;
        expanded.filtered(&[Expr::call("not", &[all_null])?], origin)
    }

    fn value_columns(
        &self,
        names: &[Name],
        groups: &[(Vec<Expr>, Option<Name>)],
    ) -> Result<Vec<Attribute>> {
        if groups.is_empty() {
            return Err(Error::analysis(
                "UNPIVOT_REQUIRES_VALUE_COLUMNS",
                "42K0A",
                "There is no column to unpivot.",
            ));
        }
        if groups.iter().any(|(values, _)| values.len() != names.len()) {
            let message = format!(
                "Each group to unpivot must have {} columns, one for each name.",
                names.len()
            );
            return Err(
                Error::analysis("UNPIVOT_VALUE_SIZE_MISMATCH", "428C4", message)
                    .with("names", names.len()),
            );
        }
        let column = |(index, name): (usize, &Name)| {
            let values = || groups.iter().map(|(values, _)| &values[index]);
            let types: Vec<_> = values().map(Expr::data_type).collect();
            let data_type = self.common_type_without_text(&types).ok_or_else(|| {
                let found: Vec<_> = values()
                    .map(|value| format!("`{}` is {}", value.reference().sql(), value.data_type()))
                    .collect();
                let message = format!(
                    "The columns to unpivot must share a type, but {}. Cast them first.",
                    found.join(", ")
                );
                Error::analysis("UNPIVOT_VALUE_DATA_TYPE_MISMATCH", "42K09", message)
                    .with("types", by_type(values()))
            })?;
            Ok(Attribute::fresh(&Field::new(
                name.clone(),
                data_type,
                values().any(Expr::is_nullable),
            )))
        };
        names.iter().enumerate().map(column).collect()
    }
}

/// `"INT" (`a`, `b`), "STRING" (`c`)`, as Spark's error has it.
fn by_type<'e>(values: impl Iterator<Item = &'e Expr>) -> String {
    let mut names: BTreeMap<_, Vec<_>> = BTreeMap::new();
    for value in values {
        names
            .entry(value.data_type().quoted())
            .or_default()
            .push(format!("`{}`", value.reference().sql()));
    }
    Vec::from_iter(
        names
            .iter()
            .map(|(data_type, names)| format!("{data_type} ({})", names.join(", "))),
    )
    .join(", ")
}

fn check_pivot(column: &Expr, aggregates: &[Expr]) -> Result<()> {
    if !is_orderable(column.data_type()) {
        let message = format!(
            "`{}` cannot be pivoted, as its values cannot be compared.",
            column.sql()
        );
        return Err(
            Error::analysis("INCOMPARABLE_PIVOT_COLUMN", "42818", message)
                .with("columnName", column.quoted()),
        );
    }
    if (aggregates.iter().flat_map(Expr::nodes)).any(Expr::is_python_aggregate) {
        let message = "A pivot cannot use a pandas aggregate. Group by the pivot's column too, and then pivot with `first`.";
        let condition = "UNSUPPORTED_FEATURE.PANDAS_UDAF_IN_PIVOT";
        return Err(Error::analysis(condition, "0A000", message));
    }
    match aggregates.iter().find(|value| !value.has_aggregate()) {
        Some(plain) => {
            let message = format!(
                "A pivot needs an aggregate for its cells, such as `first({})`.",
                plain.unaliased().sql()
            );
            Err(Error::analysis("_LEGACY_ERROR_TEMP_1006", "", message)
                .with("sql", plain.unaliased().full_sql()))
        }
        None => Ok(()),
    }
}
