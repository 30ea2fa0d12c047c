//! The page where a learner gives their student id, and exports or imports their work.

use leptos::prelude::*;
use leptos::task::spawn_local;
use web_sys::HtmlInputElement;

use super::transfer;
use crate::store::{Condition, Store};

#[component]
pub fn BackupPanel() -> impl IntoView {
    let store = expect_context::<Store>();
    let condition = Condition::watch();
    let student = store.student();
    let report = Report::default();
    let import = move |event| {
        let input: HtmlInputElement = event_target(&event);
        if let Some(file) = input.files().and_then(|files| files.get(0)) {
            report.follow(async move { transfer::import(store, &file).await });
        }
        // Or choosing the same file again would do nothing.
        input.set_value("");
    };

    view! {
        <section class="backup" aria-label="Backup">
            <p>
                "Your code, progress and files are saved in this browser as you go, and sent \
                nowhere. A backup is one file that holds them all: keep it, move it to another \
                browser, or hand it in."
            </p>
            <p hidden=move || condition.read().persistent == Some(true)>
                "A browser may clear what a site has saved. Safari does so after a week without a \
                visit."
            </p>
            <label class="student">
                "Student id"
                <input
                    type="text"
                    autocomplete="off"
                    spellcheck="false"
                    prop:value=student
                    on:input=move |event| student.set(event_target_value(&event))
                />
            </label>
            <div class="backup-actions">
                <ExportButton report />
                <label class="button">
                    "Import a backup"
                    <input type="file" on:change=import />
                </label>
            </div>
            {report.view()}
            <p hidden=move || !condition.read().works_offline>"This course is ready to work offline."</p>
        </section>
    }
}

#[component]
pub fn ExportButton(report: Report) -> impl IntoView {
    let store = expect_context::<Store>();
    view! {
        <button class="primary" on:click=move |_| report.follow(transfer::export(store))>
            "Download a backup"
        </button>
    }
}

/// How the last export or import went.
#[derive(Clone, Copy, Default)]
pub struct Report(RwSignal<Option<Result<String, String>>>);

impl Report {
    pub fn view(self) -> impl IntoView {
        let sentence = move |outcome| match outcome {
            Ok(text) => view! { <p class="notice">{text}</p> }.into_any(),
            Err(text) => view! { <p class="notice failure" role="alert">{text}</p> }.into_any(),
        };
        view! { <div aria-live="polite">{move || self.0.get().map(sentence)}</div> }
    }

    fn follow(self, transfer: impl Future<Output = Result<String, String>> + 'static) {
        self.0.set(None);
        spawn_local(async move {
            self.0.try_set(Some(transfer.await));
        });
    }
}
