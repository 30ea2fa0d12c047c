//! Advertisements that were shown, and the clicks on them.
//!
//! Some advertisements are shown far more than others. One showing in ten is clicked, usually within
//! minutes, so `n` impressions account for about the first `n / 10` clicks of the same seed.

use crate::calendar::timestamp;
use crate::value::row;
use crate::{DataSet, Random, with_duplicates};

pub const IMPRESSIONS: DataSet = DataSet {
    name: "impressions",
    summary: "An advertisement being shown",
    schema: "adId STRING, impressionTime TIMESTAMP",
    from_seed: |seed| Box::new(showings(seed).map(|shown| row![shown.ad, timestamp(shown.second)])),
};

pub const CLICKS: DataSet = DataSet {
    name: "clicks",
    summary: "A click on one of the impressions",
    schema: "adId STRING, clickTime TIMESTAMP",
    from_seed: |seed| {
        let clicks =
            showings(seed).filter_map(|shown| Some(row![shown.ad, timestamp(shown.clicked?)]));
        with_duplicates(seed, Box::new(clicks))
    },
};

struct Showing {
    ad: String,
    second: i64,
    clicked: Option<i64>,
}

fn showings(seed: u64) -> impl Iterator<Item = Showing> {
    let mut random = Random::new(seed);
    (0..).map(move |number: i64| {
        let second = number * 20 + i64::from(random.below(20));
        let mean_wait = random.weighted(&[(120.0, 19), (5400.0, 1)]);
        let wait = 1 + random.exponential(mean_wait) as i64;
        Showing {
            ad: format!("ad-{:04}", random.skewed(2000)),
            second,
            clicked: random.chance(0.1).then_some(second + wait),
        }
    })
}
