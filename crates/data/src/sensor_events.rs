//! Temperatures from ten sensors, in the order of their arrival.
//!
//! Afternoons are warm, and one sensor runs hot. Some events arrive late, and some twice.

use std::f64::consts::TAU;

use crate::calendar::{SECONDS_IN_DAY, timestamp};
use crate::value::{rounded, row};
use crate::{DataSet, Random, Row, numbered, with_duplicates};

pub const SENSOR_EVENTS: DataSet = DataSet {
    name: "sensor_events",
    summary: "A sensor's reading, in the order of arrival",
    schema: "sensorId STRING, eventTime TIMESTAMP, value DOUBLE",
    from_seed: |seed| with_duplicates(seed, numbered(seed, draw)),
};

const FIRST_ARRIVAL: i64 = 12 * 3600;
const WARMEST_SECOND: i64 = 15 * 3600;
const HOT_SENSOR: u32 = 7;

fn draw(random: &mut Random, number: u64) -> Row {
    let sensor = random.skewed(10);
    let lateness = if random.chance(0.04) {
        random.exponential(900.0) as i64
    } else {
        0
    };
    let second = FIRST_ARRIVAL + number as i64 * 10 - lateness;
    let daily = libm::cos(TAU * (second - WARMEST_SECOND) as f64 / SECONDS_IN_DAY as f64);
    let usual = if sensor == HOT_SENSOR { 30.0 } else { 18.0 };
    let value = rounded(random.normal(usual + 5.0 * daily, 0.8), 1);
    row![
        format!("sensor-{sensor}"),
        timestamp(second),
        random.missing(0.01, value)
    ]
}
