//! Readings from devices around the world.
//!
//! It is warmer near the equator. The display's colour follows the carbon dioxide, which devices
//! with a failing battery report too high.

use crate::calendar::START_OF_2024;
use crate::value::{rounded, row};
use crate::{DataSet, Random, Row, numbered};

pub const IOT_DEVICES: DataSet = DataSet {
    name: "iot_devices",
    summary: "A device's reading of temperature, humidity and carbon dioxide",
    // The book spells `c02_level` with a zero.
    schema: "device_id BIGINT, device_name STRING, ip STRING, cca2 STRING, cca3 STRING, cn STRING, \
        latitude DOUBLE, longitude DOUBLE, scale STRING, temp BIGINT, humidity BIGINT, \
        battery_level BIGINT, c02_level BIGINT, lcd STRING, timestamp BIGINT",
    from_seed: |seed| numbered(seed, draw),
};

/// The codes, name, latitude and longitude of each country, those with most devices first.
const COUNTRIES: [(&str, &str, &str, f64, f64); 10] = [
    ("US", "USA", "United States", 39.0, -98.0),
    ("CN", "CHN", "China", 33.0, 108.0),
    ("JP", "JPN", "Japan", 36.0, 138.0),
    ("DE", "DEU", "Germany", 51.0, 10.0),
    ("IN", "IND", "India", 21.0, 78.0),
    ("BR", "BRA", "Brazil", -12.0, -50.0),
    ("CA", "CAN", "Canada", 54.0, -105.0),
    ("AU", "AUS", "Australia", -27.0, 135.0),
    ("NO", "NOR", "Norway", 61.0, 9.0),
    ("KE", "KEN", "Kenya", 0.0, 37.0),
];

fn draw(random: &mut Random, number: u64) -> Row {
    let (cca2, cca3, country, latitude, longitude) = COUNTRIES[random.skewed(10) as usize];
    let battery = random.below(10);
    let carbon_dioxide = random.normal(if battery < 2 { 1420.0 } else { 1100.0 }, 140.0) as i64;
    let model = random.any(&["air-probe", "climate-tag", "roof-station", "wall-meter"]);
    row![
        number + 1,
        format!("{model}-{}{}", number + 1, random.letters(5)),
        // These addresses are reserved for tests, and so are nobody's.
        format!(
            "198.{}.{}.{}",
            18 + random.below(2),
            random.below(256),
            1 + random.below(254)
        ),
        cca2,
        cca3,
        random.missing(0.01, country),
        rounded(random.normal(latitude, 1.5), 2),
        rounded(random.normal(longitude, 2.0), 2),
        "Celsius",
        random.normal(34.0 - 0.35 * latitude.abs(), 4.0) as i64,
        25 + random.below(38) + random.below(38),
        battery,
        carbon_dioxide,
        match carbon_dioxide {
            ..=1000 => "green",
            1001..=1400 => "yellow",
            _ => "red",
        },
        START_OF_2024 * 1000 + number as i64 * 10 + i64::from(random.below(10)),
    ]
}
