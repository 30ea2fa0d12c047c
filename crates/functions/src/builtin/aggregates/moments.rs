//! Variance, covariance and correlation, from running means and sums of squared deviations.
//!
//! The steps are Welford's, in Spark's order, so that even the last digits agree.

use arrow_array::{ArrayRef, Float64Array};

use crate::builtin::prelude::*;
use crate::fold::{Fold, Groups, column};

pub static FUNCTIONS: &[Function] = &[
    Function::aggregate("var_samp", "col", "The variance of a sample.", |call| {
        bind(call, SPREAD, |m| m.per_sample(m.xx))
    })
    .also(&["variance"]),
    Function::aggregate(
        "var_pop",
        "col",
        "The variance of a whole population.",
        |call| bind(call, SPREAD, |m| Some(m.xx / m.n)),
    ),
    Function::aggregate(
        "stddev_samp",
        "col",
        "The standard deviation of a sample.",
        |call| bind(call, SPREAD, |m| m.per_sample(m.xx).map(f64::sqrt)),
    )
    .also(&["stddev", "std"]),
    Function::aggregate(
        "stddev_pop",
        "col",
        "The standard deviation of a whole population.",
        |call| bind(call, SPREAD, |m| Some((m.xx / m.n).sqrt())),
    ),
    Function::aggregate(
        "covar_samp",
        "col1, col2",
        "The covariance of a sample of pairs.",
        |call| bind(call, COVARIANCE, |m| m.per_sample(m.xy)),
    ),
    Function::aggregate(
        "covar_pop",
        "col1, col2",
        "The covariance of a whole population of pairs.",
        |call| bind(call, COVARIANCE, |m| Some(m.xy / m.n)),
    ),
    Function::aggregate(
        "corr",
        "col1, col2",
        "Pearson's correlation of pairs.",
        |call| {
            bind(call, CORRELATION, |m| {
                (m.xx * m.yy != 0.0).then(|| m.xy / (m.xx * m.yy).sqrt())
            })
        },
    ),
];

/// A statistic's number of arguments, and Spark's name for each part of its partial result.
type Layout = (usize, &'static [(&'static str, Part)]);
type Part = fn(&mut Moments) -> &mut f64;

const SPREAD: Layout = (
    1,
    &[
        ("n", |m| &mut m.n),
        ("avg", |m| &mut m.x),
        ("m2", |m| &mut m.xx),
    ],
);
const COVARIANCE: Layout = (2, CORRELATION.1.split_at(4).0);
const CORRELATION: Layout = (
    2,
    &[
        ("n", |m| &mut m.n),
        ("xAvg", |m| &mut m.x),
        ("yAvg", |m| &mut m.y),
        ("ck", |m| &mut m.xy),
        ("xMk", |m| &mut m.xx),
        ("yMk", |m| &mut m.yy),
    ],
);

fn bind(
    call: &Call,
    (arity, parts): Layout,
    result: fn(&Moments) -> Option<f64>,
) -> Result<Binding> {
    let binding = Statistic { parts, result }.bind(Vec::new(), DataType::Double);
    call.signature(&vec![DataType::Double; arity], &[], binding)
}

/// The count, the two means, and the sums of the products of deviations from them.
#[derive(Clone, Copy, Default)]
struct Moments {
    n: f64,
    x: f64,
    y: f64,
    xy: f64,
    xx: f64,
    yy: f64,
}

impl Moments {
    fn add(&mut self, x: f64) {
        self.n += 1.0;
        let dx = x - self.x;
        self.x += dx / self.n;
        self.xx += dx * (dx - dx / self.n);
    }

    fn add_pair(&mut self, x: f64, y: f64) {
        self.n += 1.0;
        let (dx, dy) = (x - self.x, y - self.y);
        self.x += dx / self.n;
        self.y += dy / self.n;
        self.xy += dx * (y - self.y);
        self.xx += dx * (x - self.x);
        self.yy += dy * (y - self.y);
    }

    fn merge(&mut self, other: &Self) {
        let n = self.n + other.n;
        let (dx, dy) = (other.x - self.x, other.y - self.y);
        let (step_x, step_y) = if n == 0.0 {
            (0.0, 0.0)
        } else {
            (dx / n, dy / n)
        };
        *self = Self {
            n,
            x: self.x + step_x * other.n,
            y: self.y + step_y * other.n,
            xy: self.xy + other.xy + dx * step_y * self.n * other.n,
            xx: self.xx + other.xx + dx * step_x * self.n * other.n,
            yy: self.yy + other.yy + dy * step_y * self.n * other.n,
        };
    }

    fn per_sample(&self, sum: f64) -> Option<f64> {
        (self.n > 1.0).then(|| sum / (self.n - 1.0))
    }
}

#[derive(Clone)]
struct Statistic {
    parts: &'static [(&'static str, Part)],
    /// Asked only of a group that has rows.
    result: fn(&Moments) -> Option<f64>,
}

impl Fold for Statistic {
    type State = Moments;

    fn buffer(&self) -> Vec<Field> {
        let names = self.parts.iter().map(|(name, _)| *name);
        names
            .map(|name| Field::new(name, DataType::Double, false))
            .collect()
    }

    fn update(&mut self, mut groups: Groups<Moments>, arguments: &[ArrayRef]) -> Result<()> {
        let columns = doubles(arguments)?;
        groups.each_row(arguments, |moments, row| {
            match columns[..] {
                [x, y] => moments.add_pair(x.value(row), y.value(row)),
                _ => moments.add(columns[0].value(row)),
            }
            Ok(())
        })
    }

    fn merge(&mut self, mut groups: Groups<Moments>, buffer: &[ArrayRef]) -> Result<()> {
        let columns = doubles(buffer)?;
        groups.each_row(buffer, |moments, row| {
            let mut other = Moments::default();
            for ((_, part), values) in self.parts.iter().zip(&columns) {
                *part(&mut other) = values.value(row);
            }
            moments.merge(&other);
            Ok(())
        })
    }

    fn save(&self, states: &[Moments]) -> Result<Vec<ArrayRef>> {
        let values =
            |part: &Part| column::<Double, _>(states, |&(mut moments)| Some(*part(&mut moments)));
        Ok(self.parts.iter().map(|(_, part)| values(part)).collect())
    }

    fn finish(&self, states: &[Moments]) -> Result<ArrayRef> {
        Ok(column::<Double, _>(states, |moments| {
            (moments.n > 0.0).then(|| (self.result)(moments))?
        }))
    }
}

fn doubles(columns: &[ArrayRef]) -> Result<Vec<&Float64Array>> {
    columns.iter().map(|column| downcast(column)).collect()
}
