//! The gist of each operator in a line, for pictures. Unlike `explain`, it has no column ids.

use super::{Aggregation, Cut, Joining, Operator, Partitioning, Physical, Windowing};
use crate::{Apply, Expr, ExprKind, JoinKind, list};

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
            Operator::PythonAggregate(aggregation) => by_keys(
                list(aggregation.calls.iter().map(Expr::sql), ", "),
                &aggregation.keys,
            ),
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
                Partitioning::ById { partitions, .. } => format!("by number into {partitions}"),
                _ => "into one partition".to_string(),
            },
            Operator::LocalLimit(count) => format!("first {count} of each partition"),
            Operator::GlobalLimit(cut) | Operator::CollectLimit(cut) => summarize_cut(*cut),
            Operator::TakeOrdered { cut, order, .. } => {
                format!("{} by {}", summarize_cut(*cut), sort_keys(order))
            }
            Operator::Broadcast { .. } => "a copy for every task".to_string(),
            Operator::Join(join) => summarize_join(join),
            Operator::Window(windowing) => summarize_window(windowing),
            Operator::WindowGroupLimit { limit, .. } => {
                format!("{} up to {}", limit.rank.sql(), limit.limit)
            }
            Operator::Generate(generate) | Operator::EvalPythonTable(generate) => {
                generate.generator.sql()
            }
            Operator::EvalPython(eval) => list(eval.calls.iter().map(Expr::sql), ", "),
            Operator::Sample(sample) => format!(
                "about {:.3} of the rows{}",
                sample.upper - sample.lower,
                if sample.with_replacement {
                    ", with replacement"
                } else {
                    ""
                }
            ),
            Operator::Apply(apply) => summarize_apply(apply),
            Operator::EmptyRelation { .. } => "no rows were left".to_string(),
            Operator::UnionLoop { .. } => "the rows of every round".to_string(),
            Operator::Coalesce(partitions) => format!("into at most {partitions}"),
            Operator::OneRow | Operator::ColumnarToRow | Operator::Union => String::new(),
        }
    }
}

fn summarize_apply(apply: &Apply) -> String {
    let portion = match apply.inputs.first().map(|input| input.keys.as_slice()) {
        _ if !apply.is_grouped() => "each partition".to_string(),
        None | Some([]) => "all the rows".to_string(),
        Some(keys) => format!("each group by {}", list(keys.iter().map(Expr::sql), ", ")),
    };
    format!("{} on {portion}", apply.function.name)
}

fn summarize_cut(Cut { offset, limit }: Cut) -> String {
    match (offset, limit) {
        (_, None) => format!("all but the first {offset}"),
        (0, Some(limit)) => format!("first {limit}"),
        (_, Some(limit)) => format!("rows {} to {limit}", offset.saturating_add(1)),
    }
}

fn summarize_join(join: &Joining) -> String {
    let kind = match join.kind {
        JoinKind::Inner => "inner",
        JoinKind::Cross => "cross",
        JoinKind::LeftOuter | JoinKind::LeftSingle => "left",
        JoinKind::RightOuter => "right",
        JoinKind::FullOuter => "full",
        JoinKind::LeftSemi => "semi",
        JoinKind::LeftAnti => "anti",
        JoinKind::Existence(_) => "existence",
    };
    let pairs = join.keys[0].iter().zip(&join.keys[1]);
    let equalities = pairs.map(|(left, right)| format!("{} = {}", left.sql(), right.sql()));
    let parts: Vec<_> = equalities
        .chain(join.condition.iter().map(Expr::sql))
        .collect();
    match parts.is_empty() {
        true => format!("{kind}, every pair of rows"),
        false => format!("{kind}, on {}", list(parts, " AND ")),
    }
}

fn summarize_window(
    Windowing {
        calls,
        partition,
        order,
    }: &Windowing,
) -> String {
    let mut summary = list(calls.iter().map(|call| call.function.sql()), ", ");
    if !partition.is_empty() {
        summary += &format!(" within {}", list(partition.iter().map(Expr::sql), ", "));
    }
    if !order.is_empty() {
        summary += &format!(" by {}", sort_keys(order));
    }
    summary
}

fn summarize_aggregation(aggregation: &Aggregation) -> String {
    let calls = list(
        aggregation
            .calls
            .iter()
            .map(|call| format!("{}{}", call.prefix(), call.call.sql())),
        ", ",
    );
    by_keys(calls, &aggregation.keys)
}

fn by_keys(calls: String, keys: &[Expr]) -> String {
    let keys = list(keys.iter().map(|key| key.unaliased().sql()), ", ");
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
