//! How the rows that go into a join, and those that come out, are partitioned and ordered.

use super::{JoinMethod, Joining, Partitioning, Physical};
use crate::{Expr, JoinKind};

/// `spark.sql.execution.broadcastHashJoin.outputPartitioningExpandLimit`.
const MOST_SPELLINGS: usize = 8;

impl Joining {
    /// Puts the keys in the order by which a side is hashed already, which saves a shuffle.
    pub(super) fn order_keys_as(&mut self, inputs: &[Physical; 2]) {
        let order = inputs.iter().zip(&self.keys).find_map(|(input, keys)| {
            input
                .partitioning
                .alternatives()
                .iter()
                .find_map(|partitioning| {
                    let Partitioning::Hash { keys: hashed, .. } = partitioning else {
                        return None;
                    };
                    let positions = hashed
                        .iter()
                        .map(|key| keys.iter().position(|own| own == key));
                    let order: Vec<_> = positions.collect::<Option<_>>()?;
                    let is_complete = (0..keys.len()).all(|position| order.contains(&position));
                    (is_complete && order.len() == keys.len()).then_some(order)
                })
        });
        if let Some(order) = order {
            for keys in &mut self.keys {
                *keys = order
                    .iter()
                    .map(|position| keys[*position].clone())
                    .collect();
            }
        }
    }

    /// How the joined rows are partitioned and ordered.
    pub(super) fn arrangement(&self, inputs: &[Physical; 2]) -> (Partitioning, Vec<Expr>) {
        let [build, stream] = self.build.first(inputs.each_ref());
        if self.method == JoinMethod::Cartesian || self.kind == JoinKind::FullOuter {
            return (Partitioning::Unknown, Vec::new());
        }
        let tracks_build = self.build.is_tracked_by(&self.kind);
        let known = stream.partitioning.alternatives().iter();
        let partitioning = match self.kind.is_inner() {
            _ if self.is_skewed => Partitioning::Unknown,
            _ if tracks_build => build.partitioning.clone(),
            true if self.method.is_shuffled() => {
                Partitioning::any_of(known.chain(build.partitioning.alternatives()).cloned())
            }
            true => {
                let twins = known.clone().filter_map(|one| self.by_build_keys(one));
                Partitioning::any_of(known.cloned().chain(twins.take(MOST_SPELLINGS)))
            }
            false => stream.partitioning.clone(),
        };
        let ordering = if tracks_build {
            &[]
        } else {
            stream.ordering.as_slice()
        };
        (partitioning, ordering.to_vec())
    }

    /// The values that are equal in each joined row, as far as Spark keeps track of that.
    pub(super) fn equal_keys(&self, inputs: &[Physical; 2]) -> Vec<Vec<Expr>> {
        let [build, stream] = self.build.first(inputs.each_ref());
        let mut known = stream.equal_keys.clone();
        if self.method != JoinMethod::SortMerge || !self.kind.is_inner() {
            return known;
        }
        known.extend_from_slice(&build.equal_keys);
        for (left, right) in self.keys[0].iter().zip(&self.keys[1]) {
            let linked = known.extract_if(.., |it| it.contains(left) || it.contains(right));
            let mut equals = Vec::from_iter(linked.flatten());
            equals.retain(|key| key != left && key != right);
            equals.extend([left.clone(), right.clone()]);
            known.push(equals);
        }
        known
    }

    /// A partitioning of the streamed rows, by the keys of the other side that they have matched.
    fn by_build_keys(&self, streamed: &Partitioning) -> Option<Partitioning> {
        let Partitioning::Hash { keys, partitions } = streamed else {
            return None;
        };
        let [build_keys, stream_keys] = self.build.first(self.keys.each_ref());
        let twin = |key| {
            let found = stream_keys
                .iter()
                .zip(build_keys)
                .find(|(own, _)| *own == key);
            found.map_or(key, |(_, twin)| twin).clone()
        };
        Some(Partitioning::Hash {
            keys: keys.iter().map(twin).collect(),
            partitions: *partitions,
        })
    }
}
