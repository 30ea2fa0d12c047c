//! Cuts a plan at its stage boundaries, into a tree of operators for each stage.

use kindling_protocol::trace::PlanNode;

use super::tree::{Item, Rect};

/// The operators in one stage's frame.
#[derive(Default)]
pub struct Group {
    pub stage: usize,
    pub items: Vec<Item>,
    /// Each operator's index in the plan, and in `items`.
    pub members: Vec<(usize, usize)>,
    pub inputs: Vec<Input>,
}

/// Rows from another stage. An empty item keeps a column free for their arrow.
pub struct Input {
    pub group: usize,
    pub node: usize,
    pub item: usize,
}

/// The groups, each after those it reads from.
pub fn group_by_stage(nodes: &[PlanNode], size: impl Fn(usize) -> Rect) -> Vec<Group> {
    let children = |id: usize| {
        nodes[id]
            .children
            .iter()
            .copied()
            .filter(move |&child| child < id)
    };

    // From the root down, a node joins its parent's group unless it is in another stage.
    let mut from_root = vec![None; nodes.len()];
    let mut group_count = 0;
    for id in (0..nodes.len()).rev() {
        let group = *from_root[id].get_or_insert_with(|| {
            group_count += 1;
            group_count - 1
        });
        for child in children(id).filter(|&child| nodes[child].stage == nodes[id].stage) {
            from_root[child] = Some(group);
        }
    }
    let group_of = |id: usize| group_count - 1 - from_root[id].unwrap_or(0);

    let mut groups: Vec<_> = (0..group_count).map(|_| Group::default()).collect();
    let mut item_of = Vec::new();
    for (id, node) in nodes.iter().enumerate() {
        let Rect { width, height, .. } = size(id);
        let group = &mut groups[group_of(id)];
        let item_for = |child: usize| {
            if group_of(child) == group_of(id) {
                item_of[child]
            } else {
                group.add_input(group_of(child), child, width)
            }
        };
        let children = children(id).map(item_for).collect();
        item_of.push(group.items.len());
        group.stage = node.stage;
        group.members.push((id, group.items.len()));
        group.items.push(Item {
            width,
            height,
            children,
        });
    }
    // The left side of a join comes first in the plan, and so it does in the picture.
    for group in &mut groups {
        group.inputs.sort_by_key(|input| input.node);
    }
    groups
}

impl Group {
    fn add_input(&mut self, group: usize, node: usize, width: f64) -> usize {
        let item = self.items.len();
        self.inputs.push(Input { group, node, item });
        self.items.push(Item {
            width,
            height: 0.0,
            children: Vec::new(),
        });
        item
    }
}
