//! Telling the trace what adaptive execution changed, and what the plan was before.

use kindling_plan::physical::{JoinMethod, Operator, Physical, PhysicalPlan, ReadManner, Side};
use kindling_protocol::quantity::{count, size};
use kindling_protocol::trace::{Adaptation, AdaptationKind, PlanNode};

use super::Job;
use crate::recorder::{StageOutline, describe};
use crate::shuffle::{Reads, Sizes};

impl Job<'_> {
    pub(super) fn record_adaptation(
        &mut self,
        kind: AdaptationKind,
        node: Option<usize>,
        reason: impl FnOnce() -> String,
    ) {
        if let Some(recording) = self.recording() {
            let reason = reason();
            recording
                .adaptations
                .push(Adaptation { kind, node, reason });
        }
    }

    /// `node` is the trace's for the operator.
    pub(super) fn record_changes(&mut self, operator: &Physical, node: Option<usize>) {
        match &operator.operator {
            Operator::EmptyRelation { .. } => self.record_adaptation(AdaptationKind::Emptied, node, || {
                "A stage showed that no rows could come of this part of the plan, so the rest of it was dropped.".to_string()
            }),
            Operator::Join(join) if let Some(switch) = join.switch => {
                self.record_adaptation(AdaptationKind::JoinSwitched, node, || {
                    let side = if join.build == Side::Left { "left" } else { "right" };
                    let bytes = size(u64::try_from(switch.bytes).unwrap_or(u64::MAX));
                    let cause = match (join.method, switch.threshold) {
                        (JoinMethod::BroadcastHash | JoinMethod::BroadcastNestedLoop, Some(most)) => {
                            format!(", within the {} that may be broadcast", size(most))
                        }
                        (JoinMethod::ShuffledHash, _) => ", so each partition fits a hash table".to_string(),
                        _ => String::new(),
                    };
                    let (from, to) = (switch.from.name(), join.method.name());
                    format!("The {side} side came to {bytes}{cause}. The {from} became a {to}.")
                })
            }
            _ => {}
        }
    }

    /// `node` is the trace's `AQEShuffleRead`.
    pub(super) fn record_layout(&mut self, node: Option<usize>, reads: &Reads, sizes: &Sizes) {
        use ReadManner::{Coalesced, CoalescedAndSkewed, Skewed};
        if matches!(reads.manner, Some(Skewed | CoalescedAndSkewed)) {
            self.record_adaptation(AdaptationKind::SkewSplit, node, || {
                let splits = reads.splits();
                let largest = splits.keys().filter_map(|it| sizes.stored.get(*it)).max();
                format!(
                    "{} held up to {}, where the median is {}. {} shared the work.",
                    count(splits.len() as u64, "partition"),
                    size(largest.copied().unwrap_or(0)),
                    size(sizes.median()),
                    count(splits.values().sum::<usize>() as u64, "task"),
                )
            });
        }
        if matches!(reads.manner, Some(Coalesced | CoalescedAndSkewed)) {
            self.record_adaptation(AdaptationKind::Coalesced, node, || {
                format!(
                    "{} held {} in all, so small neighbours were merged, and read by {}.",
                    count(sizes.stored.len() as u64, "partition"),
                    size(sizes.stored.iter().sum()),
                    count(reads.tasks.len() as u64, "task"),
                )
            });
        }
    }

    /// Stages that ran, and were then dropped from the plan, are shown under its top.
    pub(super) fn record_unread(
        &mut self,
        top: &mut StageOutline,
        mut outlines: Vec<StageOutline>,
    ) {
        outlines.sort_by_key(|outline| outline.top);
        for outline in outlines {
            let parent =
                (self.recording().zip(top.top)).and_then(|(all, top)| all.nodes.get_mut(top));
            if let Some(parent) = parent {
                parent.children.extend(outline.top);
            }
            top.nodes.extend(outline.nodes);
            top.parents.extend(outline.parents);
        }
    }

    pub(super) fn record_planned(&mut self, plan: &PhysicalPlan) {
        if let Some(recording) = self.recording().filter(|it| !it.adaptations.is_empty()) {
            let (mut nodes, mut stages) = (Vec::new(), 0);
            let last = add_planned(&plan.root, &mut nodes, &mut stages);
            last.into_iter()
                .for_each(|index| nodes[index].stage = stages);
            recording.planned = nodes;
        }
    }
}

/// Adds an operator after those below it. Gives the nodes whose stage has yet to end.
fn add_planned(node: &Physical, nodes: &mut Vec<PlanNode>, stages: &mut usize) -> Vec<usize> {
    let (mut open, mut children) = (Vec::new(), Vec::new());
    for child in &node.children {
        open.extend(add_planned(child, nodes, stages));
        children.push(nodes.len() - 1);
    }
    open.push(nodes.len());
    nodes.push(describe(node, children));
    if node.stage_id().is_some() {
        open.drain(..)
            .for_each(|index| nodes[index].stage = *stages);
        *stages += 1;
    }
    open
}
