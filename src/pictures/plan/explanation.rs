//! One operator in plain words: what it does, and what it did in this run.

use kindling_protocol::trace::{Metric, PlanNode, Query, Unit};

use super::cards::inputs;
use super::figures::time;
use super::glossary::look_up;
use crate::pictures::unit::noun;
use crate::quantity::{count, number, size};

const OPERATORS: &str = include_str!("operators.txt");
/// A union may have hundreds of inputs.
const MAX_SAMPLED_INPUTS: usize = 3;

/// What operators of its kind do. Code is in backticks.
pub fn purpose(node: &PlanNode) -> Option<String> {
    // A scan's name goes on to say what it reads: `FileScan csv`.
    let kind = node.name.split(' ').next().unwrap_or_default();
    look_up(OPERATORS, kind, &node.description)
}

/// Each figure's name and value.
pub fn facts(query: &Query, node: &PlanNode) -> Vec<(String, String)> {
    let taken: Vec<_> = inputs(&query.nodes, node)
        .into_iter()
        .map(|input| (input.rows, noun(input)))
        .collect();
    let taken = match taken[..] {
        [] => None,
        [(left, _), (right, noun)] => Some(format!("{} + {}", number(left), count(right, noun))),
        [(_, noun), ..] => Some(count(taken.iter().map(|(rows, _)| rows).sum(), noun)),
    };
    let total: u64 = query.nodes.iter().map(|node| node.micros).sum();
    let share = match (node.micros * 100).checked_div(total) {
        Some(share @ 1..) => format!(" ({share}%)"),
        _ => String::new(),
    };
    let own = [
        ("In", taken),
        ("Out", Some(count(node.rows, noun(node)))),
        ("Time in all tasks", Some(time(node.micros) + &share)),
    ];
    let own = own
        .into_iter()
        .filter_map(|(name, value)| Some((name.to_string(), value?)));
    own.chain(node.metrics.iter().map(metric)).collect()
}

fn metric(metric: &Metric) -> (String, String) {
    let value = match metric.unit {
        Unit::Count => number(metric.value),
        Unit::Bytes => size(metric.value),
    };
    (metric.name.clone(), value)
}

/// A title for each sample to show, and the operator that gave those rows. Its own come last.
pub fn samples<'a>(query: &'a Query, node: &'a PlanNode) -> Vec<(String, &'a PlanNode)> {
    let inputs = inputs(&query.nodes, node);
    let is_join = node.name.contains("Join") || node.name.contains("Cartesian");
    let titled = |(nth, input): (usize, &&'a PlanNode)| {
        let side = match (inputs.len(), nth) {
            (1, _) => String::new(),
            (2, 0) if is_join => ", left side".to_string(),
            (2, _) if is_join => ", right side".to_string(),
            (all, _) => format!(", input {} of {all}", nth + 1),
        };
        (format!("First {}s in{side}", noun(input)), *input)
    };
    let taken = inputs.iter().take(MAX_SAMPLED_INPUTS).enumerate();
    let given = (format!("First {}s out", noun(node)), node);
    taken.map(titled).chain([given]).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::pictures::samples::{broadcast_join, engine_source, names_in, query};

    fn purpose_of(description: &str) -> Option<String> {
        purpose(&PlanNode {
            name: description.to_string(),
            description: description.to_string(),
            ..PlanNode::default()
        })
    }

    #[test]
    fn every_operator_of_the_engine_is_explained() {
        let describe = engine_source("crates/plan/src/physical/describe.rs");
        let (naming, _) = describe.split_once("pub fn describe(").unwrap();
        let modules = [
            "_checkpoints",
            "_collections",
            "_files/reading",
            "_frames",
            "_methods/combining",
            "_methods/partitioning",
        ];
        let python = modules.map(|it| engine_source(&format!("python/pyspark/core/{it}.py")));
        let rdds = python.iter().flat_map(|source| names_in(source));
        let joins = engine_source("crates/plan/src/physical/join.rs");
        let mut names = [names_in(naming), names_in(&joins)].concat();
        names.extend(rdds.filter(|name| name.ends_with("RDD")));
        assert!(names.len() > 40);
        names.retain(|name| purpose_of(name).is_none());
        assert!(names.is_empty(), "operators.txt lacks {names:?}");
    }

    #[test]
    fn an_operator_is_explained_by_the_work_that_it_does_here() {
        let explained = |line, words| assert!(purpose_of(line).unwrap().contains(words), "{line}");
        explained("HashAggregate [partial_sum(x)]", "first half");
        explained("HashAggregate [sum(x)]", "one row for each group");
        explained("Exchange rangepartitioning(x, 4)", "range");
        explained("FileScan csv", "files");
        explained("Scan In-memory table sales", "cache");
    }

    #[test]
    fn a_join_has_two_sides_and_a_share_of_the_time() {
        let mut query = broadcast_join();
        query.nodes[2].micros = 3_000;
        query.nodes[3].micros = 1_000;
        query.nodes[3].metrics.push(Metric {
            name: "build size".to_string(),
            value: 2_048,
            unit: Unit::Bytes,
        });
        let join = &query.nodes[3];
        let values: Vec<_> = facts(&query, join).into_iter().map(|it| it.1).collect();
        let expected = ["1,000 + 10 rows", "500 rows", "1.0 ms (25%)", "2.0 KiB"];
        assert_eq!(values, expected);
        let titles: Vec<_> = samples(&query, join).into_iter().map(|it| it.0).collect();
        assert_eq!(titles[1..], ["First rows in, right side", "First rows out"]);
    }

    #[test]
    fn a_subquery_is_no_input() {
        let query = query(
            &[
                ("Subquery", &[], 0, 1),
                ("Range", &[], 1, 9),
                ("Filter", &[1, 0], 1, 4),
            ],
            &[1, 1],
        );
        assert_eq!(facts(&query, &query.nodes[2])[0].1, "9 rows");
    }
}
