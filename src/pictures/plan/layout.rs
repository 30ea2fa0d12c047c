//! Where each stage, operator and arrow of a plan is drawn.
//!
//! A plan is a tree of stages, and each stage a tree of operators, so one tree layout serves twice.
//! Rows flow down inside a stage. Stages go left to right if there is room, and else down.

use kindling_protocol::trace::PlanNode;

use super::groups::group_by_stage;
pub use super::tree::Rect;
use super::tree::{Flow, Gaps, Item, place};
use super::wrap::wrap;

/// How far a drawing may be scaled down before its text is too small to read.
pub const MIN_SCALE: f64 = 0.85;
/// The height of an operator's name, with its margins, and of each line of its summary.
pub const NAME_HEIGHT: f64 = 29.0;
pub const LINE_HEIGHT: f64 = 15.0;
pub const STAGE_PADDING: f64 = 14.0;

const STAGE_HEADER: f64 = 36.0;
/// The width of an operator: the first of these that there is room for.
const NODE_WIDTHS: [f64; 7] = [320.0, 300.0, 280.0, 260.0, 240.0, 220.0, 200.0];
/// A character of a summary, which is set in 11-pixel monospace.
const CHARACTER_WIDTH: f64 = 6.65;
const NODE_GAPS: Gaps = Gaps {
    level: 30.0,
    sibling: 16.0,
};
const STAGE_GAPS: Gaps = Gaps {
    level: 32.0,
    sibling: 16.0,
};
/// How far below an operator its arrow turns, clear of the row count.
const TURN: f64 = 21.0;

#[derive(Debug, Default)]
pub struct Layout {
    pub width: f64,
    pub height: f64,
    /// Each stage's id and frame.
    pub stages: Vec<(usize, Rect)>,
    /// In the order of the plan's nodes.
    pub operators: Vec<Operator>,
    pub arrows: Vec<Arrow>,
}

#[derive(Debug, Clone, Default)]
pub struct Operator {
    pub rect: Rect,
    pub summary: Vec<String>,
}

#[derive(Debug)]
pub struct Arrow {
    pub points: Vec<(f64, f64)>,
    pub between_stages: bool,
}

impl Layout {
    /// The roomiest layout that fits in `width`, or else the narrowest.
    pub fn fit(nodes: &[PlanNode], width: f64) -> Self {
        let mut layout = Self::default();
        for flow in [Flow::Across, Flow::Down] {
            for node_width in NODE_WIDTHS {
                layout = Self::new(nodes, flow, node_width);
                if layout.width <= width {
                    return layout;
                }
            }
            if layout.width * MIN_SCALE <= width {
                break;
            }
        }
        layout
    }

    fn new(nodes: &[PlanNode], flow: Flow, node_width: f64) -> Self {
        let mut operators: Vec<_> = nodes.iter().map(|node| sized(node, node_width)).collect();
        let groups = group_by_stage(nodes, |id| operators[id].rect);
        let insides = groups
            .iter()
            .map(|group| place(&group.items, Flow::Down, NODE_GAPS));
        let insides: Vec<_> = insides.collect();
        let frames = groups
            .iter()
            .zip(&insides)
            .map(|(group, (_, inside))| Item {
                width: inside.width + 2.0 * STAGE_PADDING,
                height: STAGE_HEADER + inside.height + NODE_GAPS.level + 2.0,
                children: group.inputs.iter().map(|input| input.group).collect(),
            });
        let (frames, whole) = place(&frames.collect::<Vec<_>>(), flow, STAGE_GAPS);

        let mut arrows = Vec::new();
        for ((group, (boxes, _)), frame) in groups.iter().zip(&insides).zip(&frames) {
            let rect =
                |item: usize| boxes[item].moved(frame.x + STAGE_PADDING, frame.y + STAGE_HEADER);
            for &(node, item) in &group.members {
                operators[node].rect = rect(item);
                for &child in &group.items[item].children {
                    let input = group.inputs.iter().position(|input| input.item == child);
                    let mut points = match input {
                        Some(nth) => {
                            let from = operators[group.inputs[nth].node].rect;
                            approach(from, *frame, rect(child), flow, nth)
                        }
                        None => vec![(rect(child).center_x(), rect(child).bottom())],
                    };
                    points.extend(descent(rect(child), rect(item)));
                    arrows.push(Arrow {
                        points,
                        between_stages: input.is_some(),
                    });
                }
            }
        }
        arrows.extend(operators.last().map(|root| outlet(root.rect)));
        Self {
            width: whole.width,
            height: whole.height,
            stages: groups.iter().map(|group| group.stage).zip(frames).collect(),
            operators,
            arrows,
        }
    }
}

