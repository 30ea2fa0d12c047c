//! Cuts a plan at its stage boundaries, into a tree of cards for each stage.

use super::cards::{Card, StageId};
use super::tree::{Item, Rect};

/// The width of the column for an arrow that comes in beside another input.
const ASIDE_WIDTH: f64 = 2.0;

/// The cards in one frame.
#[derive(Default)]
pub struct Group {
    pub stage: StageId,
    pub items: Vec<Item>,
    /// Each card's index among the cards, and in `items`.
    pub members: Vec<(usize, usize)>,
    pub inputs: Vec<Input>,
}

/// Rows from the last card of another group. An empty item keeps a column free for their arrow.
#[derive(Clone, Copy)]
pub struct Input {
    pub group: usize,
    pub card: usize,
    pub item: usize,
}

/// The groups, each after those it reads from.
pub fn group_by_stage(cards: &[Card], size: impl Fn(usize) -> Rect) -> Vec<Group> {
    let (group_of, group_count) = assign(cards);
    let mut groups: Vec<_> = (0..group_count).map(|_| Group::default()).collect();
    let mut item_of = Vec::new();
    for (id, card) in cards.iter().enumerate() {
        let Rect { width, height, .. } = size(id);
        let group = &mut groups[group_of[id]];
        let is_member = |child: usize| group_of[child] == group_of[id];
        let has_input_here = card.children.iter().any(|&child| is_member(child));
        let mut children = Vec::new();
        for (position, &child) in card.children.iter().enumerate() {
            if is_member(child) {
                children.push(item_of[child]);
                continue;
            }
            let is_aside = has_input_here || position > 1;
            children.push(group.items.len());
            group.inputs.push(Input {
                group: group_of[child],
                card: child,
                item: group.items.len(),
            });
            group.items.push(Item {
                width: if is_aside { ASIDE_WIDTH } else { width },
                is_aside,
                ..Item::default()
            });
        }
        item_of.push(group.items.len());
        group.stage = card.stage;
        group.members.push((id, group.items.len()));
        group.items.push(Item {
            width,
            height,
            children,
            is_aside: false,
        });
    }
    groups
}

/// Whether each group but the last is read exactly once.
pub fn form_a_tree(groups: &[Group]) -> bool {
    let inputs = groups.iter().flat_map(|group| &group.inputs);
    let mut read: Vec<_> = inputs.map(|input| input.group).collect();
    read.sort_unstable();
    read.into_iter().eq(0..groups.len().saturating_sub(1))
}

/// Each card's group, and the number of groups. From the root down, a card joins its parent's
/// group, unless it is in another stage or has several parents.
fn assign(cards: &[Card]) -> (Vec<usize>, usize) {
    let mut parents = vec![0; cards.len()];
    for &child in cards.iter().flat_map(|card| &card.children) {
        parents[child] += 1;
    }
    let mut from_root = vec![None; cards.len()];
    let mut count = 0;
    for (id, card) in cards.iter().enumerate().rev() {
        let group = *from_root[id].get_or_insert_with(|| {
            count += 1;
            count - 1
        });
        for &child in &card.children {
            if parents[child] == 1 && cards[child].stage == card.stage {
                from_root[child] = Some(group);
            }
        }
    }
    let from_leaves = from_root.into_iter().flatten().map(|nth| count - 1 - nth);
    (from_leaves.collect(), count)
}
