//! What a formatted plan says of each operator.

use std::collections::HashMap;
use std::fmt::Display;

use super::shown::Shown;
use super::{AggregateCall, Aggregation, Estimate, JoinMethod, Joining, Mode, Operator, Physical};
use crate::{Attribute, Expr, ExprKind, Range, Scan, list};

#[derive(Default)]
pub(super) struct Paragraph {
    /// In the tree, what stands before its number and what stands after.
    pub label: (String, String),
    pub heading: String,
    pub lines: Vec<String>,
    /// The `plan_id` of the exchange whose rows it takes.
    pub reused: Option<u64>,
}

/// `is_merged` is whether the next aggregate above only merges partial results.
pub(super) fn of(shown: &Shown, is_merged: bool) -> Paragraph {
    let mut paragraph = match &shown.node {
        Some(node) => of_operator(shown, node, is_merged),
        None => of_marker(shown),
    };
    if let Some(number) = shown.codegen {
        paragraph.heading += &format!(" [codegen id : {number}]");
    }
    paragraph
}

pub(super) fn scan_of(node: &Physical) -> Option<&dyn Scan> {
    match &node.operator {
        Operator::Scan(scan) => Some(&**scan),
        _ => None,
    }
}

impl Paragraph {
    fn new(name: &str, lines: impl IntoIterator<Item = String>) -> Self {
        Self {
            label: (name.to_string(), String::new()),
            heading: name.to_string(),
            lines: lines.into_iter().filter(|line| !line.is_empty()).collect(),
            reused: None,
        }
    }

    /// The expression that holds one of the operator's subqueries.
    pub fn spelling_of(&self, subquery: &Shown) -> String {
        let mut words = subquery.line.split([' ', ',']);
        let pruning = words
            .find(|word| word.starts_with("dynamicpruning#"))
            .and_then(|name| {
                let ending = format!(" IN {name})");
                let (before, _) = self
                    .lines
                    .iter()
                    .find_map(|line| line.split_once(&ending))?;
                Some(format!(
                    "{} IN {name}",
                    before.rsplit_once("dynamicpruningexpression(")?.1
                ))
            });
        pruning.unwrap_or_else(|| subquery.line.clone())
    }
}

fn of_operator(shown: &Shown, node: &Physical, is_merged: bool) -> Paragraph {
    let (output, input) = (field("Output", &node.output), inputs(shown));
    let lines = match &node.operator {
        Operator::Scan(scan) => {
            let mut paragraph =
                Paragraph::new(&scan.title(), [vec![output], scan.details()].concat());
            paragraph.label.1 = scan.remark().to_string();
            return paragraph;
        }
        Operator::Join(join) => return of_join(shown, join),
        Operator::OneRow => vec![output],
        Operator::Union => Vec::new(),
        Operator::Range { range, .. } => {
            vec![output, format!("Arguments: {}", describe_range(range))]
        }
        Operator::Project(outputs) => vec![field("Output", outputs), input],
        Operator::Filter(condition) => vec![input, format!("Condition : {condition}")],
        Operator::Aggregate(step) => [
            vec![input],
            aggregation_lines(step, &node.output, is_merged),
        ]
        .concat(),
        Operator::TakeOrdered {
            cut,
            order,
            outputs,
        } => {
            let offset = match cut.offset {
                0 => String::new(),
                offset => format!(", {offset}"),
            };
            let (order, outputs) = (list(order, ", "), list(outputs, ", "));
            vec![
                input,
                format!("Arguments: {}, [{order}], [{outputs}]{offset}", cut.end()),
            ]
        }
        _ if shown.children.is_empty() => {
            return Paragraph::new(&shown.name, [output, arguments(shown)]);
        }
        _ => return Paragraph::new(&shown.name, [input, arguments(shown)]),
    };
    Paragraph::new(
        &shown.name,
        lines.into_iter().map(|line| shown.naming_subqueries(line)),
    )
}

/// A query stage, a command, or another node that is no operator of ours.
fn of_marker(shown: &Shown) -> Paragraph {
    let (name, output) = (shown.name.as_str(), field("Output", &shown.output));
    let rest = rest_of_line(shown);
    let mut paragraph = match name {
        "ReusedExchange" => Paragraph::new(name, [output]),
        "AQEShuffleRead" | "WriteFiles" => Paragraph::new(name, [inputs(shown), arguments(shown)]),
        "Execute" => match rest.split_once(' ') {
            Some((command, rest)) => {
                let lines = ["Input: []".to_string(), format!("Arguments: {rest}")];
                Paragraph::new(&format!("Execute {command}"), lines)
            }
            None => Paragraph::new(&shown.line, [output]),
        },
        _ if name == "AdaptiveSparkPlan" || name.ends_with("QueryStage") => {
            Paragraph::new(name, [output, arguments(shown)])
        }
        _ => Paragraph::new(name, [arguments(shown)]),
    };
    let below = shown
        .children
        .first()
        .and_then(|child| scan_of(child.node.as_ref()?));
    let cached = below
        .filter(|_| name == "TableCacheQueryStage")
        .and_then(Scan::cached_size);
    if let Some((bytes, rows)) = shown.stage_size.or(cached) {
        let (bytes, rows) = (bytes.into(), Some(rows));
        paragraph.label.1 = format!(", {}", Estimate { bytes, rows });
    } else if name == "AQEShuffleRead" && !rest.is_empty() {
        paragraph.label.1 = format!(", {rest}");
    } else if name == "ReusedExchange" {
        let id = rest
            .rsplit_once("[plan_id=")
            .and_then(|(_, id)| id.strip_suffix(']'));
        paragraph.reused = id.and_then(|id| id.parse().ok());
    }
    paragraph
}

