//! Draws one step as SVG: the plan before the rule, and under it the plan after.

use leptos::prelude::*;

use crate::pictures::compare::changes::Change;
use crate::pictures::optimizer::diff::Line;
use crate::pictures::optimizer::layout::{BASELINE, LINE_HEIGHT, Panel, Row};
use crate::pictures::optimizer::steps::what_it_did;
use crate::pictures::plan::tree::Rect;
use crate::pictures::plan::view::shapes::{
    block, code_line, group, image, label, polyline, tooltip,
};
use crate::pictures::plan::wrap::{NAME_WIDTH, clip, columns};

pub fn draw(rule: &str, lines: &[Vec<Line>; 2], width: f64) -> AnyView {
    let before = Panel::new(&lines[0], 0.0, width);
    let after = Panel::new(&lines[1], before.rect.bottom() + 8.0, width);
    let title = clip(&format!("After {rule}"), columns(width - 20.0, NAME_WIDTH));
    let parts = vec![
        panel("side before", "Before", &before),
        panel("side after", &title, &after),
    ];
    let description = format!("The plan before and after {rule}. {}", what_it_did(lines));
    let whole = Rect::sized(width, after.rect.bottom());
    image("rewrite", description, whole, 1.0, parts)
}

fn panel(class: &str, title: &str, panel: &Panel) -> AnyView {
    let mut parts = vec![
        block("ground", panel.rect, 8.0),
        label("heading", (10.0, panel.rect.y + 19.0), title),
    ];
    let is_changed = |row: &&Row| row.change.is_some_and(|change| change != Change::Kept);
    let changed = panel.rows.iter().filter(is_changed);
    parts.extend(changed.map(|row| block("wash", row.rect, 5.0)));
    parts.extend(panel.rows.iter().map(|row| polyline("rail", &row.branch)));
    parts.extend(panel.rows.iter().map(row));
    group(class, parts)
}

fn row(row: &Row) -> AnyView {
    let baseline = row.rect.y + BASELINE;
    let symbol = row.change.map_or("", Change::symbol);
    let mut parts = vec![
        tooltip(&row.full_text),
        label("symbol", (row.rect.x + 9.0, baseline), symbol),
    ];
    for (index, line) in row.text.iter().enumerate() {
        let y = baseline + LINE_HEIGHT * index as f64;
        parts.push(code_line((row.text_x, y), line));
    }
    let class = format!("entry {}", row.change.map_or("fold", Change::name));
    group(&class, parts)
}
