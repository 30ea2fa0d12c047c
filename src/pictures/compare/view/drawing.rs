//! Draws a comparison as SVG.

use std::cmp::Ordering;

use leptos::prelude::*;

use crate::pictures::compare::changes::Change;
use crate::pictures::compare::comparison::Comparison;
use crate::pictures::compare::layout::{
    BASELINE, Cell, LINE_HEIGHT, Layout, PADDING, TITLE_HEIGHT, TOTAL_HEIGHT,
};
use crate::pictures::compare::totals::Total;
use crate::pictures::plan::tree::Rect;
use crate::pictures::plan::view::shapes::{
    block, code_line, group, image, label, polyline, tooltip,
};

/// The room for a total's value, before its bar.
const VALUE_WIDTH: f64 = 84.0;

pub fn draw(comparison: &Comparison, room: f64) -> AnyView {
    let layout = Layout::new(comparison, room);
    let mut parts = Vec::new();
    for (index, own) in comparison.totals.iter().enumerate() {
        let top = TITLE_HEIGHT + TOTAL_HEIGHT * index as f64;
        parts.push(total(own, top, &layout));
    }
    for (side, class) in ["side before", "side after"].into_iter().enumerate() {
        let (x, cells) = (layout.edges[side], &layout.cells[side]);
        let plan = Rect::sized(layout.column_width, layout.height - layout.plans_top + 4.0);
        let mut own = vec![
            label("heading", (x, 15.0), comparison.sides[side].title),
            block("rule", Rect::sized(plan.width, 2.0).moved(x, 22.0), 1.0),
            block("ground", plan.moved(x, layout.plans_top - 4.0), 8.0),
        ];
        let changed = cells.iter().filter(|cell| cell.change != Change::Kept);
        own.extend(changed.map(|cell| block("wash", cell.rect, 6.0)));
        own.extend(cells.iter().map(|cell| polyline("rail", &cell.rail)));
        own.extend(cells.iter().map(operator));
        parts.push(group(class, own));
    }
    for (row, top) in comparison.rows.iter().zip(&layout.tops) {
        if row.change != Change::Kept {
            let at = (layout.width / 2.0, top + BASELINE);
            parts.push(label("symbol", at, row.change.symbol()));
        }
    }
    let whole = Rect::sized(layout.width, layout.height + 2.0);
    let scale = room / layout.width;
    image("comparison", comparison.caption(), whole, scale, parts)
}

fn total(total: &Total, top: f64, layout: &Layout) -> AnyView {
    let [first, second] = total.values;
    let class = match second.cmp(&first) {
        Ordering::Equal => "difference",
        _ => "difference differs",
    };
    let mut parts = vec![
        label("measure", (0.0, top + 13.0), total.name),
        label(class, (layout.width, top + 13.0), &total.difference()),
    ];
    for (side, text) in total.texts().iter().enumerate() {
        let x = layout.edges[side];
        let track = Rect::sized(layout.column_width - VALUE_WIDTH, 8.0);
        let track = track.moved(x + VALUE_WIDTH, top + 21.0);
        parts.push(label("value", (x, top + 29.0), text));
        parts.push(block("track", track, 4.0));
        if total.values[side] > 0 {
            let share = total.values[side] as f64 / first.max(second) as f64;
            let width = (track.width * share).max(2.0);
            parts.push(block("bar", Rect { width, ..track }, 4.0));
        }
    }
    group("total", parts)
}

fn operator(cell: &Cell) -> AnyView {
    let baseline = |line: usize| cell.rect.y + BASELINE + LINE_HEIGHT * line as f64;
    let (x, y) = cell.dot;
    let dot = Rect::sized(7.0, 7.0).moved(x - 3.5, y - 3.5);
    let class = if cell.is_exchange { "dot moves" } else { "dot" };
    let mut parts = vec![tooltip(&cell.description), block(class, dot, 3.5)];
    for (line, text) in cell.name.iter().enumerate() {
        parts.push(label("name", (cell.text_x, baseline(line)), text));
    }
    for (line, text) in cell.summary.iter().enumerate() {
        let y = baseline(cell.name.len() + line);
        parts.push(code_line((cell.text_x, y), text));
    }
    if let Some((text, line)) = &cell.rows {
        let class = if cell.rows_differ {
            "rows differs"
        } else {
            "rows"
        };
        let at = (cell.rect.right() - PADDING, baseline(*line));
        parts.push(label(class, at, text));
    }
    group(&format!("entry {}", cell.change.name()), parts)
}
