//! Spark's choice of how to join: by hints first, and then by the sizes of the two sides.

use super::{JoinMethod, Side, StageSize};
use crate::{JoinHint, JoinKind, Settings};

/// What is known of one side of a join.
#[derive(Clone, Copy)]
pub(super) struct Candidate {
    pub bytes: u128,
    pub hint: Option<JoinHint>,
    /// Whether `bytes` is what a stage gave, and no guess.
    pub is_measured: bool,
    /// Its shuffle, if adaptive execution has run that already.
    pub shuffled: Option<StageSize>,
    /// Whether adaptive execution has begun to broadcast it.
    pub is_broadcast: bool,
}

pub(super) struct JoinChoice<'a> {
    pub kind: &'a JoinKind,
    pub sides: [Candidate; 2],
    pub settings: &'a Settings,
}

/// A method, and the side that it holds in memory.
type Choice = (JoinMethod, Side);

impl JoinChoice<'_> {
    /// For a join with equalities.
    pub fn with_keys(&self) -> Choice {
        let broadcast = |wanted: &dyn Fn(Side) -> bool| {
            let side = self.smaller_of(|side| self.can_stream_past(side) && wanted(side))?;
            Some((JoinMethod::BroadcastHash, side))
        };
        let shuffled_hash = |wanted: &dyn Fn(Side) -> bool| {
            let can_build = |side| {
                side == Side::Right
                    || (self.kind.gives_pairs() && *self.kind != JoinKind::LeftSingle)
            };
            let side = self.smaller_of(|side| can_build(side) && wanted(side))?;
            Some((JoinMethod::ShuffledHash, side))
        };
        let merge = match self.kind {
            JoinKind::LeftSingle => None,
            JoinKind::RightOuter => Some((JoinMethod::SortMerge, Side::Left)),
            _ => Some((JoinMethod::SortMerge, Side::Right)),
        };
        broadcast(&|side| self.side(side).is_broadcast)
            .or_else(|| broadcast(&|side| self.side(side).hint == Some(JoinHint::Broadcast)))
            .or(merge.filter(|_| self.is_hinted(JoinHint::Merge)))
            .or_else(|| shuffled_hash(&|side| self.side(side).hint == Some(JoinHint::ShuffleHash)))
            .or(self
                .cartesian()
                .filter(|_| self.is_hinted(JoinHint::ShuffleReplicateNl)))
            .or_else(|| broadcast(&|side| self.is_small(side) && !self.is_better_shuffled(side)))
            .or_else(|| shuffled_hash(&|side| self.suits_a_hash_table(side)))
            .or_else(|| shuffled_hash(&|side| self.has_small_partitions(side)))
            .or(merge)
            .unwrap_or((JoinMethod::BroadcastHash, Side::Right))
    }

    /// For a join that must try every pair of rows.
    pub fn without_keys(&self) -> Choice {
        let preferred = self
            .smaller_of(|side| *self.kind == JoinKind::FullOuter || self.can_stream_past(side))
            .unwrap_or(Side::Right);
        let nested_loop = |wanted: &dyn Fn(Side) -> bool| {
            let can_build = |side| side == Side::Right || *self.kind != JoinKind::LeftSingle;
            let mut sides = [preferred, preferred.other()].into_iter();
            let side = sides.find(|side| can_build(*side) && wanted(*side))?;
            Some((JoinMethod::BroadcastNestedLoop, side))
        };
        nested_loop(&|side| self.side(side).is_broadcast)
            .or_else(|| nested_loop(&|side| self.side(side).hint == Some(JoinHint::Broadcast)))
            .or(self
                .cartesian()
                .filter(|_| self.is_hinted(JoinHint::ShuffleReplicateNl)))
            .or_else(|| nested_loop(&|side| self.is_small(side)))
            .or(self.cartesian())
            .unwrap_or((JoinMethod::BroadcastNestedLoop, preferred))
    }

    fn cartesian(&self) -> Option<Choice> {
        self.kind
            .is_inner()
            .then_some((JoinMethod::Cartesian, Side::Right))
    }

    fn side(&self, side: Side) -> &Candidate {
        side.of(&self.sides)
    }

    /// Of equals, the right.
    fn smaller_of(&self, allowed: impl Fn(Side) -> bool) -> Option<Side> {
        let sides = [Side::Right, Side::Left].into_iter();
        sides
            .filter(|side| allowed(*side))
            .min_by_key(|side| self.side(*side).bytes)
    }

    fn is_hinted(&self, hint: JoinHint) -> bool {
        self.sides.iter().any(|side| side.hint == Some(hint))
    }

    fn can_stream_past(&self, build: Side) -> bool {
        !build.is_tracked_by(self.kind)
    }

    /// The most that may be broadcast of a side.
    pub fn threshold(&self, side: Side) -> Option<u64> {
        let own = self.settings.adaptation.broadcast_bytes;
        (own.filter(|_| self.side(side).is_measured)).unwrap_or(self.settings.broadcast_bytes)
    }

    fn is_small(&self, side: Side) -> bool {
        let threshold = self.threshold(side);
        threshold.is_some_and(|most| self.side(side).bytes <= most.into())
    }

    /// A shuffled join has nothing to do where a partition is empty, so Spark keeps it if most are.
    fn is_better_shuffled(&self, build: Side) -> bool {
        let (own, least) = (
            self.side(build),
            self.settings.adaptation.least_filled_share,
        );
        let is_mostly_empty = |side| {
            (self.side(side).shuffled).is_some_and(|it| it.rows > 0 && it.filled_share < least)
        };
        match self.kind {
            _ if own.hint.is_some() || own.bytes == 0 => false,
            JoinKind::LeftOuter | JoinKind::RightOuter | JoinKind::LeftAnti => {
                !is_mostly_empty(build) && own.shuffled.is_some() && is_mostly_empty(build.other())
            }
            _ => is_mostly_empty(build),
        }
    }

    fn has_small_partitions(&self, side: Side) -> bool {
        let (settings, most) = (self.settings, self.settings.adaptation.hash_table_bytes);
        settings.adaptation.converts_to_hash_join
            && settings.advisory_partition_bytes <= most
            && self.side(side.other()).shuffled.is_some()
            && (self.side(side).shuffled).is_some_and(|size| size.largest_bytes <= most)
    }

    fn suits_a_hash_table(&self, side: Side) -> bool {
        let (settings, bytes) = (self.settings, self.side(side).bytes);
        let per_partition = u128::from(settings.broadcast_bytes.unwrap_or(0));
        !settings.prefer_sort_merge
            && bytes < per_partition * settings.shuffle_partitions as u128
            && bytes.saturating_mul(settings.operators.hash_join_factor as u128)
                <= self.side(side.other()).bytes
    }
}
