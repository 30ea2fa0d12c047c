//! Days and times for generated rows, all in UTC.

use chrono::{DateTime, NaiveDateTime};

use crate::Random;

pub const SECONDS_IN_DAY: i64 = 86_400;

/// The first second of 2024, counted from 1970.
pub const START_OF_2024: i64 = 1_704_067_200;

/// A day of the year, from 0, with each twelfth of the year as likely as its weight.
pub fn day_in_season(random: &mut Random, weights: [u32; 12]) -> i64 {
    let months: [u32; 12] = std::array::from_fn(|month| month as u32);
    let month = *random.pick(&months, |&month| weights[month as usize]);
    i64::from((month * 365 + random.below(365)) / 12)
}

pub fn moment(seconds_since_1970: i64) -> NaiveDateTime {
    DateTime::from_timestamp(seconds_since_1970, 0)
        .unwrap_or_default()
        .naive_utc()
}

/// The value of a `TIMESTAMP` column, so many seconds into 2024.
pub fn timestamp(seconds: i64) -> i64 {
    (START_OF_2024 + seconds) * 1_000_000
}
