//! A telephone company's customers, and whether each left.
//!
//! The label follows a logistic model: a monthly contract, a high bill and calls to support drive
//! customers away, and long tenure keeps them. Gender, age and payment have no effect.

use crate::value::{rounded, row};
use crate::{DataSet, Random, Row, numbered};

pub const CHURN: DataSet = DataSet {
    name: "churn",
    summary: "A telephone company's customer, and whether they left",
    schema: "id INT, gender STRING, contract STRING, payment STRING, internet STRING, age INT, \
        tenure INT, monthly DOUBLE, total DOUBLE, support_calls INT, churn INT",
    from_seed: |seed| numbered(seed, draw),
};

fn draw(random: &mut Random, number: u64) -> Row {
    let (contract, restlessness) = random.weighted(&[
        (("monthly", 1.2), 5),
        (("one_year", -0.6), 3),
        (("two_year", -1.8), 2),
    ]);
    let (internet, usual_bill) = random.weighted(&[
        (("fibre", 82.0), 9),
        (("dsl", 54.0), 7),
        (("none", 27.0), 4),
    ]);
    let monthly = rounded(random.normal(usual_bill, 8.0).max(10.0), 2);
    let tenure = 1 + random.skewed(72);
    let total = rounded(monthly * f64::from(tenure) * random.normal(1.0, 0.03), 2);
    let calls = random.exponential(1.8) as u32;
    let log_odds =
        restlessness - 3.2 + 0.025 * monthly + 0.5 * f64::from(calls) - 0.04 * f64::from(tenure);
    row![
        number + 1,
        random.any(&["female", "male"]),
        contract,
        random.weighted(&[("card", 5), ("transfer", 3), ("cash", 2)]),
        internet,
        18 + random.below(32) + random.below(32),
        tenure,
        monthly,
        random.missing(0.02, total),
        calls,
        u32::from(random.chance(1.0 / (1.0 + libm::exp(-log_odds)))),
    ]
}
