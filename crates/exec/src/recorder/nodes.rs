//! An operator, as the trace describes it.

use kindling_plan::Expr;
use kindling_plan::physical::{Detail, Operator, Partitioning, Physical};
use kindling_protocol::SourceLine;
use kindling_protocol::trace::PlanNode;

/// A node keeps this many of its lines, and looks at this many parts of each expression.
const MAX_LINES: usize = 100;
const MAX_PARTS: usize = 1000;

pub(crate) fn describe(node: &Physical, children: Vec<usize>) -> PlanNode {
    let (source, metrics) = match &node.operator {
        Operator::Scan(scan) => (scan.source(), scan.metrics()),
        _ => (None, Vec::new()),
    };
    PlanNode {
        name: node.name(),
        summary: node.summary(),
        description: node
            .describe(Detail::Simple)
            .split("\n   +- ")
            .take(1)
            .collect(),
        children,
        origin: node.origin.clone(),
        lines: lines(node),
        source,
        metrics,
        ..PlanNode::default()
    }
}

fn lines(node: &Physical) -> Vec<SourceLine> {
    let parts = expressions(node)
        .into_iter()
        .flat_map(|expr| expr.nodes().take(MAX_PARTS));
    // A column that is only passed on was computed, if at all, by an operator below.
    let origins = parts
        .filter(|part| part.as_column().is_none())
        .map(Expr::origin);
    let mut lines: Vec<_> = (origins.chain([&node.origin]))
        .filter_map(|origin| origin.line.as_ref())
        .collect();
    lines.sort_unstable_by(|a, b| (&a.file, a.line).cmp(&(&b.file, b.line)));
    lines.dedup();
    lines.into_iter().take(MAX_LINES).cloned().collect()
}

fn expressions(node: &Physical) -> Vec<&Expr> {
    match (&node.operator, &node.partitioning) {
        (Operator::Project(exprs) | Operator::Sort { order: exprs, .. }, _)
        | (
            Operator::Exchange { .. },
            Partitioning::Hash { keys: exprs, .. } | Partitioning::Range { order: exprs, .. },
        ) => exprs.iter().collect(),
        (Operator::Filter(condition), _) => vec![condition],
        (Operator::Expand(projections), _) => projections.iter().flatten().collect(),
        (Operator::Aggregate(step), _) => (step.keys.iter())
            .chain(step.calls.iter().map(|call| &call.call))
            .chain(step.results.iter().flatten())
            .collect(),
        (Operator::PythonAggregate(step), _) => {
            (step.keys.iter().chain(&step.calls).chain(&step.results)).collect()
        }
        (Operator::Join(join), _) => join.keys.iter().flatten().chain(&join.condition).collect(),
        (Operator::Window(window), _) => window.calls.iter().map(|call| &call.output).collect(),
        (Operator::Generate(generate) | Operator::EvalPythonTable(generate), _) => {
            vec![&generate.generator]
        }
        (Operator::EvalPython(eval), _) => eval.calls.iter().collect(),
        (Operator::TakeOrdered { order, outputs, .. }, _) => order.iter().chain(outputs).collect(),
        _ => Vec::new(),
    }
}
