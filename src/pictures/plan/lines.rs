//! Which lines of the learner's code made which operators.

use std::collections::BTreeSet;

use kindling_protocol::trace::{PlanNode, Query};
use kindling_protocol::{SourceLine, SqlSpan};

use crate::quantity::{count, listed};

/// The lines that made it, in order. Rules merge many into one operator.
pub fn lines_of(node: &PlanNode) -> Vec<SourceLine> {
    in_order(node.origin.line.iter().chain(&node.lines))
}

/// The one that it is most the work of.
pub fn main_line(node: &PlanNode) -> Option<SourceLine> {
    node.origin.line.as_ref().or(node.lines.first()).cloned()
}

pub fn is_made_by(node: &PlanNode, line: &SourceLine) -> bool {
    node.origin.line.as_ref() == Some(line) || node.lines.contains(line)
}

/// Every line that made an operator.
pub fn all_lines(query: &Query) -> Vec<SourceLine> {
    let nodes = query.nodes.iter();
    in_order(nodes.flat_map(|node| node.origin.line.iter().chain(&node.lines)))
}

fn in_order<'a>(lines: impl Iterator<Item = &'a SourceLine>) -> Vec<SourceLine> {
    let mut lines: Vec<_> = lines.cloned().collect();
    lines.sort_by(|a, b| (&a.file, a.line).cmp(&(&b.file, b.line)));
    lines.dedup();
    lines
}

/// "Line 4 made Filter and Project." Nothing if it made none.
pub fn what_it_made(query: &Query, line: &SourceLine) -> Option<String> {
    let made = query.nodes.iter().filter(|node| is_made_by(node, line));
    let names: Vec<_> = made.map(|node| node.name.as_str()).collect();
    let are_distinct = BTreeSet::from_iter(&names).len() == names.len();
    let what = match names.len() {
        0 => return None,
        1..=3 if are_distinct => listed(&names),
        many => count(many as u64, "operator"),
    };
    Some(format!("Line {} made {what}.", line.line))
}

/// The span's text, between what comes before and after it on its first and last lines.
pub fn in_context(span: &SqlSpan) -> Option<[&str; 3]> {
    let before = span.text.get(..span.start)?.rsplit('\n').next()?;
    let after = span.text.get(span.end..)?.split('\n').next()?;
    let own = span.text.get(span.start..span.end)?;
    Some([before.trim_start(), own, after])
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::pictures::samples::group_by;

    fn at(line: u32) -> SourceLine {
        let file = "a.py".into();
        SourceLine { file, line }
    }

    #[test]
    fn a_line_made_the_operators_that_its_expressions_went_into() {
        let mut query = group_by();
        query.nodes[0].lines = vec![at(7), at(2)];
        query.nodes[1].origin.line = Some(at(7));
        assert_eq!(all_lines(&query), [at(2), at(7)]);
        assert_eq!(
            what_it_made(&query, &at(7)).unwrap(),
            "Line 7 made FileScan csv and HashAggregate."
        );
        assert_eq!(what_it_made(&query, &at(3)), None);
    }

    #[test]
    fn sql_is_shown_with_the_rest_of_its_line() {
        let span = |start, end| SqlSpan {
            text: "SELECT é\n  FROM t WHERE x\nLIMIT 1".into(),
            start,
            end,
        };
        assert_eq!(in_context(&span(17, 18)), Some(["FROM ", "t", " WHERE x"]));
        assert_eq!(in_context(&span(8, 9)), None);
    }
}
