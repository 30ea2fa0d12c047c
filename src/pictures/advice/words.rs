//! What the page says around the engine's advice.

use kindling_protocol::trace::{Advice, Trace};

use crate::quantity::{count, number};

pub fn heading(trace: &Trace) -> String {
    match trace.advice.len() as u64 {
        0 => "Nothing to improve here".to_string(),
        pieces => format!("{} to improve", count(pieces, "thing")),
    }
}

pub fn caption(trace: &Trace) -> String {
    let queries = match (trace.queries.len() as u64, trace.dropped) {
        (1, _) => "this run's query".to_string(),
        (all, 0) => format!("this run's {} queries", number(all)),
        (last, _) => format!("this run's last {} queries", number(last)),
    };
    match trace.advice.is_empty() {
        true => format!(
            "Kindling looked through {queries} for common causes of slowness, such as uneven \
             tasks, costly joins and data read again and again. It found none at this size of data."
        ),
        false => format!(
            "From what was measured in {queries}, the weightiest first. On small data you may not \
             feel the cost, but it grows with the data."
        ),
    }
}

/// The name of the operator at fault.
pub fn operator<'a>(trace: &'a Trace, advice: &Advice) -> Option<&'a str> {
    let mut queries = trace.queries.iter();
    let query = queries.find(|query| Some(query.id) == advice.query)?;
    Some(&query.nodes.get(advice.node?)?.name)
}

#[cfg(test)]
pub(super) mod tests {
    use kindling_protocol::trace::{PlanNode, Query};

    use super::*;

    /// Two queries, and advice on the second's only operator.
    pub fn advised() -> Trace {
        let query = |(id, name): (u64, &str)| Query {
            id,
            nodes: vec![PlanNode {
                name: name.to_string(),
                ..PlanNode::default()
            }],
            ..Query::default()
        };
        Trace {
            queries: [(7, "Range"), (8, "Window")].map(query).into(),
            advice: vec![Advice {
                topic: "unpartitioned-window".to_string(),
                query: Some(8),
                node: Some(0),
                line: None,
                title: "One partition".to_string(),
                evidence: "All `a < b & c` rows. ".repeat(9),
                fix: "Name the groups.".to_string(),
            }],
            ..Trace::default()
        }
    }

    #[test]
    fn advice_names_the_operator_of_its_own_query() {
        let mut trace = advised();
        assert_eq!(operator(&trace, &trace.advice[0]), Some("Window"));
        trace.queries.pop();
        assert_eq!(operator(&trace, &trace.advice[0]), None);
    }

    #[test]
    fn the_caption_says_how_much_was_looked_at() {
        let mut trace = advised();
        assert_eq!(heading(&trace), "1 thing to improve");
        assert!(caption(&trace).contains("in this run's 2 queries"));
        (trace.advice, trace.dropped) = (Vec::new(), 3);
        assert_eq!(heading(&trace), "Nothing to improve here");
        assert!(caption(&trace).contains("through this run's last 2 queries"));
    }
}
