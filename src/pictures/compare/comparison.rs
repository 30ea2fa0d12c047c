//! Two plans, how they differ, and that in words and tables.

use kindling_protocol::trace::{PlanNode, Query};

use super::changes::{Change, Row, rows};
use super::totals::{self, Total, Unit};
use crate::pictures::plan::cards::is_subquery;
use crate::pictures::plan::figures::time;
use crate::pictures::table::{Column, Table};
use crate::quantity::{count, listed, number};

pub struct Comparison {
    pub sides: [Side; 2],
    pub rows: Vec<Row>,
    pub totals: Vec<Total>,
}

pub struct Side {
    pub title: &'static str,
    pub nodes: Vec<PlanNode>,
    /// The plan that adaptive execution began with never ran, so it has no figures.
    pub has_run: bool,
}

impl Comparison {
    pub fn of_runs(runs: [(&'static str, &Query); 2]) -> Self {
        let side = |(title, query): (_, &Query)| Side {
            title,
            nodes: query.nodes.clone(),
            has_run: true,
        };
        Self::new(runs.map(side), totals::of_runs(runs.map(|run| run.1)))
    }

    pub fn of_adaptation(query: &Query) -> Self {
        let side = |(title, nodes, has_run)| Side {
            title,
            nodes: main_plan(nodes),
            has_run,
        };
        let sides = [
            ("As planned", &query.planned[..], false),
            ("As it ran", &query.nodes[..], true),
        ];
        let sides = sides.map(side);
        let totals = totals::of_adaptation(query, sides.each_ref().map(|it| &it.nodes[..]));
        Self::new(sides, totals)
    }

    fn new(sides: [Side; 2], totals: Vec<Total>) -> Self {
        let rows = rows(sides.each_ref().map(|side| &side.nodes[..]));
        Self {
            sides,
            rows,
            totals,
        }
    }

    pub fn caption(&self) -> String {
        let changes = self.changes();
        if !self.sides[0].has_run {
            return format!(
                "Adaptive execution plans again after each stage, from the sizes that it has \
                 measured. {changes}"
            );
        }
        // Times differ between any two runs, so they are never the news.
        let differs = |it: &&Total| it.unit != Unit::Micros && it.values[0] != it.values[1];
        let gap = |total: &&Total| {
            let [first, second] = total.values;
            first.abs_diff(second) * 1_000 / first.max(second)
        };
        match self.totals.iter().filter(differs).rev().max_by_key(gap) {
            Some(total) => {
                let ([first, second], name) = (total.texts(), total.name.to_lowercase());
                format!("{changes} The {name} went from {first} to {second}.")
            }
            None => format!("{changes} The totals are the same, apart from the time."),
        }
    }

    fn changes(&self) -> String {
        let mut parts = Vec::new();
        for change in [Change::Changed, Change::Removed, Change::Added] {
            let rows = self.rows.iter().filter(|row| row.change == change).count() as u64;
            let amount = match parts.is_empty() {
                true => count(rows, "operator"),
                false => number(rows),
            };
            parts.extend((rows > 0).then(|| format!("{amount} {}", change.name())));
        }
        match Vec::from_iter(parts.iter().map(String::as_str)).as_slice() {
            [] => "The two plans are the same.".to_string(),
            parts => format!("The plan on the right has {}.", listed(parts)),
        }
    }

    pub fn tables(&self) -> Vec<Table> {
        let total = |total: &Total| {
            let [left, right] = total.texts();
            vec![total.name.to_string(), left, right, total.difference()]
        };
        let operators = |row: &Row| {
            let mut cells = vec![row.change.name().to_string()];
            for (cell, side) in row.cells.iter().zip(&self.sides) {
                let node = cell.as_ref().map(|(entry, _)| &side.nodes[entry.node]);
                cells.push(node.map(|it| it.name.clone()).unwrap_or_default());
                let figures = node.filter(|_| side.has_run);
                let figures = figures.map(|it| [number(it.rows), time(it.micros)]);
                cells.extend(figures.unwrap_or_default());
            }
            cells
        };
        let totals = Table {
            title: "Totals",
            columns: &[
                Column::Text("Total"),
                Column::Number("Left"),
                Column::Number("Right"),
                Column::Number("Difference"),
            ],
            rows: self.totals.iter().map(total).collect(),
        };
        let operators = Table {
            title: "Operators",
            columns: &[
                Column::Text("Change"),
                Column::Text("Left"),
                Column::Number("Rows out"),
                Column::Number("Time"),
                Column::Text("Right"),
                Column::Number("Rows out"),
                Column::Number("Time"),
            ],
            rows: self.rows.iter().map(operators).collect(),
        };
        vec![totals, operators]
    }
}

/// Cuts off the plans of subqueries, and of the caches and RDDs that scans read. They are planned
/// by themselves, and would look as if adaptive execution had added them.
fn main_plan(nodes: &[PlanNode]) -> Vec<PlanNode> {
    let is_subquery = |&child: &usize| nodes.get(child).is_some_and(is_subquery);
    let mut main = nodes.to_vec();
    for node in &mut main {
        let is_scan = node.name.contains("Scan");
        node.children.retain(|it| !is_scan && !is_subquery(it));
    }
    main
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::pictures::samples::{broadcast_join, group_by, query, sort_merge_join};

    fn caption(first: Query, second: Query) -> String {
        Comparison::of_runs([("", &first), ("", &second)]).caption()
    }

    #[test]
    fn the_caption_names_the_total_that_differs_most() {
        assert_eq!(
            caption(sort_merge_join(), broadcast_join()),
            "The plan on the right has 2 operators changed and 3 removed. \
             The rows shuffled went from 1,010 to 0."
        );
        assert_eq!(
            caption(group_by(), group_by()),
            "The two plans are the same. The totals are the same, apart from the time."
        );
    }

    #[test]
    fn a_subquery_is_not_the_work_of_adaptive_execution() {
        let nodes: [(_, &[_], _, _); 3] = [
            ("Range", &[], 0, 1),
            ("Subquery", &[0], 0, 1),
            ("Project", &[1], 1, 1),
        ];
        let mut run = query(&nodes, &[1, 1]);
        run.planned = query(&[("Project", &[], 0, 0)], &[]).nodes;
        let caption = Comparison::of_adaptation(&run).caption();
        assert!(caption.ends_with("The two plans are the same."));
    }

    #[test]
    fn a_plan_that_never_ran_has_no_figures() {
        let mut query = broadcast_join();
        query.planned = sort_merge_join().nodes;
        let tables = Comparison::of_adaptation(&query).tables();
        assert_eq!(
            tables[1].rows.last().unwrap().join("|"),
            "changed|SortMergeJoin|||BroadcastHashJoin|500|<0.1 ms"
        );
    }
}
