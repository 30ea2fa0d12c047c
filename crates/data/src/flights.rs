//! Flights in the first quarter of a year, and the airports that they join.
//!
//! Hubs have the most flights. Delays build up through the day, and January's snow holds up
//! the northern airports.

use crate::calendar::{SECONDS_IN_DAY, START_OF_2024, moment};
use crate::value::row;
use crate::{DataSet, Random, Row, numbered, with_duplicates};

pub const FLIGHTS: DataSet = DataSet {
    name: "flights",
    summary: "A flight, and how late it left",
    schema: "date STRING, delay INT, distance INT, origin STRING, destination STRING",
    from_seed: |seed| with_duplicates(seed, numbered(seed, |random, _| flight(random))),
};

pub const AIRPORTS: DataSet = DataSet {
    name: "airports",
    summary: "An airport. The first 20 are those of the flights",
    schema: "City STRING, State STRING, Country STRING, IATA STRING",
    from_seed: |seed| numbered(seed, airport),
};

/// The code, city, state, latitude and longitude of each airport with flights, busiest first.
const SERVED: [(&str, &str, &str, f64, f64); 20] = [
    ("ATL", "Atlanta", "GA", 33.6, -84.4),
    ("ORD", "Chicago", "IL", 42.0, -87.9),
    ("DFW", "Dallas", "TX", 32.9, -97.0),
    ("LAX", "Los Angeles", "CA", 33.9, -118.4),
    ("DEN", "Denver", "CO", 39.9, -104.7),
    ("SFO", "San Francisco", "CA", 37.6, -122.4),
    ("JFK", "New York", "NY", 40.6, -73.8),
    ("SEA", "Seattle", "WA", 47.4, -122.3),
    ("PHX", "Phoenix", "AZ", 33.4, -112.0),
    ("MIA", "Miami", "FL", 25.8, -80.3),
    ("BOS", "Boston", "MA", 42.4, -71.0),
    ("MSP", "Minneapolis", "MN", 44.9, -93.2),
    ("LAS", "Las Vegas", "NV", 36.1, -115.2),
    ("DTW", "Detroit", "MI", 42.2, -83.4),
    ("MCO", "Orlando", "FL", 28.4, -81.3),
    ("SAN", "San Diego", "CA", 32.7, -117.2),
    ("AUS", "Austin", "TX", 30.2, -97.7),
    ("PDX", "Portland", "OR", 45.6, -122.6),
    ("PWM", "Portland", "ME", 43.6, -70.3),
    ("HNL", "Honolulu", "HI", 21.3, -157.9),
];

const SNOW_LATITUDE: f64 = 39.0;
const EARTH_RADIUS_MILES: f64 = 3959.0;

fn flight(random: &mut Random) -> Row {
    let count = SERVED.len() as u32;
    let from = random.skewed(count);
    let other = random.skewed(count - 1);
    let to = other + u32::from(other >= from);
    let (origin, _, _, latitude, longitude) = SERVED[from as usize];
    let (destination, _, _, far_latitude, far_longitude) = SERVED[to as usize];

    let day = random.below(90);
    let minute = 5 * (60 + random.below(216));
    // 2025 has no leap day, which a date without a year could not be parsed with.
    let departure = START_OF_2024 + i64::from(366 + day) * SECONDS_IN_DAY + i64::from(minute) * 60;
    let snow = if day < 31 && latitude > SNOW_LATITUDE {
        0.25
    } else {
        0.0
    };
    let delay = if random.chance(f64::from(minute) / 4000.0 + snow) {
        random.exponential(55.0)
    } else {
        random.normal(-2.0, 5.0)
    };
    row![
        moment(departure).format("%m%d%H%M").to_string(),
        random.missing(0.01, delay as i64),
        miles((latitude, longitude), (far_latitude, far_longitude)),
        origin,
        destination,
    ]
}

/// The distance along a great circle.
fn miles(from: (f64, f64), to: (f64, f64)) -> u32 {
    let (here, there) = (from.0.to_radians(), to.0.to_radians());
    let cosine = libm::sin(here) * libm::sin(there)
        + libm::cos(here) * libm::cos(there) * libm::cos((to.1 - from.1).to_radians());
    (EARTH_RADIUS_MILES * libm::acos(cosine)) as u32
}

/// After the airports with flights come made-up airfields that have none.
fn airport(random: &mut Random, number: u64) -> Row {
    if let Some(&(code, city, state, ..)) = usize::try_from(number).ok().and_then(|n| SERVED.get(n))
    {
        return row![city, state, "USA", code];
    }
    let first = random.any(&["Cedar", "Copper", "Elk", "Granite", "Otter", "Willow"]);
    let second = random.any(&["Bay", "Creek", "Falls", "Lake", "Ridge"]);
    let (state, country) = if random.chance(0.2) {
        (random.any(&["AB", "BC", "ON"]), "Canada")
    } else {
        (random.any(&SERVED).2, "USA")
    };
    row![
        format!("{first} {second}"),
        random.missing(0.05, state),
        country,
        format!("X{number}")
    ]
}
