//! Where each stage, card and arrow of a plan is drawn.
//!
//! Most plans are a tree of stages, and each stage a tree of operators, so one tree layout serves
//! twice. Rows flow down inside a stage.

use super::arrows::{Arrow, Crossing, LANE, descent, foot, outlet};
use super::cards::{Card, StageId};
use super::groups::{Group, form_a_tree, group_by_stage};
use super::stack::stack;
use super::tree::{Flow, Gaps, Item, Rect, place};
use super::wrap::{FIGURE_WIDTH, MONO_WIDTH, NAME_WIDTH, clip, columns, width_of, wrap};

/// How far a drawing may be scaled down before its text is too small to read.
pub const MIN_SCALE: f64 = 0.8;
/// The height of a card's name, with its margins, and of each line below that.
pub const NAME_HEIGHT: f64 = 29.0;
pub const LINE_HEIGHT: f64 = 15.0;
pub const CARD_PADDING: f64 = 10.0;

const STAGE_PADDING: f64 = 12.0;
const FIGURES_HEIGHT: f64 = 19.0;
const STAGE_HEADER: f64 = 34.0;
const STAGE_FOOTER: f64 = 18.0;
/// The room that a stage's name may need, and its count of tasks.
const TITLE_WIDTH: f64 = 66.0;
const TASKS_WIDTH: f64 = 80.0;
const MAX_CARD_WIDTH: f64 = 320.0;
const CARD_GAPS: Gaps = Gaps {
    level: 22.0,
    sibling: 14.0,
};
const STAGE_GAPS: Gaps = Gaps {
    level: 38.0,
    sibling: 14.0,
};

#[derive(Debug, Default)]
pub struct Layout {
    pub width: f64,
    pub height: f64,
    pub frames: Vec<Frame>,
    /// In the order of the cards.
    pub faces: Vec<Face>,
    pub arrows: Vec<Arrow>,
}

#[derive(Debug)]
pub struct Frame {
    pub stage: StageId,
    pub rect: Rect,
    /// Where its name starts and its count of tasks ends, clear of the arrows that come in.
    pub name_start: f64,
    pub tasks_end: f64,
}

/// A card's place, and its text as it fits there.
#[derive(Debug, Clone, Default)]
pub struct Face {
    pub rect: Rect,
    pub name: String,
    pub summary: Vec<String>,
}

/// How the stages lie.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Arrangement {
    Tree(Flow),
    /// One under another. It is the narrowest, and lets several stages read the same one.
    Stack,
}

impl Layout {
    /// The roomiest layout that fits in `width`, or else the narrowest.
    pub fn fit(cards: &[Card], width: f64) -> Self {
        let choices = [
            (Arrangement::Tree(Flow::Across), 210),
            (Arrangement::Tree(Flow::Down), 170),
            (Arrangement::Stack, 150),
        ];
        for (arrangement, narrowest) in choices {
            for card_width in (narrowest..=310).rev().step_by(20) {
                let layout = Self::new(cards, arrangement, f64::from(card_width));
                if layout.width <= width {
                    return layout;
                }
            }
        }
        Self::new(cards, Arrangement::Stack, 150.0)
    }

    fn new(cards: &[Card], wanted: Arrangement, card_width: f64) -> Self {
        let faces: Vec<_> = cards.iter().map(|card| face(card, card_width)).collect();
        let mut groups = group_by_stage(cards, |id| faces[id].rect);
        let (mut insides, mut sizes) = (Vec::new(), Vec::new());
        for group in &mut groups {
            let (boxes, whole) = place(&group.items, Flow::Down, CARD_GAPS);
            // Stages lie in the order of the columns that they feed, so that arrows do not cross.
            group.inputs.sort_by_key(|input| boxes[input.item].x as u64);
            insides.push((boxes, whole.width));
            sizes.push(Item {
                width: whole.width + 2.0 * STAGE_PADDING,
                height: STAGE_HEADER + whole.height + STAGE_FOOTER,
                children: group.inputs.iter().map(|input| input.group).collect(),
                is_aside: false,
            });
        }
        let arrangement = match form_a_tree(&groups) {
            true => wanted,
            false => Arrangement::Stack,
        };
        let (frames, lanes) = arrange(&sizes, arrangement);

        let mut drawing = Drawing {
            layout: Self {
                faces,
                ..Self::default()
            },
            arrangement,
            lanes,
        };
        for ((group, (boxes, width)), frame) in groups.iter().zip(insides).zip(frames) {
            let (x, y) = (frame.center_x() - width / 2.0, frame.y + STAGE_HEADER);
            let boxes: Vec<_> = boxes.into_iter().map(|rect| rect.moved(x, y)).collect();
            drawing.add(group, frame, &boxes);
        }
        drawing.finish()
    }
}

