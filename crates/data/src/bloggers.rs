//! Blog posts under pen names. Each campaign that promotes a post brings it more hits.

use crate::calendar::{SECONDS_IN_DAY, START_OF_2024, moment};
use crate::value::row;
use crate::{DataSet, Random, Row, numbered};

pub const BLOGGERS: DataSet = DataSet {
    name: "bloggers",
    summary: "A blog post, with its author and the campaigns that promoted it",
    schema: "Id INT, First STRING, Last STRING, Url STRING, Published STRING, Hits INT, \
        Campaigns ARRAY<STRING>",
    from_seed: |seed| numbered(seed, draw),
};

const FIRST_NAMES: [&str; 8] = [
    "Alder", "Briar", "Fern", "Hazel", "Linden", "Reed", "Rowan", "Wren",
];
const LAST_NAMES: [&str; 6] = ["Brook", "Dale", "Heath", "Marsh", "Moor", "Vale"];

/// Each campaign, and the chance that a post has it.
const CAMPAIGNS: [(&str, f64); 4] = [
    ("web", 0.7),
    ("newsletter", 0.5),
    ("podcast", 0.2),
    ("video", 0.3),
];

fn draw(random: &mut Random, number: u64) -> Row {
    let used = CAMPAIGNS.iter().filter(|(_, share)| random.chance(*share));
    let campaigns: Vec<_> = used.map(|(name, _)| *name).collect();
    let hits = libm::exp(random.normal(7.5 + 0.5 * campaigns.len() as f64, 0.4)) as i64;
    let published = moment(START_OF_2024 - i64::from(random.skewed(2000)) * SECONDS_IN_DAY);
    row![
        number + 1,
        random.any(&FIRST_NAMES),
        random.any(&LAST_NAMES),
        format!("https://blog.example/{}", number + 1),
        published.format("%-m/%-d/%Y").to_string(),
        random.missing(0.02, hits),
        campaigns,
    ]
}
