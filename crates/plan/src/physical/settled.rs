//! The parts of a running plan that can no longer change, as a stage of theirs has begun.

use std::collections::HashMap;

use super::adaptive::Link;
use super::reoptimize::Emptied;
use super::{Joining, Operator, Physical, Progress, StageSize};
use crate::Plan;

/// What the planner knows when it plans a query again. The first time, it is empty.
#[derive(Clone, Default)]
pub(super) struct Settled<'a> {
    pub parts: HashMap<Link, (&'a Physical, Option<StageSize>)>,
    /// The joins that may still change, as they were last planned.
    pub joins: Vec<(&'a Plan, &'a Joining)>,
    pub progress: Option<&'a Progress>,
    pub emptied: Option<&'a Emptied>,
    /// Whether joins are to split their skewed partitions.
    pub splits_skew: bool,
}

impl<'a> Settled<'a> {
    pub fn of(root: &'a Physical, progress: &'a Progress) -> Self {
        let mut settled = Self {
            progress: Some(progress),
            ..Self::default()
        };
        settled.find(root, root);
        settled
    }

    pub fn part_for(&self, plan: &Plan) -> Option<&'a Physical> {
        Some(self.parts.get(&Link::to(plan))?.0)
    }

    pub fn size_of(&self, plan: &Plan) -> Option<StageSize> {
        self.parts.get(&Link::to(plan))?.1
    }

    pub fn has_begun(&self, node: &Physical) -> bool {
        let known = self.progress.zip(node.query_stage_id());
        known.is_some_and(|(progress, id)| progress.has_begun(id))
    }

    /// The size of the stage that ends in `node`, if that has run.
    pub fn measured(&self, node: &Physical) -> Option<StageSize> {
        self.progress?.stages.get(&node.stage_id()?)?.size
    }

    /// How a join was planned before. A node keeps its id when it is rebuilt, but so does a copy.
    pub fn earlier(&self, join: &Plan) -> Option<&'a Joining> {
        let is_same = |own: &Plan| own.id() == join.id() && own.expressions() == join.expressions();
        Some(self.joins.iter().find(|(own, _)| is_same(own))?.1)
    }

    /// `owner` is the nearest operator above that stands for a logical node: a final aggregate is
    /// settled together with the shuffle below it.
    fn find(&mut self, node: &'a Physical, owner: &'a Physical) {
        let owner = if node.logical.is_some() { node } else { owner };
        match (&owner.logical, &node.operator) {
            (Some(logical), _) if self.has_begun(node) => {
                let is_one_row =
                    matches!(&owner.operator, Operator::Aggregate(step) if step.keys.is_empty());
                let size = self.measured(node).filter(|_| !is_one_row);
                self.parts.insert(Link::to(logical), (owner, size));
                return;
            }
            (Some(logical), Operator::Join(join)) => self.joins.push((logical, join)),
            _ => {}
        }
        for child in &node.children {
            self.find(child, owner);
        }
    }
}
