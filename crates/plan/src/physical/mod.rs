//! Physical plans: the operators that run, and how their rows are partitioned.

mod adaptive;
mod aggregation;
mod apply;
mod buckets;
mod cost;
mod describe;
mod explain;
mod group_limit;
mod join;
mod join_choice;
mod join_keys;
mod limit;
mod partitioning;
mod planner;
mod python_aggregation;
mod scan;
mod statistics;
mod summary;
mod union;
mod window;

use std::sync::Arc;

use kindling_functions::Batch;
use kindling_protocol::Origin;

use crate::{Apply, Attribute, EvalPython, Expr, Generate, Plan, Range, Sample, Scan};

pub use adaptive::{Progress, StageSize};
pub use aggregation::{AggregateCall, Aggregation, Mode, Strategy};
pub use cost::{Estimate, estimate, with_costs};
pub use explain::Detail;
pub use group_limit::GroupLimit;
pub use join::{JoinMethod, Joining, Side};
pub use limit::Cut;
pub use partitioning::{Partitioning, partition_count};
pub use planner::plan;
pub use python_aggregation::PythonAggregation;
pub use window::{Edge, WindowCall, Windowing};

/// A whole query, ready to run.
#[derive(Debug, Clone)]
pub struct PhysicalPlan {
    pub root: Physical,
    /// Whether it runs under adaptive execution, which Spark uses only where rows may be shuffled.
    pub adaptive: bool,
    /// What it was planned from.
    pub logical: Plan,
    /// The plans of its scalar subqueries, as `explain` shows them.
    subqueries: Vec<(Expr, PhysicalPlan)>,
}

#[derive(Debug, Clone)]
pub struct Physical {
    pub operator: Operator,
    pub children: Vec<Physical>,
    pub output: Arc<[Attribute]>,
    pub partitioning: Partitioning,
    /// The sort keys that each partition's rows are known to follow.
    pub ordering: Vec<Expr>,
    pub origin: Origin,
    /// The logical node whose rows it gives, if it is the last operator planned for that node.
    link: Option<adaptive::Link>,
}

#[derive(Debug, Clone)]
pub enum Operator {
    Scan(Arc<dyn Scan>),
    LocalTableScan {
        rows: Batch,
        partitions: usize,
    },
    OneRow,
    Range {
        range: Range,
        partitions: usize,
    },
    /// Where Spark turns columns into rows. Our batches stay as they are.
    ColumnarToRow,
    Project(Vec<Expr>),
    Filter(Expr),
    Expand(Vec<Vec<Expr>>),
    Aggregate(Arc<Aggregation>),
    PythonAggregate(Arc<PythonAggregation>),
    /// Sorts each partition. It is `global` when the partitions below are ranges of the keys.
    Sort {
        order: Vec<Expr>,
        global: bool,
    },
    /// A shuffle into this node's partitioning.
    Exchange {
        cause: ShuffleCause,
        plan_id: u64,
    },
    /// Gives every task of a join all the rows, to be looked up by these keys.
    Broadcast {
        keys: Vec<Expr>,
        null_aware: bool,
        plan_id: u64,
    },
    Join(Arc<Joining>),
    Window(Arc<Windowing>),
    /// Drops the rows that a filter on their rank would, before the shuffle or after it.
    WindowGroupLimit {
        limit: Arc<GroupLimit>,
        is_final: bool,
    },
    Generate(Generate),
    EvalPython(EvalPython),
    EvalPythonTable(Generate),
    Apply(Arc<Apply>),
    Sample(Sample),
    /// A recursive query, each round of which is planned when it is reached. It may stop once it has
    /// `limit` rows.
    UnionLoop {
        plan: Plan,
        limit: Option<usize>,
    },
    LocalLimit(usize),
    GlobalLimit(Cut),
    /// A limit at the root, which reads no more partitions than it must.
    CollectLimit(Cut),
    /// The first rows in an order, found without sorting the rest.
    TakeOrdered {
        cut: Cut,
        order: Vec<Expr>,
        outputs: Vec<Expr>,
    },
    Union,
    Coalesce(usize),
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum ShuffleCause {
    /// The operator above needs its rows arranged so.
    EnsureRequirements,
    RepartitionByColumn,
    /// The learner gave a number of partitions, so adaptive execution leaves it alone.
    RepartitionByNumber,
}

impl Physical {
    /// Every operator, parents before their children.
    pub fn nodes(&self) -> impl Iterator<Item = &Physical> {
        self.nodes_down_to(|_| false)
    }

    /// The operators of the stage that ends in this one, and the exchanges that they read.
    pub fn stage_nodes(&self) -> impl Iterator<Item = &Physical> {
        self.nodes_down_to(|node| node.stage_id().is_some())
    }

    /// The id of a shuffle or a broadcast. Each of these ends a stage.
    pub fn stage_id(&self) -> Option<u64> {
        match self.operator {
            Operator::Exchange { plan_id, .. } | Operator::Broadcast { plan_id, .. } => {
                Some(plan_id)
            }
            _ => None,
        }
    }

    /// Whether this operator itself runs a Python function.
    pub fn calls_python(&self) -> bool {
        match &self.operator {
            Operator::EvalPython(_)
            | Operator::EvalPythonTable(_)
            | Operator::Apply(_)
            | Operator::PythonAggregate(_) => true,
            Operator::Window(windowing) => windowing.eval_type().is_some(),
            _ => false,
        }
    }

    pub fn is_exchange(&self) -> bool {
        matches!(self.operator, Operator::Exchange { .. })
    }

    pub fn is_broadcast(&self) -> bool {
        matches!(self.operator, Operator::Broadcast { .. })
    }

    fn nodes_down_to(&self, is_last: fn(&Physical) -> bool) -> impl Iterator<Item = &Physical> {
        let mut pending = vec![self];
        std::iter::from_fn(move || {
            let next = pending.pop()?;
            if !is_last(next) {
                pending.extend(next.children.iter().rev());
            }
            Some(next)
        })
    }

    fn leaf(operator: Operator, output: &[Attribute], origin: &Origin) -> Self {
        Self {
            operator,
            children: Vec::new(),
            output: output.into(),
            partitioning: Partitioning::Unknown,
            ordering: Vec::new(),
            origin: origin.clone(),
            link: None,
        }
    }

    /// An operator over this one that keeps its columns, partitioning and order.
    fn under(self, operator: Operator, origin: &Origin) -> Self {
        Self {
            operator,
            output: self.output.clone(),
            partitioning: self.partitioning.clone(),
            ordering: self.ordering.clone(),
            origin: origin.clone(),
            link: None,
            children: vec![self],
        }
    }

    /// Makes this node give `outputs`. What is known of its rows survives where its columns do.
    fn giving(mut self, outputs: &[Expr]) -> Self {
        self.output = outputs.iter().filter_map(Expr::to_attribute).collect();
        self.partitioning = self.partitioning.through(outputs);
        self.ordering = self
            .ordering
            .iter()
            .map_while(|key| partitioning::in_terms_of(key, outputs))
            .collect();
        self
    }

    /// Makes this node's rows come in `partitioning`, in no known order.
    fn arranged(self, partitioning: Partitioning) -> Self {
        Self {
            partitioning,
            ordering: Vec::new(),
            ..self
        }
    }
}
