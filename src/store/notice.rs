//! Tells the learner when their work is not safe, and when a reload would update the course.

use leptos::prelude::*;
use serde::Deserialize;
use wasm_bindgen::prelude::*;

use super::record::Trouble;
use super::{Store, browser};
use crate::backup::{ExportButton, Report};

/// How the files and the site are being kept, as `kernel/keeping.js` reports it.
#[derive(Clone, Default, PartialEq, Deserialize)]
pub struct Condition {
    pub files_unsaved: bool,
    pub files_unreadable: bool,
    /// Whether the browser has promised not to clear the storage. `None` until it is asked.
    pub persistent: Option<bool>,
    pub works_offline: bool,
    pub update_ready: bool,
}

impl Condition {
    pub fn watch() -> ReadSignal<Self> {
        let (condition, set_condition) = signal(Self::default());
        let listener = Closure::<dyn Fn(String)>::new(move |json: String| {
            set_condition.try_set(serde_json::from_str(&json).unwrap_or_default());
        });
        browser::watch_condition(&listener.into_js_value());
        condition
    }
}

#[component]
pub fn StorageNotice() -> impl IntoView {
    let store = expect_context::<Store>();
    let condition = Condition::watch();
    let has = move |trouble| store.troubles().contains(&trouble);
    let unsaved = Memo::new(move |_| has(Trouble::Refused) || condition.read().files_unsaved);
    let damaged = Memo::new(move |_| has(Trouble::Damaged) || condition.read().files_unreadable);
    let newer = Memo::new(move |_| has(Trouble::Newer));
    let update_ready = Memo::new(move |_| condition.read().update_ready);
    let at_risk = Memo::new(move |_| condition.read().persistent == Some(false) && !unsaved.get());
    let report = Report::default();

    view! {
        <div class="storage-notices">
            <Show when=move || unsaved.get()>
                <div class="notice failure" role="alert">
                    <p>
                        "Your latest work is not saved: this browser's storage is full or turned \
                        off. You can go on working. Download a backup before you close this tab."
                    </p>
                    <ExportButton report />
                </div>
            </Show>
            <Dismissible when=damaged>
                <p>
                    "Some saved work is damaged or in an unknown format, and cannot be read. It \
                    has been left as it is."
                </p>
            </Dismissible>
            <Dismissible when=newer>
                <p>
                    "Some work was saved by a newer release of Kindling, and cannot be read here. \
                    It has been left as it is."
                </p>
            </Dismissible>
            <Dismissible when=at_risk on_dismiss=browser::accept_risk>
                <p>"Your work is saved, but this browser may clear it when you are away."</p>
                <ExportButton report />
            </Dismissible>
            <Dismissible when=update_ready>
                <p>"A new version of this course is ready. Reload to use it."</p>
                <button on:click=|_| drop(location().reload())>"Reload"</button>
            </Dismissible>
            {report.view()}
        </div>
    }
}

#[component]
fn Dismissible(
    when: Memo<bool>,
    #[prop(optional)] on_dismiss: Option<fn()>,
    children: ChildrenFn,
) -> impl IntoView {
    let dismissed = RwSignal::new(false);
    let dismiss = move |_| {
        dismissed.set(true);
        if let Some(on_dismiss) = on_dismiss {
            on_dismiss();
        }
    };
    view! {
        <div aria-live="polite">
            <Show when=move || when.get() && !dismissed.get()>
                <div class="notice">
                    {children()}
                    <button class="quiet" on:click=dismiss>"Dismiss"</button>
                </div>
            </Show>
        </div>
    }
}
