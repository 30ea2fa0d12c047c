//! The gist of each operator in a line, for pictures. Unlike `explain`, it has no column ids.

use super::{Aggregation, Operator, Partitioning, Physical};
use crate::{Expr, ExprKind, list};

impl Physical {
    pub fn summary(&self) -> String {
        match &self.operator {
            Operator::Scan(scan) => scan.summary(),
            Operator::Range { range, .. } => format!("{} up to {}", range.start, range.end),
            Operator::Project(_) | Operator::LocalTableScan { .. } if self.output.is_empty() => {
                "no columns".to_string()
            }
            Operator::Project(_) | Operator::LocalTableScan { .. } => {
                list(self.output.iter().map(|column| &column.name), ", ")
            }
            Operator::Filter(condition) => {
                list(condition.conjuncts().iter().map(Expr::sql), " AND ")
            }
            Operator::Expand(projections) => format!("{} copies of each row", projections.len()),
            Operator::Aggregate(aggregation) => summarize_aggregation(aggregation),
            Operator::Sort { order, .. } => format!("by {}", sort_keys(order)),
            Operator::Exchange { .. } => match &self.partitioning {
                Partitioning::Hash { keys, partitions } => {
                    format!(
                        "hash of {} into {partitions}",
                        list(keys.iter().map(Expr::sql), ", ")
                    )
                }
                Partitioning::Range { order, .. } => format!("ranges of {}", sort_keys(order)),
                Partitioning::RoundRobin(partitions) => format!("round robin into {partitions}"),
                Partitioning::Single | Partitioning::Unknown => "into one partition".to_string(),
            },
            Operator::LocalLimit(count) => format!("first {count} of each partition"),
            Operator::GlobalLimit(count) | Operator::CollectLimit(count) => {
                format!("first {count}")
            }
            Operator::TakeOrdered { limit, order, .. } => {
                format!("first {limit} by {}", sort_keys(order))
            }
            Operator::Coalesce(partitions) => format!("into at most {partitions}"),
            Operator::OneRow | Operator::ColumnarToRow | Operator::Union => String::new(),
        }
    }
}

fn summarize_aggregation(aggregation: &Aggregation) -> String {
    let calls = list(
        aggregation
            .calls
            .iter()
            .map(|call| format!("{}{}", call.prefix(), call.call.sql())),
        ", ",
    );
    let keys = list(
        aggregation.keys.iter().map(|key| key.unaliased().sql()),
        ", ",
    );
    match (calls.is_empty(), keys.is_empty()) {
        (_, true) => calls,
        (true, _) => format!("distinct {keys}"),
        _ => format!("{calls} by {keys}"),
    }
}

fn sort_keys(order: &[Expr]) -> String {
    let describe = |key: &Expr| match (key.kind(), key.children()) {
        (ExprKind::Sort(order), [value]) if order.descending => {
            format!("{} descending", value.sql())
        }
        (_, [value]) => value.sql(),
        _ => key.sql(),
    };
    list(order.iter().map(describe), ", ")
}
