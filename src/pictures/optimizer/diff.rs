//! Which lines and words of a logical plan a rule changed.

use crate::pictures::compare::align::{SAME, align};
use crate::pictures::compare::changes::Change;
use crate::pictures::compare::words::Marked;

/// An operator of a plan's text.
#[derive(Debug, Clone)]
pub struct Line {
    /// How far it is indented. A change of that alone is no change.
    pub depth: usize,
    pub change: Change,
    pub text: Marked,
}

/// The lines of the plan before, and of the plan after.
pub fn diff(plans: [&str; 2]) -> [Vec<Line>; 2] {
    let parsed = plans.map(|plan| Vec::from_iter(plan.lines().map(split_indent)));
    let text = |side: usize, index: usize| parsed[side][index].1;
    let lengths = parsed.each_ref().map(Vec::len);
    let pairs = align(lengths, |i, j| likeness(text(0, i), text(1, j)));

    let mut unpaired = [0, 1].map(|side| {
        let alone = pairs.iter().filter(|pair| pair[1 - side].is_none());
        Vec::from_iter(alone.filter_map(|pair| Some(text(side, pair[side]?))))
    });
    let mut lines = [Vec::new(), Vec::new()];
    for pair in &pairs {
        let texts = [0, 1].map(|side| pair[side].map(|index| text(side, index)));
        let plain = texts.map(|text| Marked::plain(text.unwrap_or_default()));
        let (change, marked) = match texts {
            [Some(before), Some(after)] if before == after => (Change::Kept, plain),
            [Some(before), Some(after)] => (Change::Changed, Marked::differences([before, after])),
            [Some(own), None] if take(&mut unpaired[1], own) => (Change::Moved, plain),
            [None, Some(own)] if take(&mut unpaired[0], own) => (Change::Moved, plain),
            [Some(_), None] => (Change::Removed, plain),
            [None, _] => (Change::Added, plain),
        };
        for (side, text) in marked.into_iter().enumerate() {
            lines[side].extend(pair[side].map(|index| Line {
                depth: parsed[side][index].0,
                change,
                text,
            }));
        }
    }
    lines
}

/// The depth of a line, and what follows Spark's `:  +- `.
fn split_indent(line: &str) -> (usize, &str) {
    let text = line.trim_start_matches([' ', ':', '+', '-']);
    ((line.len() - text.len()) / 3, text)
}

fn likeness(before: &str, after: &str) -> u16 {
    let [kind, other] = [before, after].map(|line| line.split([' ', '(']).next());
    if before == after {
        // Of two operators that swap places, it is the filter or the limit that a rule has moved.
        let is_movable = matches!(kind, Some("Filter" | "LocalLimit" | "GlobalLimit"));
        SAME + u16::from(!is_movable)
    } else if kind == other {
        let (before, after) = (before.as_bytes(), after.as_bytes());
        let common = before.iter().zip(after).take_while(|(a, b)| a == b).count();
        let from_the_end = before.iter().rev().zip(after.iter().rev());
        let common = common.max(from_the_end.take_while(|(a, b)| a == b).count());
        1 + (4 * common / before.len().max(after.len())) as u16
    } else {
        0
    }
}

fn take(lines: &mut Vec<&str>, line: &str) -> bool {
    let found = lines.iter().position(|other| *other == line);
    found.map(|index| lines.swap_remove(index)).is_some()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn marked(plans: [&str; 2]) -> [String; 2] {
        let line = |line: &Line| format!("{}{}{}", line.depth, line.change.symbol(), line.text);
        diff(plans).map(|lines| Vec::from_iter(lines.iter().map(line)).join(" / "))
    }

    #[test]
    fn a_filter_that_is_pushed_down_has_moved() {
        assert_eq!(
            marked([
                "Filter (a#1 > 2)\n+- Sort [a#1]\n   +- Range\n",
                "Sort [a#1]\n+- Filter (a#1 > 2)\n   +- Range\n",
            ]),
            [
                "0↕Filter (a#1 > 2) / 1Sort [a#1] / 2Range",
                "0Sort [a#1] / 1↕Filter (a#1 > 2) / 2Range",
            ]
        );
    }

    #[test]
    fn lines_come_and_go_and_words_change() {
        assert_eq!(
            marked([
                "Join Inner\n:- SubqueryAlias t\n:  +- Range\n+- Project [a#1, b#2]",
                "Join Inner\n:- Range\n+- Project [a#1]\n   +- Filter x",
            ]),
            [
                "0Join Inner / 1−SubqueryAlias t / 2Range / 1≠Project [a#1«, b#2»]",
                "0Join Inner / 1Range / 1≠Project [a#1] / 2+Filter x",
            ]
        );
    }
}
