//! Which operators of two plans are the same, and how the others differ.

use kindling_protocol::trace::PlanNode;

use super::align::{SAME, align};
pub use super::listing::Entry;
use super::listing::listing;
use super::words::Marked;

/// How many characters stay on each side of a difference in an operator's long line.
const CONTEXT: usize = 12;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Change {
    Kept,
    Changed,
    Moved,
    Removed,
    Added,
}

impl Change {
    pub fn name(self) -> &'static str {
        match self {
            Self::Kept => "kept",
            Self::Changed => "changed",
            Self::Moved => "moved",
            Self::Removed => "removed",
            Self::Added => "added",
        }
    }

    /// So that colour is not the only sign of it.
    pub fn symbol(self) -> &'static str {
        match self {
            Self::Kept => "",
            Self::Changed => "≠",
            Self::Moved => "↕",
            Self::Removed => "−",
            Self::Added => "+",
        }
    }
}

/// An operator of each plan, or of only one.
#[derive(Debug)]
pub struct Row {
    pub change: Change,
    pub cells: [Option<(Entry, Marked)>; 2],
}

pub fn rows(plans: [&[PlanNode]; 2]) -> Vec<Row> {
    let entries = plans.map(listing);
    let operators = [0, 1].map(|side| {
        let operator = |entry: &Entry| Operator::new(&plans[side][entry.node]);
        Vec::from_iter(entries[side].iter().map(operator))
    });
    let [left, right] = &operators;
    let pairs = align([left.len(), right.len()], |i, j| {
        left[i].likeness(&right[j])
    });
    let row = |pair: [Option<usize>; 2]| {
        let own = [0, 1].map(|side| pair[side].map(|index| &operators[side][index]));
        let plain = || own.map(|it| Marked::plain(it.map_or("", |it| &it.node.summary)));
        let (change, texts) = match own {
            [Some(left), Some(right)] if left.likeness(right) == SAME => (Change::Kept, plain()),
            [Some(left), Some(right)] => (Change::Changed, left.differences(right)),
            [Some(_), None] => (Change::Removed, plain()),
            [None, _] => (Change::Added, plain()),
        };
        let cells = [0, 1].map(|side| Some((entries[side][pair[side]?], texts[side].clone())));
        Row { change, cells }
    };
    pairs.into_iter().map(row).collect()
}

struct Operator<'a> {
    node: &'a PlanNode,
    /// Its line of `explain`, without its name and what differs between any two runs.
    line: String,
    /// One way to join is compared with another.
    family: &'a str,
}

impl<'a> Operator<'a> {
    fn new(node: &'a PlanNode) -> Self {
        let mut families = ["Join", "Exchange", "Aggregate", "Scan"].into_iter();
        let family = match &*node.name {
            "CartesianProduct" => "Join",
            name => families.find(|it| name.contains(it)).unwrap_or(name),
        };
        let line = node.description.strip_prefix(&node.name);
        let line = without_ids(line.unwrap_or(&node.description));
        Self { node, line, family }
    }

    fn likeness(&self, other: &Self) -> u16 {
        if self.family != other.family {
            0
        } else if self.node.name != other.node.name {
            2
        } else if self.node.summary != other.node.summary {
            3
        } else if self.line != other.line {
            7
        } else {
            SAME
        }
    }

    /// The summaries, unless only the full lines show what differs.
    fn differences(&self, other: &Self) -> [Marked; 2] {
        if self.node.name == other.node.name && self.node.summary == other.node.summary {
            Marked::differences([&self.line, &other.line]).map(|line| line.abridged(CONTEXT))
        } else {
            Marked::differences([&self.node.summary, &other.node.summary])
        }
    }
}

/// `sum(n#12L), [plan_id=7]` is `sum(n)`.
fn without_ids(line: &str) -> String {
    let mut line = line.to_string();
    for (opening, closing) in [("#", "L"), (", [plan_id=", "]")] {
        let mut parts = line.split(opening);
        let mut kept = parts.next().unwrap_or_default().to_string();
        for part in parts {
            let rest = part.trim_start_matches(|c: char| c.is_ascii_digit());
            match rest.len() < part.len() {
                true => kept += rest.strip_prefix(closing).unwrap_or(rest),
                false => kept.extend([opening, part]),
            }
        }
        line = kept;
    }
    line
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::pictures::samples::{broadcast_join, group_by, sort_merge_join};

    #[test]
    fn one_join_lines_up_with_another() {
        let rows = rows([&sort_merge_join().nodes, &broadcast_join().nodes]);
        let changes: Vec<_> = rows.iter().map(|row| row.change.name()).collect();
        assert_eq!(
            changes.join(" "),
            "kept removed removed kept changed removed changed"
        );
    }

    #[test]
    fn ids_are_no_change_but_the_rest_of_a_line_is() {
        let (mut before, mut after) = (group_by().nodes, group_by().nodes);
        before[0].description = "FileScan csv [a#1,b#2L]".to_string();
        after[0].description = "FileScan csv [a#7]".to_string();
        before[2].description = "Exchange hash(a#1L, '#'), [plan_id=3]".to_string();
        after[2].description = "Exchange hash(a#7L, '#'), [plan_id=45]".to_string();
        let rows = rows([&before, &after]);
        assert_eq!(rows[0].cells[0].as_ref().unwrap().1.to_string(), "[a«,b»]");
        assert!(rows[1..].iter().all(|row| row.change == Change::Kept));
    }
}
