//! Generated data sets, with patterns worth finding.
//!
//! A seed gives the same rows on every machine, and a longer data set begins with the shorter one.
//! To add a data set, write a module with one [`DataSet`] constant, as `candy` does.

mod candy;
mod csv;
mod random;

pub use candy::CANDY;
use random::Random;

/// The seed of the data that learners see.
pub const COURSE_SEED: u64 = 2009;

/// A recipe for a table of any length.
#[derive(Debug, Clone, Copy)]
pub struct DataSet {
    pub name: &'static str,
    pub columns: &'static [&'static str],
    /// Draws one row: a value for each column.
    draw: fn(&mut Random) -> Vec<Value>,
}

#[derive(Debug, Clone, PartialEq)]
pub enum Value {
    Integer(u32),
    Text(&'static str),
}

impl DataSet {
    /// The rows for `seed`, without end.
    pub fn rows(&self, seed: u64) -> impl Iterator<Item = Vec<Value>> + use<> {
        let (draw, mut random) = (self.draw, Random::new(seed));
        std::iter::repeat_with(move || draw(&mut random))
    }

    /// The first `rows` rows for `seed` as CSV, under a header.
    pub fn to_csv(&self, rows: usize, seed: u64) -> String {
        csv::write(self.columns, self.rows(seed).take(rows))
    }
}