fn of_join(shown: &Shown, join: &Joining) -> Paragraph {
    let keys = ["Left keys", "Right keys"].into_iter().zip(&join.keys);
    let keys = keys.filter(|(_, keys)| !keys.is_empty());
    let condition = join
        .condition
        .as_ref()
        .map_or("None".to_string(), ToString::to_string);
    let lines = keys.map(|(side, keys)| field(side, keys)).chain([
        format!("Join type: {}", join.kind),
        format!("Join condition: {condition}"),
    ]);
    // The first word says whether it is skewed.
    let name = shown.line.split(' ').next().unwrap_or_default();
    let mut paragraph = Paragraph::new(name, lines.map(|line| shown.naming_subqueries(line)));
    paragraph.label.0 = match join.method {
        JoinMethod::SortMerge | JoinMethod::Cartesian => format!("{name} {}", join.kind),
        _ => format!("{name} {} Build{:?}", join.kind, join.build),
    };
    paragraph
}

fn aggregation_lines(step: &Aggregation, output: &[Attribute], is_merged: bool) -> Vec<String> {
    let results: Vec<_> = step.calls.iter().map(named_result).collect();
    // Around a `DISTINCT`, Spark lists the final columns at every step.
    let lists_buffers = !is_merged
        && step
            .calls
            .iter()
            .all(|call| call.mode == Mode::Partial && !is_distinct(call));
    let attributes = match lists_buffers {
        true => step
            .calls
            .iter()
            .flat_map(|call| call.buffer.clone())
            .collect(),
        false => results.clone(),
    };
    let renamed: HashMap<_, _> = results
        .iter()
        .map(|result| (result.id, Expr::column(result)))
        .collect();
    let given = match &step.results {
        Some(outputs) => outputs
            .iter()
            .map(|one| one.substitute(&renamed).unwrap_or(one.clone()))
            .collect(),
        None => Vec::from_iter(output.iter().map(Expr::column)),
    };
    vec![
        field("Keys", &step.keys),
        field("Functions", &step.calls),
        field("Aggregate Attributes", &attributes),
        field("Results", &given),
    ]
}

fn is_distinct(call: &AggregateCall) -> bool {
    matches!(call.call.kind(), ExprKind::Call(bound) if bound.distinct)
}

/// Spark names the column after the call as a plan prints it: `sum(id#1L)#7L`.
fn named_result(call: &AggregateCall) -> Attribute {
    let text = match call.call.as_call() {
        Some((name @ ("collect_list" | "collect_set"), [value, ..])) => format!("{name}({value})"),
        _ => call.call.to_string().replacen("(distinct ", "(", 1),
    };
    let bare = text
        .rsplit_once(" FILTER (")
        .map_or(&*text, |(bare, _)| bare);
    call.result.with(|result| result.name = bare.into())
}

fn describe_range(
    Range {
        start,
        end,
        step,
        partitions,
        ..
    }: &Range,
) -> String {
    let splits = partitions.map(|count| format!(", splits=Some({count})"));
    format!(
        "Range ({start}, {end}, step={step}{})",
        splits.unwrap_or_default()
    )
}

fn inputs(shown: &Shown) -> String {
    match shown.children.as_slice() {
        [only] => field("Input", &only.output),
        [left, right] => format!(
            "{}\n{}",
            field("Left output", &left.output),
            field("Right output", &right.output)
        ),
        _ => String::new(),
    }
}

/// Empty if it has none.
fn arguments(shown: &Shown) -> String {
    match rest_of_line(shown) {
        "" => String::new(),
        rest => format!("Arguments: {rest}"),
    }
}

fn rest_of_line(shown: &Shown) -> &str {
    let line = shown.line.lines().next().unwrap_or_default();
    line.split_once(&shown.name)
        .map_or("", |(_, rest)| rest.trim_start_matches([' ', ',']))
}

/// `Output [2]: [a#1, b#2]`.
fn field<T: Display>(name: &str, items: &[T]) -> String {
    match items.len() {
        0 => format!("{name}: []"),
        count => format!("{name} [{count}]: [{}]", list(items, ", ")),
    }
}
