//! `UNPIVOT`, which becomes an `Expand`.

use std::collections::BTreeMap;

use kindling_protocol::{DataType, Error, Field, Origin, Result};

use super::Analyzer;
use super::operators::{NOT_PER_ROW, refuse_in_operator};
use super::select_list::CastName;
use crate::{Attribute, Contents, Expr, Name, Plan, PlanKind, Unpivot};

impl Analyzer<'_> {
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
        let values = Vec::from_iter(value_columns.iter().map(Expr::column));
        // Values of different types have no `coalesce`, though Spark builds one.
        let has_value = match &values[..] {
            [_] => Expr::call("coalesce", &values)?.passed_to("isnotnull")?,
            _ => {
                let tests = values.iter().map(|value| value.passed_to("isnotnull"));
                Expr::connected("or", &tests.collect::<Result<Vec<_>>>()?)?
            }
        };
        expanded.filtered(&[has_value], origin)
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
