//! Candy counts: each row is an order for some candies of one colour, from one state.
//!
//! There are three things to find. Big states order more often, so the keys are skewed. Each state
//! has a favourite colour. And the smaller the state, the larger its orders.

use crate::value::row;
use crate::{DataSet, Random, Row, numbered};

pub const CANDY: DataSet = DataSet {
    name: "candy",
    summary: "An order for candies of one colour, from one state",
    schema: "State STRING, Color STRING, Count INT",
    from_seed: |seed| numbered(seed, |random, _| draw(random)),
};

struct State {
    code: &'static str,
    /// Its share of the orders, in percent.
    share: u32,
    favourite: &'static str,
}

const STATES: [State; 10] = [
    state("CA", 30, "Yellow"),
    state("TX", 22, "Red"),
    state("WA", 10, "Green"),
    state("AZ", 9, "Orange"),
    state("CO", 8, "Blue"),
    state("OR", 6, "Green"),
    state("UT", 5, "Red"),
    state("NV", 5, "Blue"),
    state("NM", 3, "Orange"),
    state("WY", 2, "Brown"),
];

const COLORS: [&str; 6] = ["Blue", "Brown", "Green", "Orange", "Red", "Yellow"];

const fn state(code: &'static str, share: u32, favourite: &'static str) -> State {
    State {
        code,
        share,
        favourite,
    }
}

fn draw(random: &mut Random) -> Row {
    let state = random.pick(&STATES, |state| state.share);
    let color = random.pick(&COLORS, |&color| 1 + u32::from(color == state.favourite));
    let smallest_order = 40 - state.share;
    // The sum of two draws makes middling orders the commonest.
    let count = smallest_order + random.below(32) + random.below(32);
    row![state.code, *color, count]
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{COURSE_SEED, Value};

    /// The colour and count of each order from the state with `code`.
    fn orders(code: &str, seed: u64) -> Vec<(String, u32)> {
        let rows = CANDY.rows(seed).take(30_000);
        rows.filter_map(|row| match &row[..] {
            [Value::Text(state), Value::Text(color), Value::Integer(n)] if state == code => {
                Some((color.to_string(), *n as u32))
            }
            _ => None,
        })
        .collect()
    }

    #[test]
    fn the_course_data_never_changes() {
        let first = |seed| CANDY.rows(seed).next().unwrap();
        assert_eq!(
            first(COURSE_SEED),
            [
                Value::Text("CA".into()),
                Value::Text("Red".into()),
                Value::Integer(30)
            ]
        );
        assert_ne!(first(COURSE_SEED), first(1));
    }

    #[test]
    fn each_state_orders_its_favourite_colour_most() {
        for state in &STATES {
            let orders = orders(state.code, COURSE_SEED);
            let times = |color: &&str| orders.iter().filter(|order| order.0 == *color).count();
            assert_eq!(COLORS.into_iter().max_by_key(times), Some(state.favourite));
        }
    }

    #[test]
    fn big_states_order_often_and_small_ones_in_bulk() {
        let mean = |orders: &[(String, u32)]| {
            orders.iter().map(|order| order.1).sum::<u32>() / orders.len() as u32
        };
        for seed in [COURSE_SEED, 1] {
            let (big, small) = (orders("CA", seed), orders("WY", seed));
            assert!(big.len() > 10 * small.len());
            assert!(mean(&small) > mean(&big) + 20);
        }
    }
}
