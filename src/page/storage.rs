//! Keeps the learner's text in local storage, as they type.

use leptos::prelude::*;
use web_sys::Storage;

use crate::draft::Draft;

pub fn load() -> Option<String> {
    let json = storage()?.get_item(&key()).ok()??;
    Draft::from_json(&json).map(|draft| draft.code)
}

/// Saves `code` whenever it changes. The result is false while the browser refuses.
pub fn keep(code: RwSignal<String>) -> ReadSignal<bool> {
    let (saved, set_saved) = signal(true);
    Effect::watch(
        move || code.get(),
        move |code, _, _| set_saved.set(save(code)),
        false,
    );
    saved
}

fn save(code: &str) -> bool {
    let code = code.to_string();
    let json = Draft { code }.to_json();
    storage().is_some_and(|storage| storage.set_item(&key(), &json).is_ok())
}

fn storage() -> Option<Storage> {
    window().local_storage().ok()?
}

fn key() -> String {
    Draft::key(&location().pathname().unwrap_or_default())
}
