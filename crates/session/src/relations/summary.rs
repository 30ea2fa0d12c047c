//! `describe` and `summary`: one aggregate of everything, then a row for each statistic.
//!
//! The aggregate gives each column as a map from the name of a statistic to its value.

use kindling_plan::{Attribute, Expr, ExprKind, Plan, PlanKind};
use kindling_protocol::{DataType, Error, Exception, FrameId, Result};

use super::{Builder, call, cast, illegal_argument};

impl Builder<'_> {
    pub(super) fn summary(&self, frame: FrameId, names: &[String]) -> Result<Plan> {
        let input = &self.input(frame)?;
        let measures = names
            .iter()
            .map(|name| Measure::named(name))
            .collect::<Result<Vec<_>>>()?;
        let mut columns = input.output().to_vec();
        columns.retain(|x| x.data_type.is_numeric() || x.data_type == DataType::String);
        // Spark looks each one up by name again, and so fails on a dot or a duplicate.
        for column in &columns {
            self.frame_column(frame, &column.name)?;
        }

        let shares = Vec::from_iter(measures.iter().filter_map(|measure| match measure {
            Measure::Percentile(share) => Some(*share),
            _ => None,
        }));
        let by_name = |column: &Attribute| {
            let firsts = (0..names.len()).filter(|place| !names[..*place].contains(&names[*place]));
            let entry = |place: usize| {
                let value = cast(&measures[place].of(column, &shares), &DataType::String);
                [Expr::literal(names[place].as_str()), value]
            };
            Expr::function("map", firsts.flat_map(entry).collect()).alias(column.name.clone())
        };
        let (keys, outputs) = (Vec::new(), columns.iter().map(by_name).collect());
        let totals = self.analyze(&self.then(input, PlanKind::Aggregate { keys, outputs }))?;

        let labels = names
            .iter()
            .map(|name| Expr::literal(name.as_str()))
            .collect();
        let labels = cast(
            &Expr::function("array", labels),
            &DataType::array(DataType::String, true),
        );
        let outputs = [
            totals.columns(),
            vec![call("explode", &[&labels]).alias("summary")],
        ];
        let rows = self.analyze(&self.then(&totals, PlanKind::Project(outputs.concat())))?;
        let mut maps = rows.columns();
        let label = maps
            .pop()
            .ok_or_else(|| Error::bug("a summary has no labels"))?;
        let cell = |(map, column): (&Expr, &Attribute)| {
            call("element_at", &[map, &label]).alias(column.name.clone())
        };
        let cells = maps.iter().zip(&columns).map(cell);
        let outputs = [label.clone()].into_iter().chain(cells).collect();
        Ok(self.then(&rows, PlanKind::Project(outputs)))
    }
}

enum Measure {
    /// An aggregate function of the values as they are.
    Plain(&'static str),
    /// One that needs numbers.
    Numeric(&'static str),
    CountDistinct,
    Percentile(f64),
}

impl Measure {
    fn named(name: &str) -> Result<Self> {
        let percent = name
            .strip_suffix('%')
            .and_then(|x| x.trim().parse::<f64>().ok());
        Ok(match (name.to_lowercase().as_str(), percent) {
            (_, Some(percent)) if (0.0..=100.0).contains(&percent) => {
                Self::Percentile(percent / 100.0)
            }
            (_, Some(_)) => {
                return Err(illegal_argument(format!("{name} is not from 0% to 100%.")));
            }
            ("count", _) => Self::Plain("count"),
            ("count_distinct", _) => Self::CountDistinct,
            ("approx_count_distinct", _) => Self::Plain("approx_count_distinct"),
            ("mean", _) => Self::Numeric("avg"),
            ("stddev", _) => Self::Numeric("stddev"),
            ("min", _) => Self::Plain("min"),
            ("max", _) => Self::Plain("max"),
            _ => {
                let message = format!(
                    "`{name}` is not a statistic. Choose from count, count_distinct, approx_count_distinct, mean, stddev, min, max, or a percentile such as 25%."
                );
                let exception = Exception::IllegalArgumentException;
                return Err(
                    Error::user(exception, "UNRECOGNIZED_STATISTIC", "42704", message)
                        .with("stats", format!("'{name}'")),
                );
            }
        })
    }

    /// One call finds all the percentiles, which are at these `shares`.
    fn of(&self, column: &Attribute, shares: &[f64]) -> Expr {
        let value = Expr::column(column);
        let number = match column.data_type {
            DataType::String => value.wrap(ExprKind::UnresolvedCast {
                to: DataType::Double,
                or_null: true,
            }),
            _ => value.clone(),
        };
        match self {
            Self::Plain(function) => call(function, &[&value]),
            Self::Numeric(function) => call(function, &[&number]),
            Self::CountDistinct => value.wrap(ExprKind::UnresolvedFunction {
                name: "count".into(),
                distinct: true,
            }),
            Self::Percentile(share) => {
                let all =
                    Expr::function("array", shares.iter().copied().map(Expr::literal).collect());
                let place = shares.iter().position(|own| own == share).unwrap_or(0);
                let found = call("percentile_approx", &[&number, &all]);
                call("extract_value", &[&found, &Expr::literal(place as i32)])
            }
        }
    }
}
