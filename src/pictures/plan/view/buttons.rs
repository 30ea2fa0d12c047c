//! The operators of the graph as buttons, for the pointer and the keyboard.

use std::sync::Arc;

use kindling_protocol::trace::Query;
use leptos::ev::KeyboardEvent;
use leptos::prelude::*;
use leptos::svg::G;
use wasm_bindgen::prelude::*;

use crate::pictures::plan::cards::{Card, is_exchange};
use crate::pictures::plan::lines::is_made_by;
use crate::pictures::studio::Studio;

/// The Tab key stops at just one of them, and the arrow keys reach the rest.
#[derive(Clone, Copy)]
pub struct Buttons {
    query: StoredValue<Arc<Query>>,
    elements: StoredValue<Vec<NodeRef<G>>>,
    tab_stop: RwSignal<usize>,
    studio: Studio,
}

impl Buttons {
    pub fn new(query: &Arc<Query>, studio: Studio) -> Self {
        let buttons = Self {
            query: StoredValue::new(query.clone()),
            elements: StoredValue::new(query.nodes.iter().map(|_| NodeRef::new()).collect()),
            tab_stop: RwSignal::new(0),
            studio,
        };
        buttons.follow_the_choice();
        buttons
    }

    pub fn button(self, id: usize, card: &Card, parts: Vec<AnyView>) -> AnyView {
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
        self.with_element(id, |element| element.focus());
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
        if let Ok(options) = js_sys::JSON::parse(r#"{"block": "nearest"}"#) {
            self.with_element(id, |element| element.scroll_into_view(&options));
        }
        self.take_lost_focus(id);
    }

    fn take_lost_focus(self, id: usize) {
        if document().active_element() == document().body().map(Into::into) {
            self.with_element(id, |element| element.focus());
        }
    }

    fn with_element(self, id: usize, action: impl FnOnce(SvgElement)) {
        let found = |elements: &Vec<NodeRef<G>>| elements.get(id)?.try_get_untracked()?;
        if let Some(element) = self.elements.try_with_value(found).flatten() {
            action(element.unchecked_into());
        }
    }
}

#[wasm_bindgen]
extern "C" {
    #[wasm_bindgen(js_name = SVGElement)]
    type SvgElement;

    #[wasm_bindgen(method)]
    fn focus(this: &SvgElement);

    #[wasm_bindgen(method, js_name = scrollIntoView)]
    fn scroll_into_view(this: &SvgElement, options: &JsValue);
}
