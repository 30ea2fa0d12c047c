//! Physical plans as `explain` prints them.

use std::collections::HashMap;

use super::{
    AggregateCall, Aggregation, Mode, Operator, Physical, PhysicalPlan, ShuffleCause, Strategy,
};
use crate::logical::matrix;
use crate::{Range, list, tree_text};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Detail {
    Simple,
    /// As in `explain(True)`, where aggregates list their output.
    Verbose,
}

impl PhysicalPlan {
    /// The plan before it runs.
    ///
    /// Adaptive execution settles conversions and generated code only as each stage starts, so an
    /// adaptive plan shows neither `ColumnarToRow` nor `*(1)`.
    pub fn explain(&self, detail: Detail) -> String {
        let mut fused = FusedStages::default();
        if !self.adaptive {
            fused.number(&self.root, None);
        }
        let top = if self.adaptive {
            None
        } else {
            Some(&self.root)
        };
        tree_text::draw(top, |node| {
            let Some(node) = node else {
                return (
                    "AdaptiveSparkPlan isFinalPlan=false".to_string(),
                    vec![Some(self.shown(&self.root))],
                );
            };
            let children = node.children.iter().map(|child| Some(self.shown(child)));
            (
                format!("{}{}", fused.mark(node), node.describe(detail)),
                children.collect(),
            )
        })
    }

    fn shown<'a>(&self, node: &'a Physical) -> &'a Physical {
        match (&node.operator, node.children.as_slice()) {
            (Operator::ColumnarToRow, [scan]) if self.adaptive => scan,
            _ => node,
        }
    }
}

/// The runs of operators that Spark compiles into one function, numbered from the leaves up.
#[derive(Default)]
struct FusedStages {
    /// For each fused node, the topmost node of its run.
    tops: HashMap<*const Physical, *const Physical>,
    numbers: HashMap<*const Physical, usize>,
}

impl FusedStages {
    fn number(&mut self, node: &Physical, top: Option<&Physical>) {
        let own_top = is_fused(node).then(|| top.unwrap_or(node));
        for child in &node.children {
            self.number(child, own_top);
        }
        if let Some(own_top) = own_top {
            self.tops.insert(node, own_top);
            if top.is_none() {
                self.numbers.insert(node, self.numbers.len() + 1);
            }
        }
    }

    fn mark(&self, node: &Physical) -> String {
        let number = self
            .tops
            .get(&std::ptr::from_ref(node))
            .and_then(|top| self.numbers.get(top));
        number
            .map(|number| format!("*({number}) "))
            .unwrap_or_default()
    }
}

fn is_fused(node: &Physical) -> bool {
    match &node.operator {
        Operator::Scan(scan) => scan.is_fused(),
        Operator::Aggregate(aggregation) => aggregation.strategy == Strategy::Hash,
        Operator::OneRow
        | Operator::Range { .. }
        | Operator::ColumnarToRow
        | Operator::Project(_)
        | Operator::Filter(_)
        | Operator::Expand(_)
        | Operator::Sort { .. }
        | Operator::LocalLimit(_)
        | Operator::GlobalLimit(_) => true,
        _ => false,
    }
}

impl Physical {
    /// Spark's name for the operator.
    pub fn name(&self) -> String {
        match &self.operator {
            Operator::Scan(scan) => return scan.name(),
            Operator::LocalTableScan { .. } => "LocalTableScan",
            Operator::OneRow => "Scan OneRowRelation",
            Operator::Range { .. } => "Range",
            Operator::ColumnarToRow => "ColumnarToRow",
            Operator::Project(_) => "Project",
            Operator::Filter(_) => "Filter",
            Operator::Expand(_) => "Expand",
            Operator::Aggregate(aggregation) => match aggregation.strategy {
                Strategy::Hash => "HashAggregate",
                Strategy::ObjectHash => "ObjectHashAggregate",
                Strategy::Sort => "SortAggregate",
            },
            Operator::Sort { .. } => "Sort",
            Operator::Exchange { .. } => "Exchange",
            Operator::LocalLimit(_) => "LocalLimit",
            Operator::GlobalLimit(_) => "GlobalLimit",
            Operator::CollectLimit(_) => "CollectLimit",
            Operator::TakeOrdered { .. } => "TakeOrderedAndProject",
            Operator::Union => "Union",
            Operator::Coalesce(_) => "Coalesce",
        }
        .to_string()
    }

    /// The operator's line.
    pub fn describe(&self, detail: Detail) -> String {
        let output = || list(&*self.output, ", ");
        let arguments = match &self.operator {
            Operator::Scan(scan) => return scan.describe(),
            Operator::LocalTableScan { rows, .. } => format!(
                " {}[{}]",
                if rows.rows == 0 { "<empty>, " } else { "" },
                output()
            ),
            Operator::OneRow => "[]".to_string(),
            Operator::Range {
                range: Range {
                    start, end, step, ..
                },
                partitions,
            } => {
                format!(" ({start}, {end}, step={step}, splits={partitions})")
            }
            Operator::Project(outputs) if outputs.is_empty() => String::new(),
            Operator::ColumnarToRow | Operator::Union => String::new(),
            Operator::Project(outputs) => format!(" [{}]", list(outputs, ", ")),
            Operator::Filter(condition) => format!(" {condition}"),
            Operator::Expand(projections) => format!(" {}, [{}]", matrix(projections), output()),
            Operator::Aggregate(aggregation) => match detail {
                Detail::Simple => format!("({})", describe_aggregation(aggregation)),
                Detail::Verbose => format!(
                    "({}, output=[{}])",
                    describe_aggregation(aggregation),
                    output()
                ),
            },
            Operator::Sort { order, global } => format!(" [{}], {global}, 0", list(order, ", ")),
            Operator::Exchange { cause, plan_id } => {
                let cause = match cause {
                    ShuffleCause::EnsureRequirements => "ENSURE_REQUIREMENTS",
                    ShuffleCause::RepartitionByColumn => "REPARTITION_BY_COL",
                    ShuffleCause::RepartitionByNumber => "REPARTITION_BY_NUM",
                };
                format!(" {}, {cause}, [plan_id={plan_id}]", self.partitioning)
            }
            Operator::LocalLimit(count)
            | Operator::CollectLimit(count)
            | Operator::Coalesce(count) => format!(" {count}"),
            Operator::GlobalLimit(count) => format!(" {count}, 0"),
            Operator::TakeOrdered { limit, order, .. } => {
                format!(
                    "(limit={limit}, orderBy=[{}], output=[{}])",
                    list(order, ","),
                    list(&*self.output, ",")
                )
            }
        };
        self.name() + &arguments
    }
}

fn describe_aggregation(aggregation: &Aggregation) -> String {
    let label = if aggregation.strategy == Strategy::Sort {
        "key"
    } else {
        "keys"
    };
    let calls = aggregation.calls.iter().map(|call| match call.mode {
        // The filter has done its work by the time partial results are merged.
        Mode::Merge | Mode::Final if call.filter.is_some() => {
            let text = call.call.to_string();
            format!(
                "{}{}",
                call.prefix(),
                text.rsplit_once(" FILTER (")
                    .map_or(&*text, |(bare, _)| bare)
            )
        }
        _ => format!("{}{}", call.prefix(), call.call),
    });
    format!(
        "{label}=[{}], functions=[{}]",
        list(&aggregation.keys, ", "),
        list(calls, ", ")
    )
}

impl AggregateCall {
    pub(super) fn prefix(&self) -> &'static str {
        match self.mode {
            Mode::Partial => "partial_",
            Mode::Merge => "merge_",
            Mode::Final | Mode::Complete => "",
        }
    }
}
