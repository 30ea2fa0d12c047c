//! What a picture counts: a DataFrame has rows, and an RDD has elements.

use kindling_protocol::trace::{PlanNode, Query};

pub const ROW: &str = "row";
pub const ELEMENT: &str = "element";

/// Only a DataFrame's query is analyzed.
pub fn is_rdd_job(query: &Query) -> bool {
    query.plans.analyzed.is_empty() && query.nodes.last().is_some_and(is_rdd)
}

/// One query may have both kinds. `Scan ExistingRDD` is the operator that makes rows of elements.
pub fn noun(node: &PlanNode) -> &'static str {
    if is_rdd(node) { ELEMENT } else { ROW }
}

fn is_rdd(node: &PlanNode) -> bool {
    node.name.ends_with("RDD") && !node.name.contains(' ')
}
