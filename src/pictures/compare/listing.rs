//! A plan as a list in which rows flow down: each operator comes after all that feeds it.

use kindling_protocol::trace::PlanNode;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Entry {
    pub node: usize,
    /// The first input of an operator is in its lane, and the others in the next.
    pub lane: usize,
    /// The node that takes its rows.
    pub parent: Option<usize>,
    /// A reused operator is listed again for each reader, but what feeds it is not.
    pub is_repeat: bool,
}

pub fn listing(nodes: &[PlanNode]) -> Vec<Entry> {
    let root = nodes.len().checked_sub(1).map(|node| Entry {
        node,
        lane: 0,
        parent: None,
        is_repeat: false,
    });
    let mut pending = Vec::from_iter(root.map(|root| (root, false)));
    let (mut entries, mut is_met) = (Vec::new(), vec![false; nodes.len()]);
    while let Some((entry, are_inputs_listed)) = pending.pop() {
        if are_inputs_listed || std::mem::replace(&mut is_met[entry.node], true) {
            let is_repeat = !are_inputs_listed;
            entries.push(Entry { is_repeat, ..entry });
            continue;
        }
        pending.push((entry, true));
        let children = nodes[entry.node].children.iter().enumerate().rev();
        for (position, &node) in children.filter(|&(_, &child)| child < entry.node) {
            let lane = entry.lane + position.min(1);
            let parent = Some(entry.node);
            let child = Entry {
                node,
                lane,
                parent,
                is_repeat: false,
            };
            pending.push((child, false));
        }
    }
    entries
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::pictures::samples::reused_exchange;

    #[test]
    fn the_second_input_has_a_lane_of_its_own_and_a_reused_one_is_not_listed_in_full() {
        let entries = listing(&reused_exchange().nodes);
        let places: Vec<_> = entries.iter().map(|it| (it.node, it.lane)).collect();
        assert_eq!(
            places,
            [(0, 0), (1, 0), (2, 0), (1, 1), (3, 1), (4, 1), (5, 0)]
        );
        assert_eq!(entries.iter().position(|it| it.is_repeat), Some(3));
    }
}
