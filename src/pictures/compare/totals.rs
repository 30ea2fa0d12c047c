//! The figures by which two plans are compared.

use kindling_protocol::trace::{PlanNode, Query, Shuffle};

use super::listing::listing;
use crate::pictures::plan::figures::time;
use crate::quantity::{number, size};

/// For each of them, less is cheaper.
#[derive(Debug, Clone, Copy)]
pub struct Total {
    pub name: &'static str,
    pub values: [u64; 2],
    pub unit: Unit,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Unit {
    Count,
    Bytes,
    Micros,
}

impl Total {
    pub fn texts(&self) -> [String; 2] {
        self.values.map(match self.unit {
            Unit::Count => number,
            Unit::Bytes => size,
            Unit::Micros => time,
        })
    }

    /// The second value, against the first.
    pub fn difference(&self) -> String {
        let [first, second] = self.values;
        let ratio = second as f64 / first as f64;
        let percent = (ratio - 1.0).abs() * 100.0;
        let sign = if second > first { '+' } else { '−' };
        match self.values {
            _ if first == second => "same".to_string(),
            [0, _] => "up from none".to_string(),
            [_, 0] => "down to none".to_string(),
            _ if ratio >= 10.0 => format!("×{}", number(ratio.round() as u64)),
            _ if ratio >= 2.0 => format!("×{ratio:.1}"),
            _ if percent < 1.0 => format!("{sign}<1%"),
            _ => format!("{sign}{}%", percent.round().min(99.0)),
        }
    }
}

pub fn of_runs(queries: [&Query; 2]) -> Vec<Total> {
    let total = |name, unit, measure: fn(&Query) -> u64| Total {
        name,
        values: queries.map(measure),
        unit,
    };
    vec![
        total("Rows through operators", Unit::Count, |query| {
            query.nodes.iter().map(|node| node.rows).sum()
        }),
        total("Rows shuffled", Unit::Count, |query| {
            query.shuffles.iter().flat_map(|it| &it.rows).sum()
        }),
        total("Bytes shuffled", Unit::Bytes, |query| {
            query.shuffles.iter().flat_map(|it| &it.bytes).sum()
        }),
        total("Tasks", Unit::Count, |query| {
            query.stages.iter().map(|it| it.task_count as u64).sum()
        }),
        total("Time", Unit::Micros, |query| query.elapsed_micros),
    ]
}

/// The first plan never ran, so only what can be counted in it is compared.
pub fn of_adaptation(query: &Query, plans: [&[PlanNode]; 2]) -> Vec<Total> {
    let total = |name, values| Total {
        name,
        values,
        unit: Unit::Count,
    };
    let operators = |name: &str| {
        plans.map(|nodes| {
            let entries = listing(nodes).into_iter().filter(|it| !it.is_repeat);
            entries.filter(|it| nodes[it.node].name == name).count() as u64
        })
    };
    let written = query.shuffles.iter().map(|it| it.rows.len() as u64);
    let read = query.shuffles.iter().map(|it| readers(query, it) as u64);
    let mut totals = vec![
        total("Shuffle partitions to read", [written.sum(), read.sum()]),
        total("Shuffles", operators("Exchange")),
        total("Sorts", operators("Sort")),
        total("Broadcasts", operators("BroadcastExchange")),
    ];
    totals.retain(|total| total.values != [0, 0]);
    totals
}

fn readers(query: &Query, shuffle: &Shuffle) -> usize {
    let writer = query.nodes.get(shuffle.node);
    let writer = writer.and_then(|node| query.stages.get(node.stage));
    match shuffle.read_starts.len() {
        0 => writer.map_or(0, |stage| stage.partitions),
        tasks => tasks,
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::pictures::samples::{broadcast_join, group_by, sort_merge_join};

    fn values(totals: Vec<Total>) -> Vec<[u64; 2]> {
        totals.iter().map(|total| total.values).collect()
    }

    #[test]
    fn totals_add_up_the_trace() {
        assert_eq!(
            values(of_runs([&sort_merge_join(), &broadcast_join()])),
            [[3_530, 1_520], [1_010, 0], [8_080, 0], [6, 4], [4_000; 2]]
        );
        let mut query = group_by();
        assert_eq!(
            values(of_adaptation(&query, [&query.nodes; 2])),
            [[5, 2], [1, 1]]
        );
        query.shuffles[0].read_starts.clear();
        assert_eq!(values(of_adaptation(&query, [&query.nodes; 2]))[0], [5, 4]);
    }

    #[test]
    fn a_difference_is_a_share_until_it_is_a_multiple() {
        let cases = [
            ([5, 5], "same"),
            ([0, 5], "up from none"),
            ([5, 0], "down to none"),
            ([1_000, 1_001], "+<1%"),
            ([100, 150], "+50%"),
            ([10_000, 1], "−99%"),
            ([10, 25], "×2.5"),
            ([1, 2_000], "×2,000"),
        ];
        for (values, expected) in cases {
            let (name, unit) = ("", Unit::Count);
            assert_eq!(Total { name, values, unit }.difference(), expected);
        }
    }
}
