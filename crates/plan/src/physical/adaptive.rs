//! Adaptive execution's planning: after each stage, the rest of the query is planned afresh with
//! the sizes measured so far. That is how a sort-merge join becomes a broadcast join.

use std::collections::HashSet;
use std::sync::Arc;

use kindling_protocol::Result;

use super::fusion::Fusion;
use super::planner::Planner;
use super::progress::{Ending, Numbers, Stage};
use super::reoptimize::{Emptied, Reoptimizer};
use super::settled::Settled;
use super::{Operator, Physical, PhysicalPlan, Progress};
use crate::{Plan, PlanKind, Settings};

/// Planning again after every stage takes quadratic time, so a larger plan runs as first planned.
const MAX_REPLANNED_NODES: usize = 1000;

/// Stands for one node of a logical plan, for as long as that plan is held.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Link(usize);

impl Link {
    pub fn to(plan: &Plan) -> Self {
        Self(std::ptr::from_ref(plan.kind()).addr())
    }
}

/// An adaptive plan while it runs.
pub struct Adapting<'a> {
    plan: &'a PhysicalPlan,
    root: Physical,
    logical: Plan,
    emptied: Emptied,
    next: Numbers,
}

impl<'a> Adapting<'a> {
    pub fn new(plan: &'a PhysicalPlan) -> Self {
        Self {
            plan,
            root: plan.root.clone(),
            logical: plan.logical.clone(),
            emptied: Emptied::default(),
            next: Numbers::default(),
        }
    }

    /// Begins, and gives, the stages whose inputs have all run. Broadcasts go first.
    pub fn begin_ready(&mut self, progress: &mut Progress) -> Vec<Physical> {
        let mut ready = Vec::new();
        find_ready(&self.root, progress, &mut ready);
        for (id, top) in &ready {
            let mut fusion = Fusion::new(self.plan.operators);
            let fused = (top.children.iter()).fold(self.next.fused, |before, child| {
                fusion.number_stage(child, before)
            });
            let reuses = self.plan.operators.reuses_exchanges && progress.try_to_reuse(top);
            // Spark knows a stage for a repeat only once it has compiled it, and numbered it.
            self.next.stage += usize::from(reuses && fused > self.next.fused);
            let stage = Stage {
                numbers: self.next,
                has_ended: false,
                size: None,
                read: None,
            };
            progress.stages.insert(*id, stage);
            self.next = Numbers {
                stage: self.next.stage + 1,
                fused,
            };
        }
        ready.sort_by_key(|(_, top)| !top.is_broadcast());
        ready.into_iter().map(|(_, top)| top.clone()).collect()
    }

    /// The stages that are still part of the plan.
    pub fn stage_ids(&self) -> HashSet<u64> {
        let nodes = self.root.nodes();
        nodes.filter_map(Physical::query_stage_id).collect()
    }

    /// Plans what is left to do, and adopts that unless it needs more shuffles. Tells of each join
    /// that it thereby drops.
    pub fn replan(&mut self, progress: &Progress, settings: &Settings) -> Result<Vec<String>> {
        if !self.may_change(progress) {
            return Ok(Vec::new());
        }
        let mut settled = Settled::of(&self.root, progress);
        let mut emptied = self.emptied.clone();
        let (logical, dropped) = Reoptimizer::run(&self.logical, &settled, &mut emptied, settings)?;
        settled.emptied = Some(&emptied);
        let planned = |splits_skew| {
            let settled = Settled {
                splits_skew,
                ..settled.clone()
            };
            let root = Planner::new(settings, settled).root(&logical)?;
            Ok(root.broadcast_like(&self.root))
        };
        let is_forced = settings.adaptation.forces_skew_split;
        let cost = |root: &Physical| cost(root, progress, is_forced);
        let mut root = planned(false)?;
        if settings.adaptation.splits_skewed_joins
            && !self.plan.keeps_final_partitions
            && (progress.stages.values()).any(|stage| stage.size.is_some_and(|it| it.is_skewed))
        {
            let split: Result<Physical> = planned(true);
            root = std::cmp::min_by_key(split?, root, cost);
        }
        if cost(&root) > cost(&self.root) {
            return Ok(Vec::new());
        }
        (self.root, self.logical, self.emptied) = (root, logical, emptied);
        Ok(dropped)
    }

    /// Settles the plan, now that only its last stage is left.
    pub fn end(self, progress: &mut Progress) -> Arc<Physical> {
        let root = Arc::new(self.root);
        let ending = Ending {
            root: root.clone(),
            numbers: self.next,
        };
        progress.endings.insert(self.plan.id, ending);
        root
    }

    fn may_change(&self, progress: &Progress) -> bool {
        let is_tiny = |stage: &Stage| stage.size.is_some_and(|size| size.rows <= 1);
        let heeds_sizes =
            |node: &Plan| matches!(node.kind(), PlanKind::Join(_) | PlanKind::GlobalLimit(_));
        self.plan.logical.size() <= MAX_REPLANNED_NODES
            && !(self.root.stage_id()).is_some_and(|id| progress.has_begun(id))
            && (progress.stages.values().any(is_tiny) || self.logical.nodes().any(heeds_sizes))
    }
}

/// A copy in which no node appears twice, so that a [`Link`] means one place.
pub(super) fn unshared(plan: &Plan) -> Plan {
    fn copy(plan: &Plan) -> Plan {
        plan.with_children(plan.children().iter().map(copy).collect())
    }
    let forks = |node: &Plan| node.children().len() > 1;
    match plan.size() <= MAX_REPLANNED_NODES && plan.nodes().any(forks) {
        true => copy(plan),
        false => plan.clone(),
    }
}

/// Adds the stages that may begin, and tells whether all the stages from `node` down have ended.
fn find_ready<'a>(
    node: &'a Physical,
    progress: &Progress,
    ready: &mut Vec<(u64, &'a Physical)>,
) -> bool {
    let id = node.query_stage_id();
    if let Some(stage) = id.and_then(|id| progress.stages.get(&id)) {
        return stage.has_ended;
    }
    let mut has_inputs = true;
    for child in &node.children {
        has_inputs &= find_ready(child, progress, ready);
    }
    ready.extend(id.filter(|_| has_inputs).map(|id| (id, node)));
    has_inputs && id.is_none()
}

/// The shuffles that are still to do. Where splitting skew is forced, each split outweighs them all.
fn cost(root: &Physical, progress: &Progress, is_forced: bool) -> (isize, usize) {
    let is_split = |node: &&Physical| {
        is_forced && matches!(&node.operator, Operator::Join(join) if join.is_skewed)
    };
    let shuffles = root.nodes().filter(|node| node.is_exchange());
    let to_do = (shuffles.filter_map(Physical::stage_id)).filter(|id| !progress.has_begun(*id));
    (
        -(root.nodes().filter(is_split).count() as isize),
        to_do.count(),
    )
}
