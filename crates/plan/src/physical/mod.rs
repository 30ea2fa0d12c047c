//! Physical plans: the operators that run, and how their rows are partitioned.

mod aggregation;
mod explain;
mod partitioning;
mod planner;
mod summary;

use std::sync::Arc;

use kindling_functions::Batch;
use kindling_protocol::Origin;

use crate::{Attribute, Expr, Range, Scan};

pub use aggregation::{AggregateCall, Aggregation, Mode, Strategy};
pub use explain::Detail;
pub use partitioning::{Partitioning, partition_count};
pub use planner::plan;

/// A whole query, ready to run.
#[derive(Debug)]
pub struct PhysicalPlan {
    pub root: Physical,
    /// Whether it runs under adaptive execution, which Spark uses only where rows may be shuffled.
    pub adaptive: bool,
}

#[derive(Debug)]
pub struct Physical {
    pub operator: Operator,
    pub children: Vec<Physical>,
    pub output: Arc<[Attribute]>,
    pub partitioning: Partitioning,
    /// The sort keys that each partition's rows are known to follow.
    pub ordering: Vec<Expr>,
    pub origin: Origin,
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
    LocalLimit(usize),
    GlobalLimit(usize),
    /// A limit at the root, which reads no more partitions than it must.
    CollectLimit(usize),
    /// The first rows in an order, found without sorting the rest.
    TakeOrdered {
        limit: usize,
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
    fn leaf(operator: Operator, output: &[Attribute], origin: &Origin) -> Self {
        Self {
            operator,
            children: Vec::new(),
            output: output.into(),
            partitioning: Partitioning::Unknown,
            ordering: Vec::new(),
            origin: origin.clone(),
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
