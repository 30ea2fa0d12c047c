//! Draws a plan's layout as SVG, with each operator a button.

use std::sync::Arc;

use kindling_protocol::trace::Query;
use leptos::ev::KeyboardEvent;
use leptos::prelude::*;
use leptos::svg::G;
use wasm_bindgen::JsCast;
use web_sys::{ScrollIntoViewOptions, ScrollLogicalPosition, SvgElement};

use super::shapes::{block, group, label, polyline, tooltip};
use crate::pictures::plan::arrows::Arrow;
use crate::pictures::plan::cards::{Card, StageId, cards, is_exchange};
use crate::pictures::plan::layout::{
    CARD_PADDING, Face, Frame, LINE_HEIGHT, Layout, MIN_SCALE, NAME_HEIGHT, STAGE_PADDING,
};
use crate::pictures::plan::lines::is_made_by;
use crate::pictures::plan::tree::Rect;
use crate::pictures::studio::Studio;
use crate::quantity::count;

pub fn draw(query: &Arc<Query>, room: u32, studio: Studio) -> AnyView {
    let (cards, room) = (cards(query), f64::from(room));
    let layout = Layout::fit(&cards, room);
    let scale = (room / layout.width).clamp(MIN_SCALE, 1.0);
    let buttons = Buttons {
        query: StoredValue::new(query.clone()),
        elements: StoredValue::new(query.nodes.iter().map(|_| NodeRef::new()).collect()),
        tab_stop: RwSignal::new(0),
        studio,
    };
    buttons.follow_the_choice();

    let total_micros: u64 = query.nodes.iter().map(|node| node.micros).sum();
    let mut parts = Vec::from_iter(layout.frames.iter().map(|frame| stage(query, frame)));
    parts.extend(layout.arrows.iter().map(arrow));
    parts.extend(cards.iter().zip(&layout.faces).map(|(card, face)| {
        let Some(id) = card.node else {
            return group("ghost", texts(&card.summary, face));
        };
        let node = &query.nodes[id];
        let mut parts = texts(&node.description, face);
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
        label("name", (frame.rect.x + STAGE_PADDING, y), &name),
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

fn texts(full_text: &str, face: &Face) -> Vec<AnyView> {
    let (x, top) = (face.rect.x + CARD_PADDING, face.rect.y);
    let mut parts = vec![
        tooltip(full_text),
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
fn figures(card: &Card, rect: Rect, share: f64) -> [AnyView; 3] {
    let (left, right) = (rect.x + CARD_PADDING, rect.right() - CARD_PADDING);
    let (y, length) = (rect.bottom() - 10.0, (right - left) * share);
    let bar = Rect::sized(length, 2.5).moved(right - length, y + 4.0);
    [
        label("rows", (left, y), &card.rows),
        label("time", (right, y), &card.time),
        block("share", bar, 1.25),
    ]
}

/// The Tab key stops at just one of them, and the arrow keys reach the rest.
#[derive(Clone, Copy)]
struct Buttons {
    query: StoredValue<Arc<Query>>,
    elements: StoredValue<Vec<NodeRef<G>>>,
    tab_stop: RwSignal<usize>,
    studio: Studio,
}

impl Buttons {
    fn button(self, id: usize, card: &Card, parts: Vec<AnyView>) -> AnyView {
        let is_marked = move || {
            let line = self.studio.line.get();
            line.is_some_and(|line| is_made_by(&self.query.read_value().nodes[id], &line))
        };
        view! {
            <g
                class="operator"
                class:exchange=is_exchange(&card.name)
                class:marked=is_marked
                role="button"
                aria-label=format!("{} {}: {}, {}", card.name, card.summary, card.rows, card.time)
                aria-pressed=move || (self.studio.node.get() == Some(id)).to_string()
                tabindex=move || if self.tab_stop.get() == id { "0" } else { "-1" }
                node_ref=self.elements.read_value()[id]
                on:click=move |_| self.toggle(id)
                on:keydown=move |event| self.on_key(id, &event)
            >
                {parts}
            </g>
        }
        .into_any()
    }

    fn toggle(self, id: usize) {
        let node = self.studio.node;
        node.set((node.get_untracked() != Some(id)).then_some(id));
    }

    fn on_key(self, id: usize, event: &KeyboardEvent) {
        let last = self.elements.read_value().len() - 1;
        match event.key().as_str() {
            "Enter" | " " => self.toggle(id),
            "Escape" => self.studio.node.set(None),
            "ArrowDown" | "ArrowRight" => self.go_to(last.min(id + 1)),
            "ArrowUp" | "ArrowLeft" => self.go_to(id.saturating_sub(1)),
            "Home" => self.go_to(0),
            "End" => self.go_to(last),
            _ => return,
        }
        event.prevent_default();
    }

    /// If an operator's details are open, they move along.
    fn go_to(self, id: usize) {
        self.tab_stop.set(id);
        if self.studio.node.get_untracked().is_some() {
            self.studio.node.set(Some(id));
        }
        self.with_element(id, |element| drop(element.focus()));
    }

    /// Another picture may choose an operator that is out of sight, and the details may cover one.
    /// When the details close, the focus that they held goes back to their operator.
    fn follow_the_choice(self) {
        Effect::new(move |before: Option<Option<usize>>| {
            let chosen = self.studio.node.get();
            match (chosen, before.flatten()) {
                (Some(id), _) => {
                    self.tab_stop.set(id);
                    request_animation_frame(move || self.reveal(id));
                }
                (None, Some(id)) => request_animation_frame(move || self.take_lost_focus(id)),
                (None, None) => {}
            }
            chosen
        });
    }

    fn reveal(self, id: usize) {
        let options = ScrollIntoViewOptions::new();
        options.set_block(ScrollLogicalPosition::Nearest);
        self.with_element(id, |element| {
            element.scroll_into_view_with_scroll_into_view_options(&options);
        });
        self.take_lost_focus(id);
    }

    fn take_lost_focus(self, id: usize) {
        if document().active_element() == document().body().map(Into::into) {
            self.with_element(id, |element| drop(element.focus()));
        }
    }

    fn with_element(self, id: usize, action: impl FnOnce(SvgElement)) {
        let found = |elements: &Vec<NodeRef<G>>| elements.get(id)?.try_get_untracked()?;
        if let Some(element) = self.elements.try_with_value(found).flatten() {
            action(element.unchecked_into());
        }
    }
}
