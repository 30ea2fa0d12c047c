//! Calls to a city's fire department, from 2015 to 2023.
//!
//! Most calls are medical. They grow from year to year, and peak in winter, but outside fires peak
//! in summer. Help takes longest to reach the outer neighbourhoods, and less for urgent calls.

use crate::calendar::{SECONDS_IN_DAY, START_OF_2024, day_in_season, moment};
use crate::value::{rounded, row};
use crate::{DataSet, Random, Row, numbered, with_duplicates};

pub const FIRE_CALLS: DataSet = DataSet {
    name: "fire_calls",
    summary: "A unit sent to answer a call to the fire department",
    schema: "CallNumber INT, UnitID STRING, IncidentNumber INT, CallType STRING, CallDate STRING, \
        WatchDate STRING, CallFinalDisposition STRING, AvailableDtTm STRING, Address STRING, \
        City STRING, Zipcode INT, Battalion STRING, StationArea STRING, Box STRING, \
        OriginalPriority STRING, Priority STRING, FinalPriority INT, ALSUnit BOOLEAN, \
        CallTypeGroup STRING, NumAlarms INT, UnitType STRING, UnitSequenceInCallDispatch INT, \
        FirePreventionDistrict STRING, SupervisorDistrict STRING, Neighborhood STRING, \
        Location STRING, RowID STRING, Delay FLOAT",
    from_seed: |seed| with_duplicates(seed, numbered(seed, draw)),
};

/// Each kind of call with its group, and its share of the calls.
const KINDS: [((&str, &str), u32); 8] = [
    (("Medical Incident", MEDICAL), 62),
    (("Alarms", "Alarm"), 12),
    (("Structure Fire", FIRE), 9),
    (("Traffic Collision", MEDICAL), 6),
    ((OUTSIDE_FIRE, FIRE), 5),
    (("Citizen Assist", "Alarm"), 3),
    (("Gas Leak", "Alarm"), 2),
    (("Water Rescue", MEDICAL), 1),
];
const MEDICAL: &str = "Potentially Life-Threatening";
const FIRE: &str = "Fire";
const OUTSIDE_FIRE: &str = "Outside Fire";

/// Each neighbourhood and its zip code, from the centre outwards. The inner ones call most.
const NEIGHBOURHOODS: [(&str, u32); 10] = [
    ("Tenderloin", 94102),
    ("South of Market", 94103),
    ("Mission", 94110),
    ("Nob Hill", 94109),
    ("Castro", 94114),
    ("Marina", 94123),
    ("Bayview", 94124),
    ("Outer Richmond", 94121),
    ("Lakeshore", 94132),
    ("Treasure Island", 94130),
];

const STREETS: [&str; 6] = [
    "ANCHOR ST",
    "BEACON AV",
    "CABLE ST",
    "FOG LN",
    "HARBOR BL",
    "PIER ST",
];
const CITY_SPELLINGS: [(&str, u32); 3] = [("San Francisco", 12), ("SF", 7), ("SAN FRANCISCO", 1)];
const WINTER_PEAK: [u32; 12] = [13, 11, 10, 9, 9, 9, 9, 9, 9, 10, 10, 13];
const SUMMER_PEAK: [u32; 12] = [2, 2, 3, 4, 6, 10, 16, 12, 9, 6, 3, 2];

/// A watch runs from eight in the morning, so earlier calls belong to the day before.
const WATCH_BEGINS: i64 = 8 * 3600;

fn draw(random: &mut Random, number: u64) -> Row {
    let (kind, group) = random.weighted(&KINDS);
    let called = time_of_call(random, kind);
    let date = |second| moment(second).format("%m/%d/%Y").to_string();
    let available = moment(called + 600 + random.exponential(1800.0) as i64);

    let district = random.skewed(NEIGHBOURHOODS.len() as u32);
    let (neighbourhood, zip_code) = NEIGHBOURHOODS[district as usize];
    let remoteness = f64::from(district);
    let latitude = random.normal(37.785 - 0.006 * remoteness, 0.003);
    let longitude = random.normal(-122.41 - 0.008 * remoteness, 0.003);
    let station = 1 + district * 4 + random.below(4);

    let priority = if group == FIRE {
        3
    } else {
        2 + random.below(2)
    };
    let first_priority = if random.chance(0.1) { 2 } else { priority };
    let delay = 0.5 + random.exponential((5.0 + remoteness) * 1.4 / f64::from(priority));
    let (unit_type, outcome) = match group {
        MEDICAL => ("MEDIC", "Transported"),
        FIRE => (random.any(&["ENGINE", "TRUCK", "CHIEF"]), "Fire"),
        _ => ("ENGINE", "No Merit"),
    };
    let unit = format!("{}{station:02}", &unit_type[..1]);
    let call = 10_000_000 + number;
    // These words make columns of numbers into columns of text, as in the book. `E` is most urgent.
    let (is_echo, is_unplaced) = (priority == 3 && random.chance(0.08), random.chance(0.02));
    let coded = |number: u32, is_special: bool, word: &str| {
        if is_special {
            word.to_string()
        } else {
            number.to_string()
        }
    };
    row![
        call,
        unit.clone(),
        500_000 + number,
        random.missing(0.005, kind),
        date(called),
        date(called - WATCH_BEGINS),
        random.weighted(&[(outcome, 7), ("Other", 2), ("Cancelled", 1)]),
        random.missing(0.01, available.format("%m/%d/%Y %I:%M:%S %p").to_string()),
        format!(
            "{}00 Block of {}",
            1 + random.below(30),
            random.any(&STREETS)
        ),
        random.weighted(&CITY_SPELLINGS),
        random.missing(0.01, zip_code),
        format!("B{:02}", district + 1),
        format!("{station:02}"),
        (1000 + station * 100 + random.below(100)).to_string(),
        coded(first_priority, is_echo, "E"),
        coded(priority, is_echo, "E"),
        priority,
        unit_type == "MEDIC" || random.chance(0.3),
        // The department began to record the group in 2017.
        (called >= start_of_year(7)).then_some(group),
        if group == FIRE {
            1 + random.exponential(0.4) as u32
        } else {
            1
        },
        unit_type,
        1 + random.skewed(4),
        coded(district + 1, is_unplaced, "None"),
        coded(district + 2, is_unplaced, "None"),
        neighbourhood,
        format!("({latitude:.6}, {longitude:.6})"),
        format!("{call:09}-{unit}"),
        rounded(delay, 2),
    ]
}

/// In seconds since 1970. Afternoons are busiest.
fn time_of_call(random: &mut Random, kind: &str) -> i64 {
    let years_ago = *random.pick(&[1, 2, 3, 4, 5, 6, 7, 8, 9], |years| 20 - years);
    let season = if kind == OUTSIDE_FIRE {
        SUMMER_PEAK
    } else {
        WINTER_PEAK
    };
    let day = day_in_season(random, season);
    let second = (random.normal(14.0, 6.0) * 3600.0) as i64;
    start_of_year(years_ago) + day * SECONDS_IN_DAY + second.rem_euclid(SECONDS_IN_DAY)
}

fn start_of_year(before_2024: u32) -> i64 {
    let leap_days = before_2024 / 4;
    START_OF_2024 - i64::from(before_2024 * 365 + leap_days) * SECONDS_IN_DAY
}