impl Frame {
    /// Arrows come in at `columns`, which are in order.
    fn new(stage: StageId, rect: Rect, columns: &[f64]) -> Self {
        let mut name_start = rect.x + STAGE_PADDING;
        for &column in columns {
            if column < name_start + TITLE_WIDTH {
                name_start = column + 8.0;
            }
        }
        let mut tasks_end = rect.right() - STAGE_PADDING;
        for &column in columns.iter().rev() {
            let has_room_before = column > name_start + TITLE_WIDTH + TASKS_WIDTH;
            if column > tasks_end - TASKS_WIDTH && has_room_before {
                tasks_end = column - 8.0;
            }
        }
        Self {
            stage,
            rect,
            name_start,
            tasks_end,
        }
    }
}

fn face(card: &Card, wanted_width: f64) -> Face {
    let figures = width_of(&card.rows, FIGURE_WIDTH) + width_of(&card.time, FIGURE_WIDTH) + 4.0;
    let needed = width_of(&card.name, NAME_WIDTH).max(figures) + 2.0 * CARD_PADDING;
    let width = needed.ceil().clamp(wanted_width, MAX_CARD_WIDTH);
    let room = width - 2.0 * CARD_PADDING;
    let summary = wrap(&card.summary, columns(room, MONO_WIDTH), 2);
    let figures_height = card.node.map_or(0.0, |_| FIGURES_HEIGHT);
    let height = NAME_HEIGHT + LINE_HEIGHT * summary.len() as f64 + figures_height;
    Face {
        rect: Rect::sized(width, height),
        name: clip(&card.name, columns(room, NAME_WIDTH)),
        summary,
    }
}

/// The place of each frame, and for a stack the lanes.
fn arrange(sizes: &[Item], arrangement: Arrangement) -> (Vec<Rect>, Vec<Vec<Option<f64>>>) {
    let frames = match arrangement {
        Arrangement::Stack => return stack(sizes),
        Arrangement::Tree(Flow::Down) => place(sizes, Flow::Down, STAGE_GAPS).0,
        Arrangement::Tree(Flow::Across) => {
            // Arrows come in over the top of a frame.
            let inputs = sizes.iter().map(|size| size.children.len()).max();
            let headroom = LANE * inputs.unwrap_or(0).min(3) as f64;
            let gaps = Gaps {
                level: 32.0,
                sibling: STAGE_GAPS.sibling + headroom,
            };
            let (frames, _) = place(sizes, Flow::Across, gaps);
            let lowered = frames.into_iter().map(|frame| frame.moved(0.0, headroom));
            lowered.collect()
        }
    };
    (frames, Vec::new())
}

/// A layout that has the first of its groups.
struct Drawing {
    layout: Layout,
    arrangement: Arrangement,
    /// In a stack, the lane of each input of each group.
    lanes: Vec<Vec<Option<f64>>>,
}

impl Drawing {
    fn add(&mut self, group: &Group, frame: Rect, boxes: &[Rect]) {
        let mut approaches = vec![None; boxes.len()];
        for (nth, input) in group.inputs.iter().enumerate() {
            let crossing = Crossing {
                from: self.layout.faces[input.card].rect,
                source: self.layout.frames[input.group].rect,
                target: frame,
                column: boxes[input.item].center_x(),
            };
            let is_leftwards = crossing.column < crossing.from.center_x();
            approaches[input.item] = Some(match self.arrangement {
                Arrangement::Tree(Flow::Across) => crossing.across(nth),
                Arrangement::Tree(Flow::Down) if is_leftwards => crossing.down(nth),
                Arrangement::Tree(Flow::Down) => crossing.down(group.inputs.len() - 1 - nth),
                Arrangement::Stack => match self.lanes[self.layout.frames.len()][nth] {
                    Some(lane) => crossing.around(lane, nth),
                    None => crossing.down(1),
                },
            });
        }
        for &(card, item) in &group.members {
            self.layout.faces[card].rect = boxes[item];
            for &child in &group.items[item].children {
                let approach = approaches[child].take();
                let between_stages = approach.is_some();
                let mut points = approach.unwrap_or_else(|| vec![foot(boxes[child])]);
                points.extend(descent(boxes[child].center_x(), boxes[item]));
                self.layout.arrows.push(Arrow {
                    points,
                    between_stages,
                });
            }
        }
        let columns = group.inputs.iter().map(|it| boxes[it.item].center_x());
        let frame = Frame::new(group.stage, frame, &Vec::from_iter(columns));
        self.layout.frames.push(frame);
    }

    fn finish(self) -> Layout {
        let mut layout = self.layout;
        let root = layout.faces.last();
        layout.arrows.extend(root.map(|root| outlet(root.rect)));
        for frame in &layout.frames {
            layout.width = layout.width.max(frame.rect.right());
            layout.height = layout.height.max(frame.rect.bottom());
        }
        layout
    }
}

#[cfg(test)]
mod tests;
