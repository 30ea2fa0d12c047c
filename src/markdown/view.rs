//! Puts Markdown in the page.

use leptos::prelude::*;

use super::html::to_html;

#[component]
pub fn Markdown(#[prop(into)] text: Signal<String>) -> impl IntoView {
    view! { <div class="prose" inner_html=move || to_html(&text.read()) /> }.into_any()
}
