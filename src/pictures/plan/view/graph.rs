//! Draws a plan's layout as SVG.

use std::iter::once;
use std::sync::Arc;

use kindling_protocol::trace::Query;
use leptos::prelude::*;

use super::buttons::Buttons;
use super::shapes::{block, group, label, polyline, tooltip};
use crate::pictures::plan::arrows::Arrow;
use crate::pictures::plan::cards::{Card, StageId, cards};
use crate::pictures::plan::layout::{
    CARD_PADDING, Face, Frame, LINE_HEIGHT, Layout, MIN_SCALE, NAME_HEIGHT,
};
use crate::pictures::plan::tree::Rect;
use crate::pictures::studio::Studio;
use crate::quantity::count;

/// A shorter bar would look like a speck.
const MIN_SHARE: f64 = 0.05;

pub fn draw(query: &Arc<Query>, room: u32, studio: Studio) -> AnyView {
    let (cards, room) = (cards(query), f64::from(room));
    let layout = Layout::fit(&cards, room);
    let scale = (room / layout.width).clamp(MIN_SCALE, 1.0);
    let buttons = Buttons::new(query, studio);
    let total_micros: u64 = query.nodes.iter().map(|node| node.micros).sum();
    let mut parts = Vec::from_iter(layout.frames.iter().map(|frame| stage(query, frame)));
    parts.extend(layout.arrows.iter().map(arrow));
    parts.extend(cards.iter().zip(&layout.faces).map(|(card, face)| {
        let Some(id) = card.node else {
            let parts = once(tooltip(&card.summary)).chain(texts(face));
            return group("ghost", parts.collect());
        };
        let node = &query.nodes[id];
        let mut parts = texts(face);
        let share = node.micros as f64 / total_micros.max(1) as f64;
        parts.extend(figures(card, face.rect, share));
        buttons.button(id, card, parts)
    }));
    view! {
        <svg
            class="plan"
            role="group"
            aria-label="Operators. The arrow keys move between them."
            viewBox=format!("0 0 {} {}", layout.width, layout.height)
            width=(layout.width * scale).floor()
            height=(layout.height * scale).floor()
        >
            {parts}
        </svg>
    }
    .into_any()
}

fn stage(query: &Query, frame: &Frame) -> AnyView {
    let (class, name, tasks) = match frame.stage {
        StageId::Ran(id) => {
            let tasks = query.stages.get(id).map_or(0, |stage| stage.task_count);
            ("stage", format!("Stage {id}"), tasks)
        }
        StageId::Skipped(_) => ("stage skipped", "Skipped stage".to_string(), 0),
    };
    let y = frame.rect.y + 22.0;
    let mut parts = vec![
        block("frame", frame.rect, 10.0),
        label("name", (frame.name_start, y), &name),
    ];
    if let StageId::Ran(_) = frame.stage {
        let tasks = count(tasks as u64, "task");
        parts.push(label("tasks", (frame.tasks_end, y), &tasks));
    }
    group(class, parts)
}

fn arrow(arrow: &Arrow) -> AnyView {
    let (x, y) = arrow.points.last().copied().unwrap_or_default();
    let head = [(x, y), (x - 4.0, y - 6.0), (x + 4.0, y - 6.0)];
    let class = match arrow.between_stages {
        true => "arrow between-stages",
        false => "arrow",
    };
    let parts = vec![polyline("shaft", &arrow.points), polyline("tip", &head)];
    group(class, parts)
}

fn texts(face: &Face) -> Vec<AnyView> {
    let (x, top) = (face.rect.x + CARD_PADDING, face.rect.y);
    let mut parts = vec![
        block("face", face.rect, 7.0),
        label("name", (x, top + 19.0), &face.name),
    ];
    for (index, line) in face.summary.iter().enumerate() {
        let y = top + NAME_HEIGHT + 6.0 + LINE_HEIGHT * index as f64;
        parts.push(label("summary", (x, y), line));
    }
    parts
}

/// The rows, the time, and a bar for its `share` of the time of all operators.
fn figures(card: &Card, rect: Rect, share: f64) -> Vec<AnyView> {
    let (left, right) = (rect.x + CARD_PADDING, rect.right() - CARD_PADDING);
    let (y, length) = (rect.bottom() - 10.0, (right - left) * share);
    let bar = Rect::sized(length, 2.5).moved(right - length, y + 4.0);
    let mut parts = vec![
        label("rows", (left, y), &card.rows),
        label("time", (right, y), &card.time),
    ];
    parts.extend((share >= MIN_SHARE).then(|| block("share", bar, 1.25)));
    parts
}
