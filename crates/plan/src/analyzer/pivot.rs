//! `PIVOT`, which becomes aggregates.

use kindling_protocol::{DataType, Error, Origin, Result, quote_if_needed};

use super::expression::strip_aliases;
use super::operators::is_orderable;
use super::select_list::CastName;
use super::{Analyzer, Scope};
use crate::{CastMode, Evaluator, Expr, ExprKind, Pivot, Plan};

/// One of the values that become columns.
struct Heading {
    name: String,
    /// Of the pivot column's type.
    value: Expr,
}

impl Heading {
    fn cell(&self, value: &Expr, aggregate: &Expr, aggregates: &[Expr]) -> Expr {
        match aggregates {
            [_] => value.alias(self.name.as_str()),
            _ => value.alias(format!("{}_{}", self.name, aggregate.reference().sql())),
        }
    }
}

impl Analyzer<'_> {
    pub(super) fn pivot(&self, pivot: &Pivot, input: &Plan, origin: &Origin) -> Result<Plan> {
        let column = strip_aliases(&self.resolve(&pivot.column, &Scope::of(input))?)?;
        let aggregates = self.select_list(&pivot.aggregates, input, CastName::Generated)?;
        check_pivot(&column, &aggregates)?;
        let keys = match &pivot.keys {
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
        let headings = pivot
            .values
            .iter()
            .map(|value| self.heading(value, &column));
        let headings = headings.collect::<Result<Vec<_>>>()?;
        // For numbers Spark aggregates first and then spreads the results, so an empty cell is NULL
        // even for `count`. For other types each cell aggregates its own rows.
        let is_number = |value: &Expr| {
            value.data_type().is_numeric() || *value.data_type() == DataType::Boolean
        };
        if !headings.is_empty() && aggregates.iter().all(is_number) {
            let label = match column.as_column() {
                Some(_) => column,
                None => column.alias("__pivot_col"),
            };
            let is_aliased = |written: &Expr| matches!(written.kind(), ExprKind::Alias { .. });
            let named = aggregates
                .iter()
                .zip(&pivot.aggregates)
                .map(|(aggregate, written)| {
                    let shown = if is_aliased(written) {
                        aggregate
                    } else {
                        aggregate.unaliased()
                    };
                    aggregate.unaliased().alias(shown.full_sql())
                });
            let both = [&keys[..], &[label]].concat();
            let totals = self.grouped_by(&both, named.collect(), input, origin)?;
            return self.spread(&totals, keys.len(), &headings, &aggregates, origin);
        }
        let mut cells = Vec::new();
        for heading in &headings {
            let matches = self.apply("<=>", &[column.clone(), heading.value.clone()])?;
            for aggregate in &aggregates {
                let mut narrow = |node: &Expr| {
                    node.is_aggregate()
                        .then(|| of_rows_where(node, &matches))
                        .transpose()
                };
                let value = aggregate.unaliased().replace(&mut narrow)?;
                cells.push(heading.cell(&value, aggregate, &aggregates));
            }
        }
        self.grouped_by(&keys, cells, input, origin)
    }

    fn grouped_by(
        &self,
        keys: &[Expr],
        values: Vec<Expr>,
        rows: &Plan,
        origin: &Origin,
    ) -> Result<Plan> {
        let plain = keys.iter().map(|key| key.unaliased().clone()).collect();
        self.select(Some(plain), [keys, &values].concat(), rows, origin)
    }

    /// `totals` gives so many keys, the pivot column, and each aggregate's value.
    fn spread(
        &self,
        totals: &Plan,
        key_count: usize,
        headings: &[Heading],
        aggregates: &[Expr],
        origin: &Origin,
    ) -> Result<Plan> {
        let columns = totals.columns();
        let (keys, [label, values @ ..]) = columns.split_at(key_count) else {
            return Err(Error::bug("a pivot lost its column"));
        };
        let mut labels = Vec::new();
        for heading in headings {
            labels.push(Expr::literal(
                Evaluator::constant(&heading.value)?.shown_in(self.settings.semantics.zone),
            ));
        }
        // The function keeps the labels, which would be costly to give it with each row. The call
        // holds them as text: once to show, and once so that no two lists look alike.
        let texts = Vec::from_iter(labels.iter().map(Expr::to_string));
        let nulls = Vec::from_iter(labels.iter().map(Expr::is_null_literal));
        let listed = [texts.join(", "), format!("{texts:?}{nulls:?}")].map(|x| Expr::literal(&*x));
        let labels = Expr::call("array", &labels)?;
        let mut arrays = Vec::new();
        for value in values {
            let pair = [label.clone(), value.clone()];
            let bound = Expr::call(
                "pivotfirst",
                &[&pair[..], std::slice::from_ref(&labels)].concat(),
            )?;
            let name = format!(
                "__pivot_{0} AS {1}",
                value.sql(),
                quote_if_needed(&value.sql())
            );
            arrays.push(
                bound
                    .with_children([pair, listed.clone()].concat())
                    .alias(name),
            );
        }
        let spread = self.grouped_by(keys, arrays.clone(), totals, origin)?;
        let mut outputs = keys.to_vec();
        for (place, heading) in (0_i32..).zip(headings) {
            for (array, aggregate) in arrays.iter().zip(aggregates) {
                let value =
                    Expr::call("extract_value", &[array.reference(), Expr::literal(place)])?;
                outputs.push(heading.cell(&value, aggregate, aggregates));
            }
        }
        Ok(spread.giving(outputs))
    }

    fn heading(&self, written: &Expr, column: &Expr) -> Result<Heading> {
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
        let name = match written.kind() {
            ExprKind::Alias { name, .. } => name.to_string(),
            _ => Evaluator::constant(&value.coerce(&DataType::String, semantics))?
                .as_str()
                .unwrap_or("null")
                .to_string(),
        };
        let value = self.cast(value, to, CastMode::Implicit, written.origin())?;
        Ok(Heading { name, value })
    }
}

/// The aggregate function over just the rows that match. It skips the NULLs that the others become.
fn of_rows_where(call: &Expr, matches: &Expr) -> Result<Expr> {
    let (ExprKind::Call(bound), [value, rest @ ..]) = (call.kind(), call.children()) else {
        return call.only_where(matches);
    };
    let masked = matches.then_or_null(value)?;
    match bound.function.name {
        _ if bound.filtered => call.only_where(matches),
        name @ ("first" | "last") => call.rebound(name, &[masked, Expr::literal(true)]),
        "min" | "max" | "collect_list" | "collect_set" | "count" | "sum" | "avg"
            if rest.is_empty() =>
        {
            Ok(call.with_children(vec![masked]))
        }
        _ => call.only_where(matches),
    }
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
