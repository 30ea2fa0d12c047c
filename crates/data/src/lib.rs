//! Generated data sets, with patterns worth finding.
//!
//! A seed gives the same rows on every machine, and a longer data set begins with the shorter one.
//! To add a data set, write a module with one [`DataSet`] constant, as `candy` does.

mod candy;
mod random;

use std::borrow::Cow;

pub use candy::CANDY;
use random::Random;

/// The seed of the data that learners see.
pub const COURSE_SEED: u64 = 2009;

pub const ALL: &[DataSet] = &[CANDY];

/// A recipe for a table of any length.
#[derive(Debug, Clone, Copy)]
pub struct DataSet {
    pub name: &'static str,
    /// Its columns, as Spark's DDL.
    pub schema: &'static str,
    /// Draws one row: a value for each column.
    draw: fn(&mut Random) -> Vec<Value>,
}

#[derive(Debug, Clone, PartialEq)]
pub enum Value {
    Integer(i64),
    Text(Cow<'static, str>),
}

impl DataSet {
    /// The rows for `seed`, without end.
    pub fn rows(&self, seed: u64) -> impl Iterator<Item = Vec<Value>> + Send + use<> {
        let (draw, mut random) = (self.draw, Random::new(seed));
        std::iter::repeat_with(move || draw(&mut random))
    }
}
