//! The methods of `df.stat`, each as an aggregate query.

use kindling_plan::{Expr, Plan, PlanKind};
use kindling_protocol::{DataType, FrameId, Result, Statistic};

use super::grouping::{literals, pivot};
use super::{Builder, call, cast, illegal_argument};

const LEAST_SUPPORT: f64 = 1e-4;

impl Builder<'_> {
    pub(super) fn statistic(&self, frame: FrameId, statistic: Statistic) -> Result<Plan> {
        let input = self.input(frame)?;
        let number = |name: &str| self.as_double(frame, name);
        // Unlike the functions, these methods take NULL for zero.
        let or_else = |value: &Expr, other: f64| call("coalesce", &[value, &Expr::literal(other)]);
        let of_pair = |function, x: &str, y: &str| -> Result<Expr> {
            Ok(call(
                function,
                &[&or_else(&number(x)?, 0.0), &or_else(&number(y)?, 0.0)],
            ))
        };
        let outputs = match statistic {
            Statistic::Summary(names) => return self.summary(frame, &names),
            Statistic::Crosstab(rows, columns) => return self.crosstab(frame, &rows, &columns),
            Statistic::Correlation(x, y) => vec![or_else(&of_pair("corr", &x, &y)?, f64::NAN)],
            Statistic::Covariance(x, y) => vec![or_else(&of_pair("covar_samp", &x, &y)?, 0.0)],
            Statistic::Quantiles {
                columns,
                probabilities,
                error,
            } => {
                let shares = Expr::function(
                    "array",
                    probabilities.into_iter().map(Expr::literal).collect(),
                );
                let shares = cast(&shares, &DataType::array(DataType::Double, false));
                let quantiles = |name: &String| {
                    Ok(call(
                        "approx_quantiles",
                        &[&number(name)?, &shares, &Expr::literal(error)],
                    ))
                };
                columns.iter().map(quantiles).collect::<Result<_>>()?
            }
            Statistic::FrequentItems { columns, support } => {
                if !(LEAST_SUPPORT..=1.0).contains(&support) {
                    return Err(illegal_argument(format!(
                        "`support` must be from {LEAST_SUPPORT} to 1, and {support} is not."
                    )));
                }
                let size = Expr::literal((1.0 / support) as i32);
                let items = |name: &String| {
                    let items = call(
                        "collect_frequent_items",
                        &[&self.frame_column(frame, name)?, &size],
                    );
                    Ok(items.alias(format!("{name}_freqItems")))
                };
                columns.iter().map(items).collect::<Result<_>>()?
            }
        };
        let keys = Vec::new();
        Ok(self.then(&input, PlanKind::Aggregate { keys, outputs }))
    }

    fn as_double(&self, frame: FrameId, name: &str) -> Result<Expr> {
        let column = self.frame_column(frame, name)?;
        if !column.data_type().is_numeric() {
            return Err(illegal_argument(format!(
                "`{name}` is of type {}, and this statistic needs numbers. Cast it first.",
                column.data_type()
            )));
        }
        Ok(cast(&column, &DataType::Double))
    }

    fn crosstab(&self, frame: FrameId, rows: &str, columns: &str) -> Result<Plan> {
        let input = self.input(frame)?;
        let label = |name: &str, clean: fn(Expr) -> Expr| -> Result<Expr> {
            let value = self.frame_column(frame, name)?;
            let text = clean(cast(&value, &DataType::String));
            Ok(call(
                "when",
                &[&call("isnull", &[&value]), &Expr::literal("null"), &text],
            ))
        };
        let key = label(rows, |text| text)?.alias(format!("{rows}_{columns}"));
        let header = label(columns, |text| {
            call(
                "regexp_replace",
                &[&text, &Expr::literal("`"), &Expr::literal("")],
            )
        })?;
        let headers = literals(&self.pivot_values(&input, &header)?)?;
        let count = call("count", &[&Expr::literal(1)]).alias("count");
        let counts =
            self.analyze(&self.then(&input, pivot(vec![key], header, headers, vec![count])))?;

        let mut outputs = counts.columns();
        for (output, column) in outputs.iter_mut().zip(counts.output()).skip(1) {
            *output = call("coalesce", &[output, &Expr::literal(0_i64)]).alias(column.name.clone());
        }
        Ok(self.then(&counts, PlanKind::Project(outputs)))
    }
}
