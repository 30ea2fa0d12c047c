//! The ways of the arrows, which never pass through a card.

use super::tree::Rect;

/// How far above a card its arrows turn.
const TURN: f64 = 13.0;
/// The space between arrows that run side by side.
pub const LANE: f64 = 7.0;

/// So many arrows come in over a frame, each at a height of its own. More share the last.
pub const MAX_ENTRIES: usize = 8;

pub type Point = (f64, f64);

/// Every arrow ends going down.
#[derive(Debug)]
pub struct Arrow {
    pub points: Vec<Point>,
    pub between_stages: bool,
}

/// An arrow from the card `from` in the frame `source`, to a free column of the frame `target`.
pub struct Crossing {
    pub from: Rect,
    pub source: Rect,
    pub target: Rect,
    pub column: f64,
}

impl Crossing {
    /// To a frame below. The greater the `level`, the lower it turns.
    pub fn down(&self, level: usize) -> Vec<Point> {
        let y = self.source.bottom() + 9.0 + LANE * level.min(3) as f64;
        let (x, start) = foot(self.from);
        vec![(x, start), (x, y), (self.column, y)]
    }

    /// To the `nth` column of a frame on the right.
    pub fn across(&self, nth: usize) -> Vec<Point> {
        let lane = LANE * (nth % 3) as f64;
        let (x, start) = foot(self.from);
        let (low, between) = (start + 10.0, self.target.x - 9.0 - lane);
        let high = self.target.y - 6.0 - lane;
        let turns = [(x, low), (between, low), (between, high)];
        [&[(x, start)], &turns[..], &[(self.column, high)]].concat()
    }

    /// To the `nth` column of a frame further below, past those in between by way of `lane`.
    pub fn around(&self, lane: f64, nth: usize) -> Vec<Point> {
        let (x, start) = foot(self.from);
        let out = self.source.bottom() + 8.0;
        let back = self.target.y - LANE * MAX_ENTRIES.min(nth + 1) as f64;
        let turns = [(x, out), (lane, out), (lane, back)];
        [&[(x, start)], &turns[..], &[(self.column, back)]].concat()
    }
}

/// Where an arrow leaves a card.
pub fn foot(card: Rect) -> Point {
    (card.center_x(), card.bottom())
}

/// The way down the column at `x` into the top of `parent`.
pub fn descent(x: f64, parent: Rect) -> [Point; 3] {
    let inset = (parent.width / 4.0).min(36.0);
    let end = x.clamp(parent.x + inset, parent.right() - inset);
    let y = parent.y - TURN;
    [(x, y), (end, y), (end, parent.y)]
}

/// The arrow by which the result leaves the plan.
pub fn outlet(root: Rect) -> Arrow {
    let (x, y) = foot(root);
    Arrow {
        points: vec![(x, y), (x, y + TURN)],
        between_stages: false,
    }
}
