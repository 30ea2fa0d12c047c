//! Where a comparison is drawn: its totals, and under them the plans, like operators level.

use std::collections::HashMap;

use kindling_protocol::trace::PlanNode;

use super::changes::{Change, Entry, Row};
use super::comparison::Comparison;
use super::words::Marked;
use crate::pictures::plan::arrows::Point;
use crate::pictures::plan::cards::is_exchange;
use crate::pictures::plan::tree::Rect;
use crate::pictures::plan::wrap::{FIGURE_WIDTH, MONO_WIDTH, columns, width_of, wrap_name};
use crate::pictures::unit::noun;
use crate::quantity::count;

pub const TITLE_HEIGHT: f64 = 30.0;
pub const TOTAL_HEIGHT: f64 = 40.0;
pub const LINE_HEIGHT: f64 = 15.0;
/// From the top of a cell to the baseline of its first line.
pub const BASELINE: f64 = 16.0;
pub const PADDING: f64 = 7.0;

/// Any narrower, and it is scaled down.
const MIN_WIDTH: f64 = 360.0;
const GUTTER: f64 = 20.0;
const NAME_WIDTH: f64 = 7.6;

pub struct Layout {
    pub width: f64,
    pub height: f64,
    /// The left edge of each side.
    pub edges: [f64; 2],
    pub column_width: f64,
    /// Where the plans begin.
    pub plans_top: f64,
    /// The top of each row.
    pub tops: Vec<f64>,
    pub cells: [Vec<Cell>; 2],
}

pub struct Cell {
    pub rect: Rect,
    pub change: Change,
    pub is_exchange: bool,
    pub dot: Point,
    /// The way from its dot to the operator that takes its rows.
    pub rail: Vec<Point>,
    pub text_x: f64,
    pub name: Vec<String>,
    pub summary: Vec<Marked>,
    /// Its rows, and the line of the cell that they are on.
    pub rows: Option<(String, usize)>,
    pub rows_differ: bool,
    pub description: String,
}

impl Layout {
    pub fn new(comparison: &Comparison, room: f64) -> Self {
        let width = room.max(MIN_WIDTH);
        let column_width = ((width - GUTTER) / 2.0).floor();
        let plans_top = TITLE_HEIGHT + TOTAL_HEIGHT * comparison.totals.len() as f64 + 14.0;
        let mut layout = Self {
            width,
            height: plans_top,
            edges: [0.0, width - column_width],
            column_width,
            plans_top,
            tops: Vec::new(),
            cells: Default::default(),
        };
        let entries = |side: usize| {
            let cells = comparison.rows.iter().map(move |row| &row.cells[side]);
            cells.flatten().map(|(entry, _)| *entry)
        };
        let lanes = entries(0).chain(entries(1)).map(|entry| entry.lane).max();
        let lane_width = (column_width / 5.0 / lanes.unwrap_or(0) as f64).min(13.0);
        for row in &comparison.rows {
            layout.add(comparison, row, lane_width);
        }
        for (side, cells) in layout.cells.iter_mut().enumerate() {
            lay_rails(cells, &Vec::from_iter(entries(side)));
        }
        layout
    }

    fn add(&mut self, comparison: &Comparison, row: &Row, lane_width: f64) {
        let node = |side: usize| -> Option<&PlanNode> {
            let (entry, _) = row.cells[side].as_ref()?;
            comparison.sides[side].nodes.get(entry.node)
        };
        let rows = [0, 1].map(|side| node(side).filter(|_| comparison.sides[side].has_run));
        let top = self.height;
        let cells = [0, 1].map(|side| {
            let ((entry, summary), node) = (row.cells[side].as_ref()?, node(side)?);
            let indent = 11.0 + lane_width * entry.lane as f64;
            let room = self.column_width - indent - 11.0 - PADDING;
            let name = wrap_name(&node.name, columns(room, NAME_WIDTH));
            let summary = match entry.is_repeat {
                true => &Marked::plain("the same one as above"),
                false => summary,
            };
            let max_lines = if row.change == Change::Changed { 4 } else { 1 };
            let summary = summary.wrapped(columns(room, MONO_WIDTH), max_lines);
            let own_rows = rows[side].map(|node| {
                let text = count(node.rows, noun(node));
                let needed = width_of(&node.name, NAME_WIDTH) + width_of(&text, FIGURE_WIDTH);
                let is_beside_name = needed + 4.0 <= room;
                let below = name.len() + summary.len();
                (text, if is_beside_name { 0 } else { below })
            });
            Some(Cell {
                rect: Rect::sized(self.column_width, 0.0).moved(self.edges[side], top),
                change: row.change,
                is_exchange: is_exchange(&node.name),
                dot: (self.edges[side] + indent, top + BASELINE - 4.0),
                rail: Vec::new(),
                text_x: self.edges[side] + indent + 11.0,
                name,
                summary,
                rows: own_rows,
                rows_differ: matches!(rows, [Some(a), Some(b)] if a.rows != b.rows),
                description: node.description.clone(),
            })
        });
        let lines = cells.iter().flatten().map(Cell::lines).max().unwrap_or(1);
        let height = LINE_HEIGHT * lines as f64 + 9.0;
        for (side, cell) in cells.into_iter().enumerate() {
            self.cells[side].extend(cell.map(|mut cell| {
                cell.rect.height = height;
                cell
            }));
        }
        self.tops.push(top);
        self.height += height + 4.0;
    }
}

impl Cell {
    fn lines(&self) -> usize {
        let through_rows = self.rows.as_ref().map_or(0, |(_, line)| line + 1);
        through_rows.max(self.name.len() + self.summary.len())
    }
}

/// A rail that changes lanes does so at once, which leaves its lane free for the next input.
fn lay_rails(cells: &mut [Cell], entries: &[Entry]) {
    let firsts = entries.iter().zip(&*cells).filter(|(it, _)| !it.is_repeat);
    let dots: HashMap<_, _> = firsts.map(|(it, cell)| (it.node, cell.dot)).collect();
    for (cell, entry) in cells.iter_mut().zip(entries) {
        if let Some(&(x, y)) = entry.parent.and_then(|parent| dots.get(&parent)) {
            let turn = cell.rect.bottom() - 4.0;
            cell.rail = vec![cell.dot, (cell.dot.0, turn), (x, turn + 9.0), (x, y)];
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::pictures::samples::{broadcast_join, sort_merge_join};

    #[test]
    fn like_operators_are_level_and_every_rail_ends_at_a_later_dot() {
        let runs = [sort_merge_join(), broadcast_join()];
        let comparison = Comparison::of_runs(runs.each_ref().map(|query| ("", query)));
        for room in [300.0, 700.0] {
            let Layout { cells, height, .. } = Layout::new(&comparison, room);
            assert_eq!(cells[0][6].rect.y, cells[1][3].rect.y);
            assert!(cells[0][6].rect.right() < cells[1][3].rect.x);
            for cells in &cells {
                for (index, pair) in cells.windows(2).enumerate() {
                    assert!(pair[0].rect.bottom() < pair[1].rect.y && pair[1].rect.y < height);
                    let end = pair[0].rail.last();
                    assert!(cells[index + 1..].iter().any(|it| Some(&it.dot) == end));
                }
            }
        }
    }
}
