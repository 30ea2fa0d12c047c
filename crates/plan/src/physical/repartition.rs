//! Planning the shuffles that the learner asks for: `repartition`, `repartitionByRange`, `REBALANCE`.

use kindling_protocol::Origin;

use super::planner::Planner;
use super::{Operator, Partitioning, Physical, ShuffleCause};
use crate::{Expr, ExprKind};

impl Planner<'_> {
    pub(super) fn repartition(
        &self,
        input: Physical,
        keys: &[Expr],
        count: Option<usize>,
        origin: &Origin,
    ) -> Physical {
        let cause = match (count, keys) {
            (Some(_), _) => ShuffleCause::RepartitionByNumber,
            (None, []) => ShuffleCause::RebalanceEvenly,
            (None, _) => ShuffleCause::RepartitionByColumn,
        };
        let partitioning = self.partitioning(keys, count);
        if let Partitioning::Hash { keys, partitions } = &partitioning
            && input.partitioning.count_if_hashed_by(keys) == Some(*partitions)
        {
            return Physical {
                spared: Some(cause),
                ..input
            };
        }
        input.shuffled(partitioning, cause, origin)
    }

    pub(super) fn rebalance(
        &self,
        input: Physical,
        keys: &[Expr],
        count: Option<usize>,
        origin: &Origin,
    ) -> Physical {
        let cause = match keys {
            [] => ShuffleCause::RebalanceEvenly,
            _ => ShuffleCause::RebalanceByColumn,
        };
        input.shuffled(self.partitioning(keys, count), cause, origin)
    }

    fn partitioning(&self, keys: &[Expr], count: Option<usize>) -> Partitioning {
        self.may_shuffle.set(true);
        let partitions = count.unwrap_or(self.settings.shuffle_partitions);
        let is_sort_key = |key: &Expr| matches!(key.kind(), ExprKind::Sort(_));
        match keys {
            _ if partitions == 1 => Partitioning::Single,
            [] => Partitioning::RoundRobin(partitions),
            [key] if matches!(key.as_call(), Some(("direct_shuffle_partition_id", _))) => {
                Partitioning::ById {
                    key: key.clone(),
                    partitions,
                }
            }
            _ if keys.iter().all(is_sort_key) => Partitioning::Range {
                order: keys.to_vec(),
                partitions,
            },
            _ => Partitioning::Hash {
                keys: keys.to_vec(),
                partitions,
            },
        }
    }
}

impl Physical {
    /// The repartition that the rows of this stage's top must honour, though it needed no shuffle.
    pub fn spared_repartition(&self) -> Option<ShuffleCause> {
        match (&self.operator, self.children.as_slice()) {
            _ if self.spared.is_some() => self.spared,
            (Operator::Project(_) | Operator::Filter(_) | Operator::Sort { .. }, [input]) => {
                input.spared_repartition()
            }
            _ => None,
        }
    }
}
