//! Generated data sets, with patterns worth finding. `docs/data.md` describes each.
//!
//! A seed gives the same rows on every machine, and a longer data set begins with the shorter one.
//! So logarithms and their kin come from `libm`: the platform's own differ in the last digit.
//! To add a data set, write a module with one [`DataSet`] constant, as `loans` does.

mod ads;
mod bloggers;
mod calendar;
mod candy;
mod churn;
mod fire_calls;
mod flights;
mod iot_devices;
mod listings;
mod loans;
mod messages;
mod random;
mod ratings;
mod sensor_events;
mod usage;
mod value;

use random::Random;
pub use value::{Row, Value};

/// The seed of the data that learners see.
pub const COURSE_SEED: u64 = 2009;

pub const ALL: &[DataSet] = &[
    candy::CANDY,
    bloggers::BLOGGERS,
    fire_calls::FIRE_CALLS,
    iot_devices::IOT_DEVICES,
    flights::FLIGHTS,
    flights::AIRPORTS,
    usage::USAGE,
    loans::LOANS,
    listings::LISTINGS,
    churn::CHURN,
    messages::MESSAGES,
    sensor_events::SENSOR_EVENTS,
    ads::IMPRESSIONS,
    ads::CLICKS,
    ratings::RATINGS,
];

/// A recipe for a table of any length.
#[derive(Debug, Clone, Copy)]
pub struct DataSet {
    pub name: &'static str,
    /// What one row is.
    pub summary: &'static str,
    /// Its columns, as Spark's DDL.
    pub schema: &'static str,
    from_seed: fn(u64) -> Rows,
}

pub type Rows = Box<dyn Iterator<Item = Row> + Send>;

impl DataSet {
    /// The rows for `seed`, without end.
    pub fn rows(&self, seed: u64) -> Rows {
        (self.from_seed)(seed)
    }
}

/// Rows that are drawn one by one, each knowing its number, from 0.
fn numbered(seed: u64, draw: fn(&mut Random, u64) -> Row) -> Rows {
    let mut random = Random::new(seed);
    Box::new((0..).map(move |number| draw(&mut random, number)))
}

/// The same rows, of which one in a hundred was recorded twice.
fn with_duplicates(seed: u64, rows: Rows) -> Rows {
    let mut random = Random::new(!seed);
    Box::new(
        rows.flat_map(move |row| std::iter::repeat_n(row, 1 + usize::from(random.chance(0.01)))),
    )
}
