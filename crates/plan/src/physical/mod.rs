//! Physical plans: the operators that run, and how their rows are partitioned.

mod adaptive;
mod aggregation;
mod apply;
mod buckets;
mod cost;
mod describe;
mod explain;
mod expressions;
mod formatted;
mod fusion;
mod group_limit;
mod join;
mod join_choice;
mod join_keys;
mod join_layout;
mod limit;
mod ordering;
mod paragraphs;
mod partitioning;
mod planner;
mod printed;
mod progress;
mod python_aggregation;
mod reoptimize;
mod repartition;
mod reuse;
mod scan;
mod settled;
mod shown;
mod statistics;
mod subqueries;
mod summary;
mod union;
mod window;

use std::sync::{Arc, Mutex};

use kindling_functions::Batch;
use kindling_protocol::Origin;

use crate::settings::OperatorSettings;
use crate::{Apply, Attribute, EvalPython, Expr, Generate, Plan, Range, Sample, Scan, Settings};

pub use crate::GroupLimit;
pub use adaptive::Adapting;
pub use aggregation::{AggregateCall, Aggregation, Mode, Strategy};
pub use cost::{Estimate, estimate, with_costs};
pub use explain::Detail;
pub use join::{JoinMethod, Joining, Side, Switch};
pub use limit::Cut;
pub use partitioning::{Partitioning, partition_count};
pub use planner::plan;
pub use printed::Printed;
pub use progress::{Progress, ReadManner, StageSize};
pub use python_aggregation::PythonAggregation;
pub use statistics::row_size;
pub use subqueries::{PlannedSubquery, Purpose};
pub use window::{Edge, WindowCall, Windowing};

/// A whole query, ready to run. It remembers its last run, as Spark's plans do.
#[derive(Debug, Clone)]
pub struct PhysicalPlan {
    /// As it was first planned.
    pub root: Physical,
    /// Whether it runs under adaptive execution, which Spark uses only where rows may be shuffled.
    pub adaptive: bool,
    /// What it was planned from.
    pub logical: Plan,
    /// Whether adaptive execution leaves the partitions of its last stage as they were planned.
    pub keeps_final_partitions: bool,
    /// The settings to adapt it under, if not those of the action. A cached plan has its own.
    pub own_settings: Option<Arc<Settings>>,
    id: u64,
    operators: OperatorSettings,
    start: Progress,
    last_run: Arc<Mutex<Option<Progress>>>,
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
    logical: Option<Plan>,
    /// Of a scan: the conditions that hold subqueries, and so have no value until the query runs.
    pub late_filters: Vec<Expr>,
    /// Lists of values that a join has made equal. Rows sorted by one are sorted by the others.
    equal_keys: Vec<Vec<Expr>>,
    /// The repartition above it that was left out, since its rows are partitioned so already.
    spared: Option<ShuffleCause>,
}

#[derive(Debug, Clone)]
pub enum Operator {
    Scan(Arc<dyn Scan>),
    LocalTableScan {
        rows: Batch,
        partitions: usize,
    },
    /// What adaptive execution leaves of a part of the plan that turns out to have no rows.
    EmptyRelation {
        /// That part, as text.
        dropped: String,
        plan_id: u64,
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
    /// For `REBALANCE`, whose partitions adaptive execution may split as well as merge.
    RebalanceEvenly,
    RebalanceByColumn,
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

    /// The same, but adaptive execution also fills a cache in a stage of its own.
    pub fn query_stage_id(&self) -> Option<u64> {
        match &self.operator {
            // Counted down from the top, an address meets no exchange's id.
            Operator::Scan(scan) if scan.cached_plan().is_some() => {
                Some(u64::MAX - Arc::as_ptr(scan).addr() as u64)
            }
            _ => self.stage_id(),
        }
    }

    pub fn shuffle_cause(&self) -> Option<ShuffleCause> {
        match self.operator {
            Operator::Exchange { cause, .. } => Some(cause),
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
            logical: None,
            late_filters: Vec::new(),
            equal_keys: Vec::new(),
            spared: None,
        }
    }

    fn is_columnar(&self) -> bool {
        match &self.operator {
            Operator::Scan(scan) => scan.is_columnar(),
            Operator::Union => self.children.iter().all(Self::is_columnar),
            _ => false,
        }
    }

    /// The same rows, for an operator that can take them by column.
    fn unconverted(mut self) -> Self {
        match self
            .children
            .pop_if(|_| matches!(self.operator, Operator::ColumnarToRow))
        {
            Some(columns) => Self {
                logical: self.logical,
                ..columns
            },
            None => self,
        }
    }

    /// A copy with no children.
    fn alone(&self) -> Self {
        Self {
            output: self.output.clone(),
            partitioning: self.partitioning.clone(),
            late_filters: self.late_filters.clone(),
            ..Self::leaf(self.operator.clone(), &[], &self.origin)
        }
    }

    /// A copy whose children have none.
    pub fn shallow(&self) -> Self {
        Self {
            children: self.children.iter().map(Self::alone).collect(),
            ..self.alone()
        }
    }

    /// An operator over this one that keeps its columns, partitioning and order.
    fn under(self, operator: Operator, origin: &Origin) -> Self {
        Self {
            output: self.output.clone(),
            partitioning: self.partitioning.clone(),
            ordering: self.ordering.clone(),
            equal_keys: self.equal_keys.clone(),
            children: vec![self],
            ..Self::leaf(operator, &[], origin)
        }
    }

    /// Makes this node give `outputs`. What is known of its rows survives where its columns do.
    fn giving(mut self, outputs: &[Expr]) -> Self {
        self.output = outputs.iter().filter_map(Expr::to_attribute).collect();
        self.partitioning = self.partitioning.through(outputs);
        self.order_through(outputs);
        self
    }

    /// Makes this node's rows come in `partitioning`, in no known order.
    fn arranged(self, partitioning: Partitioning) -> Self {
        Self {
            partitioning,
            ordering: Vec::new(),
            equal_keys: Vec::new(),
            ..self
        }
    }
}
