//! Homes and rooms to rent by the night.
//!
//! The price is a product of factors, so its logarithm is what a straight line fits: size, privacy,
//! the neighbourhood and the reviews. Unknown values have been filled in, and flagged in `_na`.

use crate::value::{rounded, row};
use crate::{DataSet, Random, Row, Value, numbered};

pub const LISTINGS: DataSet = DataSet {
    name: "listings",
    summary: "A home or room to rent, with its price for a night",
    schema: "host_is_superhost STRING, cancellation_policy STRING, instant_bookable STRING, \
        host_total_listings_count DOUBLE, neighbourhood_cleansed STRING, latitude DOUBLE, \
        longitude DOUBLE, property_type STRING, room_type STRING, accommodates DOUBLE, \
        bathrooms DOUBLE, bedrooms DOUBLE, beds DOUBLE, bed_type STRING, minimum_nights DOUBLE, \
        number_of_reviews DOUBLE, review_scores_rating DOUBLE, review_scores_accuracy DOUBLE, \
        review_scores_cleanliness DOUBLE, review_scores_checkin DOUBLE, \
        review_scores_communication DOUBLE, review_scores_location DOUBLE, \
        review_scores_value DOUBLE, price DOUBLE, bedrooms_na DOUBLE, bathrooms_na DOUBLE, \
        beds_na DOUBLE, review_scores_rating_na DOUBLE, review_scores_accuracy_na DOUBLE, \
        review_scores_cleanliness_na DOUBLE, review_scores_checkin_na DOUBLE, \
        review_scores_communication_na DOUBLE, review_scores_location_na DOUBLE, \
        review_scores_value_na DOUBLE",
    from_seed: |seed| numbered(seed, |random, _| draw(random)),
};

/// The name, latitude, longitude and price factor of each neighbourhood.
const NEIGHBOURHOODS: [(&str, f64, f64, f64); 8] = [
    ("Mission", 37.759, -122.416, 1.0),
    ("South of Market", 37.779, -122.404, 1.15),
    ("Noe Valley", 37.749, -122.433, 1.1),
    ("Outer Sunset", 37.753, -122.495, 0.75),
    ("Marina", 37.802, -122.437, 1.4),
    ("Bayview", 37.731, -122.388, 0.65),
    ("Pacific Heights", 37.792, -122.435, 1.55),
    ("Excelsior", 37.724, -122.427, 0.7),
];

const ENTIRE_HOME: &str = "Entire home/apt";

/// Each kind of room with its price factor, and its share.
const ROOMS: [((&str, f64), u32); 3] = [
    ((ENTIRE_HOME, 1.0), 60),
    (("Private room", 0.6), 36),
    (("Shared room", 0.3), 4),
];

const PART_SCORES: usize = 6;

fn draw(random: &mut Random) -> Row {
    let (neighbourhood, latitude, longitude, place_factor) =
        NEIGHBOURHOODS[random.skewed(8) as usize];
    let (room, room_factor) = random.weighted(&ROOMS);
    let bedrooms = if room == ENTIRE_HOME {
        random.weighted(&[(0, 2), (1, 7), (2, 6), (3, 3), (4, 1)])
    } else {
        1
    };
    let beds = bedrooms.max(1) + random.skewed(2);
    let bathrooms = 1.0 + 0.5 * f64::from(random.below(bedrooms + 1));
    let reviews = if random.chance(0.15) {
        0
    } else {
        1 + random.exponential(45.0) as u32
    };
    let rating = (100.0 - random.exponential(5.0)).max(20.0);

    let usual = 115.0
        * place_factor
        * room_factor
        * libm::exp(0.3 * f64::from(bedrooms) + 0.01 * (rating - 95.0));
    let absurdity = random.weighted(&[(1.0, 499), (20.0, 1)]);
    let price = usual * absurdity * libm::exp(random.normal(0.0, 0.25));

    let [no_bedrooms, no_bathrooms, no_beds] = [0.005; 3].map(|share| random.chance(share));
    let no_scores = reviews == 0;
    let filled = |unknown: bool, median: f64, value: f64| if unknown { median } else { value };
    let letter = |flag: bool| if flag { "t" } else { "f" };
    let mut row = row![
        letter(reviews > 10 && rating > 96.0),
        random.weighted(&[("strict", 9), ("moderate", 7), ("flexible", 4)]),
        letter(random.chance(0.35)),
        f64::from(1 + random.skewed(4) * random.skewed(12)),
        neighbourhood,
        rounded(random.normal(latitude, 0.004), 5),
        rounded(random.normal(longitude, 0.004), 5),
        random.weighted(&[
            ("Apartment", 450),
            ("House", 350),
            ("Condominium", 150),
            ("Loft", 49),
            ("Boat", 1)
        ]),
        room,
        f64::from(2 * beds - random.skewed(2)),
        filled(no_bathrooms, 1.0, bathrooms),
        filled(no_bedrooms, 1.0, bedrooms.into()),
        filled(no_beds, 1.0, beds.into()),
        random.weighted(&[("Real Bed", 97), ("Futon", 2), ("Airbed", 1)]),
        random.weighted(&[(1.0, 50), (2.0, 60), (3.0, 35), (30.0, 54), (365.0, 1)]),
        f64::from(reviews),
        filled(no_scores, 97.0, rounded(rating, 0)),
    ];
    for _ in 0..PART_SCORES {
        let score = rounded(random.normal(rating / 10.0, 0.4), 0).min(10.0);
        row.push(filled(no_scores, 10.0, score).into());
    }
    row.push(rounded(price, 0).into());
    let unknown = [no_bedrooms, no_bathrooms, no_beds]
        .into_iter()
        .chain([no_scores; 1 + PART_SCORES]);
    row.extend(unknown.map(|flag| Value::Real(u8::from(flag).into())));
    row
}
