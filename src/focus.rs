//! Moves the keyboard's focus after a change that takes away or adds the place for it.

use std::time::Duration;

use leptos::prelude::*;
use wasm_bindgen::JsCast;
use web_sys::{Element, HtmlElement};

/// Focuses the first element that `selector` finds, once the page has caught up with its signals.
pub fn focus_soon(selector: &str) {
    if let Some(page) = document().document_element() {
        focus_soon_within(page, selector);
    }
}

pub fn focus_soon_within(parent: Element, selector: &str) {
    let selector = selector.to_string();
    let focus = move || {
        if let Ok(Some(element)) = parent.query_selector(&selector) {
            let _ = element.unchecked_into::<HtmlElement>().focus();
        }
    };
    set_timeout(focus, Duration::ZERO);
}
