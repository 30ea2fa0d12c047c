//! Planning a join: its method, and the shuffles, sorts or broadcast that the method needs.

use std::sync::Arc;

use kindling_protocol::{Error, Origin, Result};

use super::join_choice::{Candidate, JoinChoice};
use super::join_keys::JoinKeys;
use super::partitioning::{ascending, next_plan_id};
use super::planner::Planner;
use super::{Operator, Partitioning, Physical, ShuffleCause};
use crate::{Expr, Join, JoinKind, Plan};

/// Two sides of one partition each are joined as they are, up to this size.
const MAX_SINGLE_PARTITION_BYTES: u128 = 128 << 20;

#[derive(Debug)]
pub struct Joining {
    pub method: JoinMethod,
    pub kind: JoinKind,
    /// The side that is held in memory. The other streams past it.
    pub build: Side,
    /// Of the left side and of the right. There are none where every pair of rows is tried.
    pub keys: [Vec<Expr>; 2],
    /// What a pair with equal keys must also meet.
    pub condition: Option<Expr>,
    /// Whether a NULL key matches every row, as in `NOT IN`.
    pub null_aware: bool,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum JoinMethod {
    BroadcastHash,
    ShuffledHash,
    SortMerge,
    BroadcastNestedLoop,
    /// A task for each pair of partitions.
    Cartesian,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Side {
    Left,
    Right,
}

impl Side {
    pub fn other(self) -> Self {
        match self {
            Self::Left => Self::Right,
            Self::Right => Self::Left,
        }
    }

    pub fn of<T>(self, pair: &[T; 2]) -> &T {
        &pair[self as usize]
    }

    /// This side's and then the other's. Given those, it gives back the left and the right.
    pub fn first<T>(self, [left, right]: [T; 2]) -> [T; 2] {
        match self {
            Self::Left => [left, right],
            Self::Right => [right, left],
        }
    }

    /// Whether such a join must know, of each row of this side, if it found any match.
    pub fn is_tracked_by(self, kind: &JoinKind) -> bool {
        match kind {
            JoinKind::Inner | JoinKind::Cross => false,
            JoinKind::FullOuter => true,
            JoinKind::RightOuter => self == Self::Right,
            _ => self == Self::Left,
        }
    }
}

impl JoinKind {
    /// Whether it gives the columns of both sides.
    pub fn gives_pairs(&self) -> bool {
        !matches!(self, Self::LeftSemi | Self::LeftAnti | Self::Existence(_))
    }
}

impl JoinMethod {
    /// Whether it joins each partition of one side with the same partition of the other.
    pub fn is_shuffled(self) -> bool {
        matches!(self, Self::ShuffledHash | Self::SortMerge)
    }
}

impl Planner<'_> {
    pub(super) fn join(&self, plan: &Plan, join: &Join, inputs: Vec<Physical>) -> Result<Physical> {
        let ([left, right], Ok(inputs)) = (plan.children(), <[Physical; 2]>::try_from(inputs))
        else {
            return Err(Error::bug("a join needs two inputs"));
        };
        let found = JoinKeys::of(join, left.output(), right.output())?;
        let sides = [(left, 0), (right, 1)].map(|(side, index)| {
            let shuffled = self
                .settled
                .size_of(side)
                .filter(|_| inputs[index].is_exchange());
            Candidate {
                bytes: self.estimated_size(side),
                hint: join.hints[index],
                is_shuffled: shuffled.is_some(),
                mostly_empty: shuffled.is_some_and(|size| size.mostly_empty),
                is_broadcast: inputs[index].is_broadcast(),
            }
        });
        let choice = JoinChoice {
            kind: &join.kind,
            sides,
            settings: self.settings,
        };
        let (method, build) = match found.keys[0].is_empty() {
            _ if found.null_aware => (JoinMethod::BroadcastHash, Side::Right),
            true => choice.without_keys(),
            false => choice.with_keys(),
        };
        let (keys, condition) = match method {
            JoinMethod::Cartesian => (Default::default(), join.condition.clone()),
            _ => (found.keys, found.remainder),
        };
        let mut joining = Joining {
            method,
            kind: join.kind.clone(),
            build,
            keys,
            condition,
            null_aware: found.null_aware,
        };
        let is_small = sides
            .iter()
            .all(|side| side.bytes <= MAX_SINGLE_PARTITION_BYTES);
        let inputs = self.arrange(&mut joining, inputs, is_small, plan.origin());
        let (partitioning, ordering) = joining.arrangement(&inputs);
        Ok(Physical {
            children: inputs.into(),
            partitioning,
            ordering,
            ..Physical::leaf(
                Operator::Join(Arc::new(joining)),
                plan.output(),
                plan.origin(),
            )
        })
    }

    /// The inputs as the method needs them.
    fn arrange(
        &self,
        joining: &mut Joining,
        mut inputs: [Physical; 2],
        is_small: bool,
        origin: &Origin,
    ) -> [Physical; 2] {
        if joining.method == JoinMethod::Cartesian {
            return inputs;
        }
        self.may_shuffle.set(true);
        if !joining.method.is_shuffled() {
            let [build, stream] = joining.build.first(inputs);
            return joining
                .build
                .first([build.broadcast(joining, origin), stream]);
        }
        joining.order_keys_as(&inputs);
        if !is_small
            || inputs
                .iter()
                .any(|input| input.partitioning != Partitioning::Single)
        {
            inputs = self.partitioned_alike(inputs, &joining.keys, origin);
        }
        if joining.method == JoinMethod::SortMerge {
            let [left, right] = inputs;
            inputs = [(left, &joining.keys[0]), (right, &joining.keys[1])]
                .map(|(input, keys)| input.sorted(&ascending(keys), false, origin));
        }
        inputs
    }

    /// Hashes both sides by their keys into as many partitions. A side that is so already stays.
    pub(super) fn partitioned_alike(
        &self,
        [left, right]: [Physical; 2],
        keys: &[Vec<Expr>; 2],
        origin: &Origin,
    ) -> [Physical; 2] {
        let sides = [(left, &keys[0]), (right, &keys[1])];
        let is_replaceable =
            |input: &Physical| input.is_exchange() && !self.settled.has_begun(input);
        let counts = |replaceable: bool| {
            let sides = sides
                .iter()
                .filter(move |(input, _)| is_replaceable(input) == replaceable);
            sides.filter_map(|(input, keys)| input.partitioning.count_if_hashed_by(keys))
        };
        let default = self.settings.shuffle_partitions;
        let partitions = counts(false)
            .max()
            .unwrap_or_else(|| counts(true).fold(default, usize::max));
        sides.map(|(mut input, keys)| {
            if input.partitioning.count_if_hashed_by(keys) == Some(partitions) {
                return input;
            }
            let hashed = Partitioning::Hash {
                keys: keys.clone(),
                partitions,
            };
            // A repartition that brings the keys together is redone in place, and keeps its cause.
            if let Operator::Exchange { cause, .. } = input.operator
                && is_replaceable(&input)
                && input.partitioning.clusters(keys)
                && let Some(unshuffled) = input.children.pop()
            {
                return unshuffled.shuffled(hashed, cause, &input.origin);
            }
            input.shuffled(hashed, ShuffleCause::EnsureRequirements, origin)
        })
    }
}

impl Joining {
    /// Puts the keys in the order by which a side is hashed already, which saves a shuffle.
    fn order_keys_as(&mut self, inputs: &[Physical; 2]) {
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
    fn arrangement(&self, inputs: &[Physical; 2]) -> (Partitioning, Vec<Expr>) {
        let [build, stream] = self.build.first(inputs.each_ref());
        if self.method == JoinMethod::Cartesian || self.kind == JoinKind::FullOuter {
            return (Partitioning::Unknown, Vec::new());
        }
        if self.build.is_tracked_by(&self.kind) {
            return (build.partitioning.clone(), Vec::new());
        }
        let [build_keys, stream_keys] = self.build.first(self.keys.each_ref());
        let twin = match stream.partitioning.count_if_hashed_by(stream_keys) {
            Some(partitions) if self.kind.is_inner() => Some(Partitioning::Hash {
                keys: build_keys.clone(),
                partitions,
            }),
            _ => None,
        };
        let known = stream
            .partitioning
            .alternatives()
            .iter()
            .cloned()
            .chain(twin);
        (Partitioning::any_of(known), stream.ordering.clone())
    }
}

impl Physical {
    fn broadcast(self, joining: &Joining, origin: &Origin) -> Self {
        if self.is_broadcast() {
            return self;
        }
        let operator = Operator::Broadcast {
            keys: joining.build.of(&joining.keys).clone(),
            null_aware: joining.null_aware,
            plan_id: next_plan_id(),
        };
        Self {
            link: self.link,
            ..self.under(operator, origin).arranged(Partitioning::Unknown)
        }
    }
}
