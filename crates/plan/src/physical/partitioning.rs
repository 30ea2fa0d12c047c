//! How rows are spread over partitions, and the shuffles and sorts that make them fit an operator.

use std::fmt;
use std::sync::atomic::{AtomicU64, Ordering};

use kindling_protocol::{Error, Exception, Origin, Result};

use super::{Operator, Physical, ShuffleCause};
use crate::{Expr, ExprKind, Settings, list};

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

impl Partitioning {
    fn satisfies(&self, required: &Distribution) -> bool {
        match (self, required) {
            (Self::Single, _) => true,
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
        static NEXT_PLAN_ID: AtomicU64 = AtomicU64::new(0);
        let plan_id = NEXT_PLAN_ID.fetch_add(1, Ordering::Relaxed);
        self.under(Operator::Exchange { cause, plan_id }, origin)
            .arranged(partitioning)
    }

    /// This plan, with each partition sorted if it is not already.
    pub(super) fn sorted(self, order: &[Expr], global: bool, origin: &Origin) -> Self {
        if self.ordering.starts_with(order) {
            return self;
        }
        let sort = self.under(
            Operator::Sort {
                order: order.to_vec(),
                global,
            },
            origin,
        );
        Self {
            ordering: order.to_vec(),
            ..sort
        }
    }
}

impl fmt::Display for Partitioning {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Unknown => write!(f, "UnknownPartitioning(0)"),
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
