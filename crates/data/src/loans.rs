//! Loans, and how much of each has been paid back.
//!
//! Big states borrow most often, and the larger a loan, the less likely it is to be paid off.

use crate::value::{rounded, row};
use crate::{DataSet, Random, Row, numbered, with_duplicates};

pub const LOANS: DataSet = DataSet {
    name: "loans",
    summary: "A loan, and how much of it has been paid",
    schema: "loan_id BIGINT, funded_amnt INT, paid_amnt DOUBLE, addr_state STRING",
    from_seed: |seed| with_duplicates(seed, numbered(seed, draw)),
};

const STATES: [&str; 12] = [
    "CA", "TX", "NY", "FL", "IL", "PA", "OH", "GA", "WA", "CO", "OR", "VT",
];

fn draw(random: &mut Random, number: u64) -> Row {
    let funded = 1000 + 500 * random.skewed(70);
    let is_paid_off = random.chance(0.6 - f64::from(funded) / 70_000.0);
    let share_paid = if is_paid_off {
        1.0
    } else {
        f64::from(random.below(9973)) / 9973.0
    };
    let state = STATES[random.skewed(STATES.len() as u32) as usize];
    row![
        number,
        funded,
        rounded(f64::from(funded) * share_paid, 2),
        random.missing(0.005, state)
    ]
}
