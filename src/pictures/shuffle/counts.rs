//! The partition counts that the slider offers, and what came of trying one.

use kindling_protocol::quantity::{count, duration};
use kindling_protocol::trace::Query;

const STOPS: [usize; 20] = [
    1, 2, 3, 4, 5, 6, 8, 10, 12, 16, 20, 32, 50, 100, 200, 400, 1_000, 2_000, 5_000, 10_000,
];

/// How many partitions the shuffles have that a replay can change, if there are any such.
pub fn adjustable(query: &Query) -> Option<usize> {
    let shuffle = query.shuffles.iter().find(|it| it.is_adjustable)?;
    Some(shuffle.rows.len())
}

/// In order, with `own` among them.
pub fn stops(own: usize) -> Vec<usize> {
    let mut stops = STOPS.to_vec();
    if let Err(place) = stops.binary_search(&own) {
        stops.insert(place, own);
    }
    stops
}

pub fn outcome(first: &Query, again: &Query) -> String {
    let cost = |query: &Query| {
        let tasks = query.stages.iter().map(|stage| stage.task_count as u64);
        let time = duration(query.elapsed_micros);
        format!("{} in {time}", count(tasks.sum(), "task"))
    };
    let with = |query: &Query| match adjustable(query) {
        Some(partitions) => format!(" with {}", count(partitions as u64, "partition")),
        None => String::new(),
    };
    format!(
        "Ran again{}: {}. Your run{} was {}.",
        with(again),
        cost(again),
        with(first),
        cost(first)
    )
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::pictures::shuffle::samples::shuffled;

    #[test]
    fn the_slider_has_a_stop_for_the_count_that_ran() {
        assert_eq!(stops(7)[5..8], [6, 7, 8]);
        assert_eq!(stops(200), STOPS);
    }

    #[test]
    fn the_outcome_sets_the_two_runs_side_by_side() {
        assert_eq!(
            outcome(&shuffled(4, 200, &[]), &shuffled(4, 1, &[])),
            "Ran again with 1 partition: 5 tasks in 4 ms. \
             Your run with 200 partitions was 204 tasks in 4 ms."
        );
    }
}
