//! Advice on what the driver asks for: too many rows, or a pass over files to find their types.

use kindling_protocol::quantity::{count, number, size};
use kindling_protocol::trace::{Inference, Trace};

use super::repeats::BYTES_WORTH_KEEPING;
use super::{Finding, Operator, Place, code, operators};

const MANY_ROWS: u64 = 10_000;
const BYTES_WORTH_A_SCHEMA: u64 = 400 << 10;
const LONGEST_QUOTED_SCHEMA: usize = 200;

pub(super) fn large_collect(root: Operator) -> Option<Finding> {
    let Operator { query, index, node } = root;
    if query.action != "collect" || index + 1 != query.nodes.len() || node.rows < MANY_ROWS {
        return None;
    }
    let bytes = root.metric("result size");
    Some(Finding {
        place: Place {
            line: query.origin.line.clone(),
            ..root.place()
        },
        title: "Many rows are brought to the driver",
        evidence: format!(
            "This action collected {}{}. The driver is one process, and must hold them all at once.",
            count(node.rows, "row"),
            bytes.map_or_else(String::new, |bytes| format!(" ({})", size(bytes))),
        ),
        fix:
            "Filter or aggregate in Spark, and collect only the result. To look at a few rows, use \
              `take(n)`. To keep them all, write them to files."
                .to_string(),
    })
}

pub(super) fn inferences(trace: &Trace) -> Vec<Finding> {
    let all = trace.inferences.iter();
    all.filter_map(|inference| needless(trace, inference))
        .collect()
}

/// A source is spoken of once, at its last inference.
fn needless(trace: &Trace, inference: &Inference) -> Option<Finding> {
    let is_same = |it: &&Inference| (&it.source, it.bytes) == (&inference.source, inference.bytes);
    let same = Vec::from_iter(trace.inferences.iter().filter(is_same));
    let (least, times) = match same.len() as u64 {
        1 => (BYTES_WORTH_A_SCHEMA, String::new()),
        times => (BYTES_WORTH_KEEPING, format!(" {} times", number(times))),
    };
    if inference.bytes < least || !std::ptr::eq(*same.last()?, inference) {
        return None;
    }
    let scan = operators(trace).find(|it| {
        it.node.source.as_ref() == Some(&inference.source) && it.node.origin.line == inference.line
    });
    let schema = &inference.schema;
    let fix = match schema.len() <= LONGEST_QUOTED_SCHEMA && !schema.contains(['`', '"']) {
        true => format!("Give the reader the schema. Spark's guess was `schema=\"{schema}\"`."),
        false => "Give the reader a `schema=`. To start from Spark's guess, print \
                  `df.schema.toDDL()` once."
            .to_string(),
    };
    Some(Finding {
        place: Place {
            line: inference.line.clone(),
            ..scan.map(Operator::place).unwrap_or_default()
        },
        title: "Files are read just to guess their types",
        evidence: format!(
            "Spark went through the {} of {}{times} to infer a schema. That is on top of what any \
             query reads.",
            size(inference.bytes),
            code(&inference.name),
        ),
        fix: fix + " Or keep the data as Parquet, which stores its schema.",
    })
}
