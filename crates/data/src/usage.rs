//! Internet usage in a month, in gigabytes. A tenth of the users take over a third of it.

use crate::value::row;
use crate::{DataSet, Random, Row, numbered};

pub const USAGE: DataSet = DataSet {
    name: "usage",
    summary: "A user's internet usage in a month",
    schema: "uid INT, uname STRING, usage INT",
    from_seed: |seed| numbered(seed, draw),
};

fn draw(random: &mut Random, number: u64) -> Row {
    row![
        number,
        format!("user-{}", random.letters(5)),
        libm::exp(random.normal(5.3, 1.0)) as u32
    ]
}
