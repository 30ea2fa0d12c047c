//! The runs of operators that Spark compiles into one function, which `explain` marks with `*(1)`.

use std::collections::HashMap;

use kindling_protocol::DataType;

use super::{Aggregation, JoinMethod, Operator, Partitioning, Physical, Strategy};
use crate::settings::OperatorSettings;
use crate::{Contents, Expr, JoinKind};

/// `spark.sql.codegen.wholeStage.union.maxChildren`.
const MOST_FUSED_INPUTS: usize = 64;

/// The functions that Spark can only interpret. An operator that calls one is not compiled.
const INTERPRETED: &[&str] = &[
    "approx_count_distinct",
    "array_sort",
    "from_json",
    "map_filter",
    "map_zip_with",
    "pivotfirst",
    "replicaterows",
    "transform_keys",
    "transform_values",
    "zip_with",
];

pub(super) struct Fusion {
    settings: OperatorSettings,
    /// Adaptive execution compiles each stage by itself, and sees nothing of the others.
    crosses_stages: bool,
    numbers: HashMap<*const Physical, usize>,
}

impl Fusion {
    pub fn new(settings: OperatorSettings) -> Self {
        Self {
            settings,
            crosses_stages: false,
            numbers: HashMap::new(),
        }
    }

    /// Numbers the runs of a whole plan, from the leaves up.
    pub fn number_plan(&mut self, root: &Physical) {
        self.crosses_stages = true;
        self.number(root, &mut 0);
    }

    /// Numbers the runs of one stage, after `before` others. Gives how many there are by then.
    pub fn number_stage(&mut self, top: &Physical, mut before: usize) -> usize {
        self.number(top, &mut before);
        before
    }

    pub fn number_of(&self, node: &Physical) -> Option<usize> {
        self.numbers.get(&std::ptr::from_ref(node)).copied()
    }

    fn number(&mut self, top: &Physical, count: &mut usize) {
        if !self.settings.fuses || (top.stage_id().is_some() && !self.crosses_stages) {
            return;
        }
        // Rows that are at hand are not worth a function of their own.
        let is_local = matches!(
            top.operator,
            Operator::LocalTableScan { .. } | Operator::EmptyRelation { .. }
        );
        let (run, inputs) = match !is_local && self.is_fused(top) {
            true => self.run_from(top),
            false => (Vec::new(), top.children.iter().collect()),
        };
        for input in inputs {
            self.number(input, count);
        }
        *count += usize::from(!run.is_empty());
        let numbered = run
            .into_iter()
            .map(|node| (std::ptr::from_ref(node), *count));
        self.numbers.extend(numbered);
    }

    /// The operators that would be compiled with `top`, and those that feed them.
    fn run_from<'a>(&self, top: &'a Physical) -> (Vec<&'a Physical>, Vec<&'a Physical>) {
        let (mut run, mut inputs, mut pending) = (Vec::new(), Vec::new(), vec![(top, true)]);
        while let Some((node, joins_run)) = pending.pop() {
            if !joins_run {
                inputs.push(node);
                continue;
            }
            run.push(node);
            // A shuffled join pulls rows from its inputs, so each is compiled by itself.
            let children = node.children.iter().rev();
            pending.extend(children.map(|it| (it, !is_shuffled_join(node) && self.is_fused(it))));
        }
        (run, inputs)
    }

    fn is_fused(&self, node: &Physical) -> bool {
        match node.operator {
            Operator::Union => self.may_fuse(node) && self.is_plain_union(node),
            _ => self.may_fuse(node),
        }
    }

    fn may_fuse(&self, node: &Physical) -> bool {
        let is_narrow = |node: &Physical| {
            let fields = node.output.iter().map(|column| fields(&column.data_type));
            fields.sum::<usize>() <= self.settings.most_fused_fields
        };
        let is_interpreted = |expr: &Expr| {
            expr.as_call()
                .is_some_and(|(name, _)| INTERPRETED.contains(&name))
        };
        has_code(node)
            && is_narrow(node)
            && node.children.iter().all(is_narrow)
            && !(node.expressions().iter().flat_map(Expr::nodes)).any(is_interpreted)
    }

    /// Each input must read one stream of rows, and not care which partition that is.
    fn is_plain_union(&self, union: &Physical) -> bool {
        let is_awkward = |node: &Physical| {
            matches!(node.operator, Operator::Union)
                || is_shuffled_join(node)
                || (node.expressions().iter()).any(|expr| expr.contains(Contents::RANDOM))
        };
        let has_awkward = |input: &Physical| match self.crosses_stages {
            true => input.nodes().any(is_awkward),
            false => input.stage_nodes().any(is_awkward),
        };
        self.settings.fuses_unions
            && !union.children.iter().all(Physical::is_columnar)
            && union.partitioning == Partitioning::Unknown
            && union.children.len() <= MOST_FUSED_INPUTS
            && !union.children.iter().any(has_awkward)
    }
}

fn has_code(node: &Physical) -> bool {
    match &node.operator {
        Operator::Scan(scan) => scan.is_fused(),
        Operator::Aggregate(step) => has_compiled_buffers(step),
        Operator::Join(join) => match (join.method, &join.kind) {
            (JoinMethod::Cartesian, _) | (_, JoinKind::LeftSingle) => false,
            (JoinMethod::BroadcastNestedLoop, JoinKind::Existence(_)) => false,
            (JoinMethod::BroadcastNestedLoop, kind) => !join.build.is_tracked_by(kind),
            _ => true,
        },
        Operator::OneRow
        | Operator::LocalTableScan { .. }
        | Operator::EmptyRelation { .. }
        | Operator::Generate(_)
        | Operator::Sample(_)
        | Operator::Range { .. }
        | Operator::ColumnarToRow
        | Operator::Project(_)
        | Operator::Filter(_)
        | Operator::Expand(_)
        | Operator::Sort { .. }
        | Operator::Union
        | Operator::LocalLimit(_)
        | Operator::GlobalLimit(_) => true,
        _ => false,
    }
}

fn has_compiled_buffers(step: &Aggregation) -> bool {
    Strategy::best_for(&step.calls).is_ok_and(|best| best == Strategy::Hash)
}

fn is_shuffled_join(node: &Physical) -> bool {
    matches!(&node.operator, Operator::Join(join) if join.method.is_shuffled())
}

/// How many plain values a type is made of.
fn fields(data_type: &DataType) -> usize {
    match data_type {
        DataType::Struct(schema) => schema.iter().map(|field| fields(&field.data_type)).sum(),
        DataType::Array { element, .. } => fields(element),
        DataType::Map { key, value, .. } => fields(key) + fields(value),
        _ => 1,
    }
}
