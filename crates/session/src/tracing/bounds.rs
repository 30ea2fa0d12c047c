//! Keeping the texts of a trace small, however large the query.

use kindling_protocol::trace::PlanNode;
use kindling_protocol::{Origin, SqlSpan};

/// A trace keeps this many lines of each plan, and this many bytes of each line.
const PLAN_LINES: usize = 400;
const LINE_BYTES: usize = 2000;

/// A node keeps this much of its SQL, and this much on either side of that.
const SQL_BYTES: usize = 2000;
const SQL_CONTEXT_BYTES: usize = 200;

pub(crate) fn abridged(plan: String) -> String {
    let is_short = |line: &str| line.len() <= LINE_BYTES;
    let hidden = plan.lines().count().saturating_sub(PLAN_LINES);
    if hidden == 0 && plan.lines().all(is_short) {
        return plan;
    }
    let mut text = String::new();
    for line in plan.lines().take(PLAN_LINES) {
        let mut line = line.to_string();
        cut(&mut line);
        text.extend([line.as_str(), "\n"]);
    }
    if hidden > 0 {
        text += &format!("... {hidden} more lines\n");
    }
    text
}

pub(super) fn abridge_node(node: &mut PlanNode) {
    cut(&mut node.summary);
    cut(&mut node.description);
    abridge_origin(&mut node.origin);
}

/// Every node has its own copy of the SQL, once the trace is JSON.
fn abridge_origin(origin: &mut Origin) {
    let Some(span) = origin
        .sql
        .as_mut()
        .filter(|span| span.text.len() > SQL_BYTES)
    else {
        return;
    };
    let SqlSpan { text, start, end } = &*span;
    let start = boundary(text, *start);
    let end = boundary(text, (*end).clamp(start, start + SQL_BYTES));
    let first = boundary(text, start.saturating_sub(SQL_CONTEXT_BYTES));
    *span = SqlSpan {
        text: text[first..boundary(text, end + SQL_CONTEXT_BYTES)].into(),
        start: start - first,
        end: end - first,
    };
}

fn cut(line: &mut String) {
    if line.len() > LINE_BYTES {
        line.replace_range(boundary(line, LINE_BYTES).., "...");
    }
}

/// The last place at or before `offset` where the text can be cut.
fn boundary(text: &str, offset: usize) -> usize {
    let mut offsets = (0..=offset.min(text.len())).rev();
    offsets
        .find(|offset| text.is_char_boundary(*offset))
        .unwrap_or(0)
}
