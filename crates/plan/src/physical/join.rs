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

#[derive(Debug, Clone)]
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
    /// Whether adaptive execution shares its largest partitions among several tasks.
    pub is_skewed: bool,
    pub switch: Option<Switch>,
}

/// Why adaptive execution gave a join another method.
#[derive(Debug, Clone, Copy)]
pub struct Switch {
    pub from: JoinMethod,
    /// The size of the side that is now held in memory, and the most that may be broadcast.
    pub bytes: u128,
    pub threshold: Option<u64>,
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
    /// Whether the rows of this side may be joined in parts, each with all of the other side's.
    pub fn can_split(&self, side: Side) -> bool {
        !side.other().is_tracked_by(self)
    }

    /// Whether it gives the columns of both sides.
    pub fn gives_pairs(&self) -> bool {
        !matches!(self, Self::LeftSemi | Self::LeftAnti | Self::Existence(_))
    }
}

impl JoinMethod {
    /// Spark's name for the operator.
    pub fn name(self) -> &'static str {
        match self {
            Self::BroadcastHash => "BroadcastHashJoin",
            Self::ShuffledHash => "ShuffledHashJoin",
            Self::SortMerge => "SortMergeJoin",
            Self::BroadcastNestedLoop => "BroadcastNestedLoopJoin",
            Self::Cartesian => "CartesianProduct",
        }
    }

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
        let mut found = JoinKeys::of(join, left.output(), right.output())?;
        if found.null_aware && !self.settings.operators.hashes_not_in {
            found = JoinKeys {
                keys: Default::default(),
                remainder: join.condition.clone(),
                null_aware: false,
            };
        }
        let sides = [(left, 0), (right, 1)].map(|(side, index)| {
            let measured = self.settled.size_of(side);
            Candidate {
                bytes: self.estimated_size(side),
                hint: join.hints[index],
                is_measured: measured.is_some(),
                shuffled: measured.filter(|_| inputs[index].is_exchange()),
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
        let switch = self.settled.earlier(plan).and_then(|earlier| {
            let from = earlier.switch.map_or(earlier.method, |switch| switch.from);
            let now = Switch {
                from,
                bytes: build.of(&sides).bytes,
                threshold: choice.threshold(build),
            };
            let known = earlier.switch.filter(|_| earlier.method == method);
            (from != method).then(|| known.unwrap_or(now))
        });
        let mut joining = Joining {
            is_skewed: false,
            switch,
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
        joining.is_skewed = self.should_split(&joining, &inputs);
        let (partitioning, ordering) = joining.arrangement(&inputs);
        let output = join.kind.output(&inputs[0].output, &inputs[1].output);
        Ok(Physical {
            equal_keys: joining.equal_keys(&inputs),
            children: inputs.into(),
            partitioning,
            ordering,
            ..Physical::leaf(Operator::Join(Arc::new(joining)), &output, plan.origin())
        })
    }

    /// Whether the join reads shuffles that have run, and may split a skewed partition of one.
    fn should_split(&self, joining: &Joining, inputs: &[Physical; 2]) -> bool {
        let size = |side: Side| self.settled.measured(side.of(inputs).own_shuffle()?);
        let is_skewed =
            |side| joining.kind.can_split(side) && size(side).is_some_and(|it| it.is_skewed);
        let sides = [Side::Left, Side::Right];
        self.settled.splits_skew
            && match joining.method {
                JoinMethod::BroadcastHash => {
                    !self.settings.adaptation.reads_locally && is_skewed(joining.build.other())
                }
                method => {
                    method.is_shuffled()
                        && sides.into_iter().all(|side| size(side).is_some())
                        && sides.into_iter().any(is_skewed)
                }
            }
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
            let keys = joining.build.of(&joining.keys).clone();
            let build = build.broadcast(keys, joining.null_aware, origin);
            return joining.build.first([build, stream]);
        }
        joining.order_keys_as(&inputs);
        super::buckets::coalesce(&mut inputs, joining, self.settings);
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
                .map(|(input, keys)| input.sorted(&ascending(keys), false, self.settings, origin));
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
                return Physical {
                    logical: input.logical,
                    ..unshuffled.shuffled(hashed, cause, &input.origin)
                };
            }
            input.shuffled(hashed, ShuffleCause::EnsureRequirements, origin)
        })
    }
}

impl Physical {
    /// The shuffle that was made for the join that reads this, if at most a sort lies between.
    pub fn own_shuffle(&self) -> Option<&Physical> {
        let below = match (&self.operator, self.children.as_slice()) {
            (Operator::Sort { .. }, [input]) => input,
            _ => self,
        };
        (below.shuffle_cause() == Some(ShuffleCause::EnsureRequirements)).then_some(below)
    }

    pub(super) fn broadcast(self, keys: Vec<Expr>, null_aware: bool, origin: &Origin) -> Self {
        if self.is_broadcast() {
            return self;
        }
        let operator = Operator::Broadcast {
            keys,
            null_aware,
            plan_id: next_plan_id(),
        };
        Self {
            logical: self.logical.clone(),
            ..self.under(operator, origin).arranged(Partitioning::Unknown)
        }
    }

    /// This plan, ending in a broadcast if the other does.
    pub(super) fn broadcast_like(self, other: &Self) -> Self {
        match &other.operator {
            Operator::Broadcast { keys, .. } => self.broadcast(keys.clone(), false, &other.origin),
            _ => self,
        }
    }
}
