//! Each step of the optimizer, and the whole of its work, in words and numbers.

use std::collections::BTreeSet;

use kindling_protocol::trace::{Query, Rewrite};

use super::diff::{Line, diff};
use crate::pictures::compare::changes::Change;
use crate::pictures::plan::glossary::look_up;
use crate::pictures::table::{Column, Table};
use crate::quantity::{count, listed, number};

const RULES: &str = include_str!("rules.txt");
/// How the note begins that stands for a plan which was too large for the trace.
const NOT_KEPT: &str = "...";

/// What the rule does, and why. Code is in backticks.
pub fn purpose(rule: &str) -> Option<String> {
    look_up(RULES, rule, "")
}

/// The plan before the rewrite with that index, and after it.
pub fn lines(query: &Query, step: usize) -> [Vec<Line>; 2] {
    match [step, step + 1].map(|steps| plan_after(query, steps)) {
        [_, after] if after.starts_with(NOT_KEPT) => diff([after, after]),
        plans => diff(plans),
    }
}

fn plan_after(query: &Query, steps: usize) -> &str {
    match steps.checked_sub(1) {
        Some(last) => query.rewrites.get(last).map_or("", |it| &it.plan),
        // The analyzed plan's first line lists the columns of the result.
        None => query.plans.analyzed.split_once('\n').unwrap_or_default().1,
    }
}

pub fn caption(query: &Query) -> String {
    let rules = BTreeSet::from_iter(query.rewrites.iter().map(|it| &it.rule));
    format!(
        "Before a query runs, rules rewrite its plan to give the same answer with less work. \
         Here {} did so, in {}.",
        count(rules.len() as u64, "rule"),
        count(query.rewrites.len() as u64, "step"),
    )
}

/// "Here it moved 1 operator and added 2."
pub fn what_it_did([before, after]: &[Vec<Line>; 2]) -> String {
    let kinds = [
        (Change::Moved, after),
        (Change::Changed, after),
        (Change::Removed, before),
        (Change::Added, after),
    ];
    let mut parts = Vec::new();
    for (change, lines) in kinds {
        let lines = lines.iter().filter(|line| line.change == change).count() as u64;
        let amount = match parts.is_empty() {
            true => count(lines, "operator"),
            false => number(lines),
        };
        parts.extend((lines > 0).then(|| format!("{} {amount}", change.name())));
    }
    match Vec::from_iter(parts.iter().map(String::as_str)).as_slice() {
        [] => "What it changed here does not show in the text of the plan.".to_string(),
        parts => format!("Here it {}.", listed(parts)),
    }
}

pub fn tables(query: &Query) -> Vec<Table> {
    let rows = query.rewrites.iter().enumerate().map(|(step, rewrite)| {
        vec![
            number(step as u64 + 1),
            rewrite.rule.clone(),
            number(rewrite.plan.lines().count() as u64),
            if rewrite.is_optional { "yes" } else { "no" }.to_string(),
        ]
    });
    vec![Table {
        title: "Steps",
        columns: &[
            Column::Number("Step"),
            Column::Text("Rule"),
            Column::Number("Lines after"),
            Column::Text("Can be switched off"),
        ],
        rows: rows.collect(),
    }]
}

/// The optional rules that changed the plan only once others were switched off, each once.
pub fn stand_ins<'a>(with_all: &'a Query, without: &'a Query) -> Vec<&'a Rewrite> {
    let mut seen = BTreeSet::from_iter(with_all.rewrites.iter().map(|rewrite| &rewrite.rule));
    let optional = without
        .rewrites
        .iter()
        .filter(|rewrite| rewrite.is_optional);
    optional
        .filter(|rewrite| seen.insert(&rewrite.rule))
        .collect()
}

#[cfg(test)]
mod tests {
    use kindling_protocol::trace::Rewrite;

    use super::*;
    use crate::pictures::samples::{engine_source, names_in};

    #[test]
    fn every_rule_of_the_engine_is_explained() {
        let [runner, table] = ["mod", "batches"]
            .map(|file| engine_source(&format!("crates/plan/src/optimizer/{file}.rs")));
        let entries = table.lines().filter_map(|line| {
            let (need, rest) = line.trim().split_once(' ')?;
            matches!(need, "Required" | "Optional").then(|| rest.split(':').next())?
        });
        let mut rules = Vec::from_iter(entries.chain(names_in(&runner)));
        assert!(rules.len() > 80);
        rules.retain(|rule| purpose(rule).is_none());
        assert!(rules.is_empty(), "rules.txt lacks {rules:?}");
    }

    #[test]
    fn each_step_begins_where_the_last_ended() {
        let mut query = Query::default();
        query.plans.analyzed = "id: bigint\nFilter a\n+- SubqueryAlias t\n   +- Range".to_string();
        for plan in ["Filter b\n+- Range", "Filter b\n+- Range"] {
            query.rewrites.push(Rewrite {
                plan: plan.to_string(),
                ..Rewrite::default()
            });
        }
        assert_eq!(
            [0, 1].map(|step| what_it_did(&lines(&query, step))),
            [
                "Here it changed 1 operator and removed 1.",
                "What it changed here does not show in the text of the plan.",
            ]
        );
        assert!(caption(&query).ends_with("Here 1 rule did so, in 2 steps."));
    }
}
