//! Viewers' ratings of films, one viewer after another.
//!
//! A film's genre is its id modulo 5, and each viewer loves one genre: that is what a recommender
//! can learn. Films with low ids are seen most, and rated higher.

use std::collections::BTreeSet;

use crate::calendar::{SECONDS_IN_DAY, START_OF_2024};
use crate::value::{rounded, row};
use crate::{DataSet, Random, Row};

pub const RATINGS: DataSet = DataSet {
    name: "ratings",
    summary: "A viewer's rating of a film",
    schema: "userId INT, movieId INT, rating DOUBLE, timestamp BIGINT",
    from_seed: |seed| {
        let mut random = Random::new(seed);
        Box::new((1..).flat_map(move |viewer| ratings_by(&mut random, viewer)))
    },
};

const FILMS: u32 = 200;
const GENRES: u32 = 5;

fn ratings_by(random: &mut Random, viewer: u64) -> Vec<Row> {
    let favourite = random.below(GENRES);
    let generosity = random.normal(3.3, 0.3);
    let viewings = 5 + random.exponential(25.0) as u32;
    let films: BTreeSet<_> = (0..viewings).map(|_| 1 + random.skewed(FILMS)).collect();
    let rate = |film: u32| {
        let taste = if film % GENRES == favourite { 1.4 } else { 0.0 };
        let stars = random.normal(generosity + taste - f64::from(film) / f64::from(FILMS), 0.5);
        let second = START_OF_2024 + i64::from(random.below(365 * SECONDS_IN_DAY as u32));
        row![
            viewer,
            film,
            (rounded(stars * 2.0, 0) / 2.0).clamp(0.5, 5.0),
            second
        ]
    };
    films.into_iter().map(rate).collect()
}
