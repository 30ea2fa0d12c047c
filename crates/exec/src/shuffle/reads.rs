//! What each task of a stage reads of the shuffles below it.
//!
//! Without adaptive execution, that is one partition. With it, a task may read several small
//! neighbours or part of a large one, and a shuffle that no operator needs any more is read back
//! map task by map task.

use std::collections::{BTreeMap, HashMap};
use std::ops::Range;
use std::sync::Arc;

use kindling_plan::Settings;
use kindling_plan::physical::{JoinMethod, Operator, Physical, ReadManner, ShuffleCause, Side};

use super::{Sizes, coalesce, skew};

/// Some partitions of the output of some map tasks.
#[derive(Clone, PartialEq)]
pub(crate) struct Read {
    pub maps: Range<usize>,
    pub partitions: Range<usize>,
}

#[derive(Clone)]
pub(crate) struct Reads {
    pub tasks: Arc<[Read]>,
    pub manner: Option<ReadManner>,
    /// How many of each the shuffle has.
    maps: usize,
    partitions: usize,
}

/// Shuffles go by the id of their exchange.
pub(super) type Written<'a> = HashMap<u64, &'a Sizes>;
pub(super) type Tasks = HashMap<u64, Vec<Read>>;

/// The reads of the stage that ends in `top`. With settings, adaptive execution chooses them.
pub(crate) fn lay_out(
    top: &Physical,
    written: &Written,
    adaptive: Option<&Settings>,
) -> HashMap<u64, Reads> {
    let one_each = |(id, sizes): (&u64, &&Sizes)| (*id, skew::unsplit(sizes).concat());
    let mut tasks: Tasks = written.iter().map(one_each).collect();
    let mut local = Vec::new();
    if let Some(settings) = adaptive {
        let operators = reliance(top);
        for (node, is_relied_on) in &operators {
            tasks.extend(split(node, *is_relied_on, written, settings).unwrap_or_default());
        }
        if settings.coalesce_partitions
            && top.spared_repartition() != Some(ShuffleCause::RepartitionByNumber)
        {
            coalesce::merge_neighbours(top, written, &mut tasks, settings);
        }
        if settings.adaptation.reads_locally {
            local = locally_read(top, &operators, written, &tasks);
        }
    }
    let reads = |(id, sizes): (&u64, &&Sizes)| {
        let tasks = tasks.remove(id).unwrap_or_default();
        (*id, Reads::new(tasks, sizes, local.contains(id)))
    };
    written.iter().map(reads).collect()
}

impl Reads {
    fn new(mut tasks: Vec<Read>, sizes: &Sizes, is_local: bool) -> Self {
        let (maps, partitions) = (sizes.maps, sizes.stored.len());
        let is_merged = tasks.iter().any(|read| read.partitions.len() > 1);
        let is_split = tasks.iter().any(|read| read.maps.len() < maps);
        let manner = match (is_merged, is_split) {
            _ if is_local && maps > 0 => {
                tasks = by_map_task(maps, partitions, tasks.len());
                Some(ReadManner::Local)
            }
            (true, true) => Some(ReadManner::CoalescedAndSkewed),
            (true, false) => Some(ReadManner::Coalesced),
            (false, true) => Some(ReadManner::Skewed),
            _ => (tasks.len() != partitions).then_some(ReadManner::Repeated),
        };
        Self {
            tasks: tasks.into(),
            manner,
            maps,
            partitions,
        }
    }

    pub fn fits(&self, sizes: &Sizes) -> bool {
        (self.maps, self.partitions) == (sizes.maps, sizes.stored.len())
    }

    /// Each partition that is split, and how many tasks read a part of it.
    pub fn splits(&self) -> BTreeMap<usize, usize> {
        let mut splits = BTreeMap::new();
        for read in self.tasks.iter().filter(|read| read.maps.len() < self.maps) {
            *splits.entry(read.partitions.start).or_default() += 1;
        }
        splits
    }

    pub fn summary(&self) -> String {
        match self.manner {
            Some(ReadManner::Local) => "read back as it was written".to_string(),
            _ => format!(
                "{} partitions read as {}",
                self.partitions,
                self.tasks.len()
            ),
        }
    }
}

