//! Some rows of a data set, with enough of a DataFrame's methods to find patterns in them.

use std::collections::BTreeSet;

use kindling_data::{ALL, COURSE_SEED, Row, Value};

pub struct Sample {
    columns: Vec<&'static str>,
    rows: Vec<Row>,
}

#[derive(Clone, Copy)]
pub struct Record<'a>(&'a Sample, &'a Row);

impl Sample {
    pub fn of(name: &str, rows: usize) -> Self {
        let sets = || ALL.iter().filter(|set| set.name == name);
        let columns = sets().flat_map(|set| set.schema.split(','));
        Self {
            columns: columns
                .filter_map(|column| column.split_whitespace().next())
                .collect(),
            rows: sets()
                .flat_map(|set| set.rows(COURSE_SEED))
                .take(rows)
                .collect(),
        }
    }

    pub fn records(&self) -> impl Iterator<Item = Record<'_>> {
        self.rows.iter().map(|row| Record(self, row))
    }

    pub fn filter(&self, keep: impl Fn(Record) -> bool) -> Self {
        let kept = self.records().filter(|record| keep(*record));
        Self {
            columns: self.columns.clone(),
            rows: kept.map(|record| record.1.clone()).collect(),
        }
    }

    pub fn having(&self, column: &str, text: &str) -> Self {
        self.filter(|record| record.text(column) == text)
    }

    pub fn count(&self) -> f64 {
        self.rows.len() as f64
    }

    pub fn share(&self, test: impl Fn(Record) -> bool) -> f64 {
        self.records().filter(|record| test(*record)).count() as f64 / self.count()
    }

    pub fn mean(&self, column: &str) -> f64 {
        let numbers = self.records().map(|record| record.number(column));
        let known: Vec<_> = numbers.filter(|number| !number.is_nan()).collect();
        known.iter().sum::<f64>() / known.len() as f64
    }

    pub fn distinct(&self, column: &str) -> BTreeSet<&str> {
        self.records().map(|record| record.text(column)).collect()
    }

    pub fn has_nulls(&self, column: &str) -> bool {
        self.records()
            .any(|record| *record.value(column) == Value::Null)
    }

    pub fn has_duplicates(&self) -> bool {
        self.rows.windows(2).any(|pair| pair[0] == pair[1])
    }
}

impl<'a> Record<'a> {
    /// A list counts as its length, and NULL as NaN, which fails every comparison.
    pub fn number(self, column: &str) -> f64 {
        match self.value(column) {
            Value::Integer(number) => *number as f64,
            Value::Real(number) => *number,
            Value::Texts(list) => list.len() as f64,
            _ => f64::NAN,
        }
    }

    pub fn text(self, column: &str) -> &'a str {
        match self.value(column) {
            Value::Text(text) => text,
            _ => "",
        }
    }

    fn value(self, column: &str) -> &'a Value {
        &self.1[self
            .0
            .columns
            .iter()
            .take_while(|name| **name != column)
            .count()]
    }
}