fn sized(node: &PlanNode, width: f64) -> Operator {
    let columns = (width - 20.0) / CHARACTER_WIDTH;
    let summary = wrap(&node.summary, columns as usize, 2);
    let height = NAME_HEIGHT + LINE_HEIGHT * summary.len() as f64;
    let rect = Rect {
        width,
        height,
        ..Rect::default()
    };
    Operator { rect, summary }
}

/// The way from an operator of an earlier stage to the column kept for the `nth` input of `frame`.
fn approach(from: Rect, frame: Rect, column: Rect, flow: Flow, nth: usize) -> Vec<(f64, f64)> {
    // The inputs of a join each keep to a lane of their own.
    let lane = 7.0 * (nth % 3) as f64;
    let (start_x, start_y) = (from.center_x(), from.bottom());
    let channel = STAGE_GAPS.level / 2.0;
    match flow {
        Flow::Down => {
            let y = frame.y - channel;
            vec![(start_x, start_y), (start_x, y), (column.center_x(), y)]
        }
        Flow::Across => {
            let x = frame.x - channel + lane;
            let (low, high) = (start_y + TURN, frame.y + STAGE_HEADER + lane);
            let across = [(start_x, start_y), (start_x, low), (x, low), (x, high)];
            across
                .into_iter()
                .chain([(column.center_x(), high)])
                .collect()
        }
    }
}

/// The arrow by which the result leaves the plan.
fn outlet(root: Rect) -> Arrow {
    let (x, y) = (root.center_x(), root.bottom());
    Arrow {
        points: vec![(x, y), (x, y + TURN)],
        between_stages: false,
    }
}

/// The way from under `child` into the top of `parent`.
fn descent(child: Rect, parent: Rect) -> [(f64, f64); 3] {
    let y = child.bottom() + TURN;
    let end = parent.center_x();
    [(child.center_x(), y), (end, y), (end, parent.y)]
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::pictures::samples::{group_by, join_and_union, query};

    fn overlap(a: Rect, b: Rect) -> bool {
        a.x < b.right() && b.x < a.right() && a.y < b.bottom() && b.y < a.bottom()
    }

    fn span((x1, y1): (f64, f64), (x2, y2): (f64, f64)) -> Rect {
        Rect {
            x: x1.min(x2),
            y: y1.min(y2),
            width: (x1 - x2).abs(),
            height: (y1 - y2).abs(),
        }
    }

    #[test]
    fn operators_lie_in_their_own_stage_and_clear_of_each_other_and_of_arrows() {
        let nodes = join_and_union().nodes;
        for flow in [Flow::Across, Flow::Down] {
            let layout = Layout::new(&nodes, flow, 200.0);
            assert_eq!(layout.arrows.len(), nodes.len());
            for (operator, node) in layout.operators.iter().zip(&nodes) {
                let touches = |rect| overlap(operator.rect, rect);
                let frames = layout.stages.iter().filter(|stage| touches(stage.1));
                assert_eq!(
                    frames.map(|stage| stage.0).collect::<Vec<_>>(),
                    [node.stage]
                );
                let touched = layout.operators.iter().filter(|other| touches(other.rect));
                assert_eq!(touched.count(), 1);
                let mut steps = layout
                    .arrows
                    .iter()
                    .flat_map(|arrow| arrow.points.windows(2));
                assert!(steps.all(|step| !touches(span(step[0], step[1]))));
            }
        }
    }

    #[test]
    fn stages_go_across_until_there_is_no_room() {
        let nodes = group_by().nodes;
        let (wide, narrow) = (Layout::fit(&nodes, 700.0), Layout::fit(&nodes, 320.0));
        assert!(wide.stages[0].1.right() < wide.stages[1].1.x && wide.width <= 700.0);
        assert!(narrow.stages[0].1.bottom() < narrow.stages[1].1.y && narrow.width <= 320.0);
    }

    #[test]
    fn a_plan_may_be_empty_or_very_deep() {
        assert!(Layout::fit(&[], 700.0).operators.is_empty());
        let mut nodes = query(&vec![("Project", &[][..], 0, 1); 50_000], &[1]).nodes;
        for (id, node) in nodes.iter_mut().enumerate().skip(1) {
            node.children.push(id - 1);
        }
        assert_eq!(Layout::fit(&nodes, 700.0).arrows.len(), 50_000);
    }
}
