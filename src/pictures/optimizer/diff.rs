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

    let line = |&(depth, text): &(usize, &str), change| Line {
        depth,
        change,
        text: Marked::plain(text),
    };
    let mut lines = [(0, Change::Removed), (1, Change::Added)]
        .map(|(side, change)| Vec::from_iter(parsed[side].iter().map(|it| line(it, change))));
    let mut pair_up = |pair: [usize; 2], change| {
        let texts = Marked::differences([text(0, pair[0]), text(1, pair[1])]);
        for (side, text) in texts.into_iter().enumerate() {
            let line = &mut lines[side][pair[side]];
            (line.change, line.text) = (change, text);
        }
    };
    let (mut gone, mut new) = (Vec::new(), Vec::new());
    for pair in pairs {
        match pair {
            [Some(i), Some(j)] if text(0, i) == text(1, j) => pair_up([i, j], Change::Kept),
            [Some(i), Some(j)] => pair_up([i, j], Change::Changed),
            [before, after] => {
                gone.extend(before);
                new.extend(after);
            }
        }
    }

    // A line that went and came back has moved. A filter may also be reworded on its way.
    let mut find_moves = |gone: &mut Vec<usize>, new: &mut Vec<usize>, least_likeness| {
        gone.retain(|&i| {
            let is_it = |&j: &usize| likeness(text(0, i), text(1, j)) >= least_likeness;
            let found = new.iter().position(is_it).map(|at| new.remove(at));
            found.map(|j| pair_up([i, j], Change::Moved)).is_none()
        });
    };
    find_moves(&mut gone, &mut new, SAME);
    gone.retain(|&i| kind(text(0, i)) == "Filter");
    find_moves(&mut gone, &mut new, 1);
    lines
}

/// The depth of a line, and what follows Spark's `:  +- `.
fn split_indent(line: &str) -> (usize, &str) {
    let text = line.trim_start_matches([' ', ':', '+', '-']);
    ((line.len() - text.len()) / 3, text)
}

fn likeness(before: &str, after: &str) -> u16 {
    if before == after {
        // Of two operators that swap places, it is the filter or the limit that a rule has moved.
        let is_movable = matches!(kind(before), "Filter" | "LocalLimit" | "GlobalLimit");
        SAME + u16::from(!is_movable)
    } else if kind(before) == kind(after) {
        let (before, after) = (before.as_bytes(), after.as_bytes());
        let common = before.iter().zip(after).take_while(|(a, b)| a == b).count();
        let from_the_end = before.iter().rev().zip(after.iter().rev());
        let common = common.max(from_the_end.take_while(|(a, b)| a == b).count());
        1 + (4 * common / before.len().max(after.len())) as u16
    } else {
        0
    }
}

fn kind(line: &str) -> &str {
    line.split([' ', '(']).next().unwrap_or_default()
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
    fn a_filter_may_be_reworded_as_it_moves() {
        let plans = [
            "Filter (b > 2)\n+- Project [a AS b]",
            "Project [a AS b]\n+- Filter (a > 2)",
        ];
        assert_eq!(marked(plans)[1], "0Project [a AS b] / 1↕Filter («a» > 2)");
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