/// The operators of a stage, each with whether one above needs its rows in the partitions they are in.
fn reliance(top: &Physical) -> Vec<(&Physical, bool)> {
    let (mut found, mut pending) = (Vec::new(), vec![(top, false)]);
    while let Some((node, is_relied_on)) = pending.pop() {
        let is_relied_on = is_relied_on || node.spared_repartition().is_some();
        found.push((node, is_relied_on));
        if node.stage_id().is_none() {
            let is_relied_on = is_relied_on || node.relies_on_partitioning();
            pending.extend(node.children.iter().map(|child| (child, is_relied_on)));
        }
    }
    found
}

/// The reads of a skewed join's shuffles, or of a rebalancing one.
fn split(
    node: &Physical,
    is_relied_on: bool,
    written: &Written,
    settings: &Settings,
) -> Option<Tasks> {
    let join = match (&node.operator, node.shuffle_cause()) {
        (Operator::Join(join), _) if join.is_skewed => join,
        (_, Some(ShuffleCause::RebalanceEvenly | ShuffleCause::RebalanceByColumn))
            if !is_relied_on && settings.adaptation.splits_rebalanced =>
        {
            let id = node.stage_id()?;
            return Some(
                [(
                    id,
                    skew::for_rebalance(written.get(&id)?, settings).concat(),
                )]
                .into(),
            );
        }
        _ => return None,
    };
    let parts = |side: Side| {
        let id = node
            .children
            .get(side as usize)?
            .own_shuffle()?
            .stage_id()?;
        Some(match join.kind.can_split(side) {
            true => (id, skew::for_join(written.get(&id)?, settings)),
            false => (id, skew::unsplit(written.get(&id)?)),
        })
    };
    if !join.method.is_shuffled() {
        return parts(join.build.other()).map(|(id, parts)| [(id, parts.concat())].into());
    }
    // Each part of a partition meets each part of the other side's.
    let ((left, lefts), (right, rights)) = (parts(Side::Left)?, parts(Side::Right)?);
    let mut tasks = (Vec::new(), Vec::new());
    for (lefts, rights) in lefts.iter().zip(&rights) {
        for own in lefts {
            tasks.extend(rights.iter().map(|other| (own.clone(), other.clone())));
        }
    }
    Some([(left, tasks.0), (right, tasks.1)].into())
}

/// The shuffles that were made for an operator that has since gone, as a sort-merge join may.
fn locally_read(
    top: &Physical,
    operators: &[(&Physical, bool)],
    written: &Written,
    tasks: &Tasks,
) -> Vec<u64> {
    let id_if_spare = |node: &Physical| {
        let id = node.stage_id().filter(|_| node.partitioning.count() > 1)?;
        let (reads, sizes) = (tasks.get(&id)?, written.get(&id)?);
        match node.shuffle_cause()? {
            ShuffleCause::EnsureRequirements => Some(id),
            ShuffleCause::RebalanceEvenly => {
                (*reads == skew::unsplit(sizes).concat()).then_some(id)
            }
            _ => None,
        }
    };
    let mut local = Vec::from_iter(id_if_spare(top));
    for (node, is_relied_on) in operators {
        if let Operator::Join(join) = &node.operator
            && join.method == JoinMethod::BroadcastHash
            && let Some(id) = node.children.iter().find_map(id_if_spare)
        {
            if *is_relied_on {
                return Vec::new();
            }
            local.push(id);
        }
    }
    local
}

/// About `tasks` reads, none of which mixes part of one map task's rows with another's.
fn by_map_task(maps: usize, partitions: usize, tasks: usize) -> Vec<Read> {
    if tasks < maps {
        return divide(maps, tasks)
            .map(|maps| Read {
                maps,
                partitions: 0..partitions,
            })
            .collect();
    }
    let of_map = |map| {
        divide(partitions, tasks / maps).map(move |partitions| Read {
            maps: map..map + 1,
            partitions,
        })
    };
    (0..maps).flat_map(of_map).collect()
}

/// `0..total` in runs of about equal length, the longer ones first.
fn divide(total: usize, runs: usize) -> impl Iterator<Item = Range<usize>> {
    let start = move |run: usize| run * (total / runs) + run.min(total % runs);
    (0..runs).map(move |run| start(run)..start(run + 1))
}
