//! How rows are spread over partitions, and the shuffles and sorts that make them fit an operator.

use std::fmt;
use std::sync::atomic::{AtomicU64, Ordering};

use kindling_protocol::{Error, Exception, Origin, Result};

use super::{Operator, Physical, ShuffleCause};
use crate::{Expr, ExprKind, Settings, SortOrder, list};

/// Every partition has a place in each map task's output, so their number is bounded.
const MAX_PARTITIONS: i64 = 100_000;

#[derive(Debug, Clone, PartialEq)]
pub enum Partitioning {
    Unknown,
    Single,
    RoundRobin(usize),
    /// By Murmur3 of the keys.
    Hash {
        keys: Vec<Expr>,
        partitions: usize,
    },
    /// Each partition holds one range of the sort keys, and the ranges are in order.
    Range {
        order: Vec<Expr>,
        partitions: usize,
    },
    /// The key is the number of the row's partition.
    ById {
        key: Expr,
        partitions: usize,
    },
    /// Each of these is true: after an inner join, the rows are hashed by the keys of either side.
    AnyOf(Vec<Partitioning>),
}

/// What an operator needs of its input.
pub(super) enum Distribution<'a> {
    /// Rows with equal keys are in the same partition. With no keys, that is all rows.
    Clustered(&'a [Expr]),
    /// The partitions are in this order.
    Ordered(&'a [Expr]),
}

/// Checks a number of partitions that the learner gave.
pub fn partition_count(given: i64) -> Result<usize> {
    match given {
        ..=0 => Err(Error::plain(
            Exception::IllegalArgumentException,
            format!("The number of partitions must be at least 1, not {given}."),
        )),
        1..=MAX_PARTITIONS => Ok(given as usize),
        _ => Err(Error::unsupported(format!(
            "more than {MAX_PARTITIONS} partitions"
        ))),
    }
}

/// Each of `keys` as a sort key.
pub(super) fn ascending(keys: &[Expr]) -> Vec<Expr> {
    let sort = |key: &Expr| key.unaliased().wrap(ExprKind::Sort(SortOrder::ASCENDING));
    keys.iter().map(sort).collect()
}

pub(super) fn next_plan_id() -> u64 {
    static NEXT: AtomicU64 = AtomicU64::new(0);
    NEXT.fetch_add(1, Ordering::Relaxed)
}

impl Partitioning {
    pub(super) fn any_of(known: impl Iterator<Item = Self>) -> Self {
        let mut different = Vec::new();
        for one in known {
            if one != Self::Unknown && !different.contains(&one) {
                different.push(one);
            }
        }
        match different.as_slice() {
            [] => Self::Unknown,
            [only] => only.clone(),
            _ => Self::AnyOf(different),
        }
    }

    /// How many partitions a shuffle into it has.
    pub fn count(&self) -> usize {
        match self {
            Self::Hash { partitions, .. }
            | Self::Range { partitions, .. }
            | Self::ById { partitions, .. }
            | Self::RoundRobin(partitions) => *partitions,
            Self::Single | Self::Unknown | Self::AnyOf(_) => 1,
        }
    }

    pub(super) fn alternatives(&self) -> &[Self] {
        match self {
            Self::AnyOf(known) => known,
            only => std::slice::from_ref(only),
        }
    }

    /// The number of partitions, if the rows are hashed by just these keys, in this order.
    pub(super) fn count_if_hashed_by(&self, wanted: &[Expr]) -> Option<usize> {
        self.alternatives().iter().find_map(|known| match known {
            Self::Hash { keys, partitions } if keys == wanted => Some(*partitions),
            _ => None,
        })
    }

    pub(super) fn clusters(&self, keys: &[Expr]) -> bool {
        self.satisfies(&Distribution::Clustered(keys))
    }

    fn satisfies(&self, required: &Distribution) -> bool {
        match (self, required) {
            (Self::Single, _) => true,
            (Self::AnyOf(known), _) => known.iter().any(|one| one.satisfies(required)),
            (Self::Hash { keys, .. }, Distribution::Clustered(wanted)) => {
                keys.iter().all(|key| wanted.contains(key))
            }
            (Self::Range { order, .. }, Distribution::Clustered(wanted)) => order
                .iter()
                .flat_map(Expr::children)
                .all(|key| wanted.contains(key)),
            (Self::Range { order, .. }, Distribution::Ordered(wanted)) => {
                order.iter().zip(*wanted).all(|(a, b)| a == b)
            }
            _ => false,
        }
    }

    /// The same partitioning above a projection, if that keeps the keys.
    pub(super) fn through(&self, outputs: &[Expr]) -> Self {
        let renamed = |keys: &[Expr]| {
            keys.iter()
                .map(|key| in_terms_of(key, outputs))
                .collect::<Option<Vec<_>>>()
        };
        match self {
            Self::Hash { keys, partitions } => renamed(keys).map(|keys| Self::Hash {
                keys,
                partitions: *partitions,
            }),
            Self::Range { order, partitions } => renamed(order).map(|order| Self::Range {
                order,
                partitions: *partitions,
            }),
            Self::AnyOf(known) => Some(Self::any_of(known.iter().map(|one| one.through(outputs)))),
            Self::ById { .. } => None,
            other => Some(other.clone()),
        }
        .unwrap_or(Self::Unknown)
    }
}

/// `key` over the columns that `outputs` give, if they are enough to compute it.
pub(super) fn in_terms_of(key: &Expr, outputs: &[Expr]) -> Option<Expr> {
    if let Some(output) = outputs.iter().find(|output| output.unaliased() == key) {
        return output.to_attribute().as_ref().map(Expr::column);
    }
    if matches!(key.kind(), ExprKind::Column(_)) {
        return None;
    }
    Some(
        key.with_children(
            key.children()
                .iter()
                .map(|child| in_terms_of(child, outputs))
                .collect::<Option<_>>()?,
        ),
    )
}

impl Physical {
    /// Whether it would go wrong if the rows of its input were in other partitions.
    pub fn relies_on_partitioning(&self) -> bool {
        match &self.operator {
            Operator::Aggregate(step) => {
                step.results.is_some() || step.calls.iter().all(|call| !call.reads_rows())
            }
            Operator::Join(join) => join.method.is_shuffled(),
            Operator::Sort { global, .. } => *global,
            Operator::Apply(apply) => apply.is_grouped(),
            Operator::WindowGroupLimit { is_final, .. } => *is_final,
            Operator::PythonAggregate(_) | Operator::Window(_) | Operator::GlobalLimit(_) => true,
            _ => false,
        }
    }

    pub(super) fn is_distributed(&self, required: &Distribution) -> bool {
        self.partitioning.satisfies(required)
    }

    /// This plan, shuffled if its rows are not already where `required` wants them.
    pub(super) fn distributed(
        self,
        required: Distribution,
        settings: &Settings,
        origin: &Origin,
    ) -> Self {
        if self.is_distributed(&required) {
            return self;
        }
        let partitions = settings.shuffle_partitions;
        let partitioning = match required {
            Distribution::Clustered([]) => Partitioning::Single,
            Distribution::Clustered(keys) => Partitioning::Hash {
                keys: keys.to_vec(),
                partitions,
            },
            Distribution::Ordered(order) => Partitioning::Range {
                order: order.to_vec(),
                partitions,
            },
        };
        self.shuffled(partitioning, ShuffleCause::EnsureRequirements, origin)
    }

    pub(super) fn shuffled(
        self,
        partitioning: Partitioning,
        cause: ShuffleCause,
        origin: &Origin,
    ) -> Self {
        let exchange = Operator::Exchange {
            cause,
            plan_id: next_plan_id(),
        };
        Self {
            logical: self.logical.clone(),
            ..self.under(exchange, origin).arranged(partitioning)
        }
    }
}

impl fmt::Display for Partitioning {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Unknown => write!(f, "UnknownPartitioning(0)"),
            Self::AnyOf(known) => write!(f, "({})", list(known, " or ")),
            Self::ById { key, partitions } => {
                write!(f, "shufflepartitionidpassthrough({key}, {partitions})")
            }
            Self::Single => write!(f, "SinglePartition"),
            Self::RoundRobin(partitions) => write!(f, "RoundRobinPartitioning({partitions})"),
            Self::Hash { keys, partitions } => {
                write!(f, "hashpartitioning({}, {partitions})", list(keys, ", "))
            }
            Self::Range { order, partitions } => {
                write!(f, "rangepartitioning({}, {partitions})", list(order, ", "))
            }
        }
    }
}
