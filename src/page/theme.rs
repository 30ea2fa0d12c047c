//! Light and dark. The page follows the system until the learner chooses the other.

use leptos::prelude::*;
use wasm_bindgen::prelude::*;

use super::preference::Preference;

#[component]
pub fn ThemeToggle() -> impl IntoView {
    let system_is_dark = follow_system();
    let chosen_dark = RwSignal::new(Preference::Theme.get().map(|theme| theme == "dark"));
    let is_dark = move || chosen_dark.get().unwrap_or_else(|| system_is_dark.get());
    let toggle = move |_| {
        // Going back to the system's theme is going back to following it.
        let dark = Some(!is_dark()).filter(|&dark| dark != system_is_dark.get());
        chosen_dark.set(dark);
        let theme = dark.map(|dark| if dark { "dark" } else { "light" });
        Preference::Theme.set(theme);
        if let Some(root) = document().document_element() {
            let _ = root.set_attribute("data-theme", theme.unwrap_or_default());
        }
    };
    view! {
        <button
            class="quiet theme"
            aria-label="Dark theme"
            title="Light or dark"
            aria-pressed=move || is_dark().to_string()
            on:click=toggle
        />
    }
    .into_any()
}

fn follow_system() -> RwSignal<bool> {
    let is_dark = RwSignal::new(false);
    if let Ok(Some(query)) = window().match_media("(prefers-color-scheme: dark)") {
        is_dark.set(query.matches());
        let asked = query.clone();
        let on_change = Closure::<dyn Fn()>::new(move || is_dark.set(asked.matches()));
        query.set_onchange(Some(on_change.into_js_value().unchecked_ref()));
    }
    is_dark
}
