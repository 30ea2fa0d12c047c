//! The editor of a bench, with the ways back: to the starter, and to whatever was replaced.

use kindling_protocol::course::{Code, Language};
use leptos::prelude::*;

use super::bench::Bench;
use crate::cell::{CellEditor, CodeView};

#[component]
pub fn SavedCode(bench: Bench, title: String) -> impl IntoView {
    let label = Signal::derive(move || {
        format!("{} code of {title}", name(bench.cell.code.read().language))
    });
    view! {
        <Show when=move || bench.starter.changed_under(&bench.work.read())>
            <LessonChanged bench />
        </Show>
        <CellEditor cell=bench.cell label />
        <EarlierVersions bench />
    }
    .into_any()
}

#[component]
pub fn ResetButton(bench: Bench) -> impl IntoView {
    view! {
        <button
            class="quiet"
            title="Put the starting code back. Yours is kept under Earlier versions."
            hidden=move || bench.work.read().code.is_none()
            on:click=move |_| put_in_editor(bench, bench.starter.code())
        >
            "Reset"
        </button>
    }
    .into_any()
}

#[component]
pub fn LanguageSwitch(bench: Bench) -> impl IntoView {
    let button = move |language| {
        view! {
            <button
                aria-pressed=move || (bench.cell.code.read().language == language).to_string()
                on:click=move |_| bench.change(|starter, work| starter.switch(work, language))
            >
                {name(language)}
            </button>
        }
    };
    view! {
        <div class="segments" role="group" aria-label="Language">
            {[Language::Python, Language::Sql].map(button)}
        </div>
    }
    .into_any()
}

/// Two pieces of code, side by side where they fit.
#[component]
pub fn BesideYours(bench: Bench, caption: &'static str, code: Code) -> impl IntoView {
    view! {
        <div class="side-by-side">
            <figure>
                <figcaption>"Your code"</figcaption>
                <CodeView code=bench.cell.code />
            </figure>
            <figure>
                <figcaption>{caption}</figcaption>
                <CodeView code />
            </figure>
        </div>
    }
    .into_any()
}

#[component]
fn LessonChanged(bench: Bench) -> impl IntoView {
    let keep = move |_| {
        bench.change(|starter, work| starter.acknowledge(work));
        bench.cell.focus();
    };
    view! {
        <div class="notice changed" role="group" aria-label="The lesson has changed">
            <p>
                <strong>"The lesson has changed since you wrote this. "</strong>
                "Go on with either version: the other is kept."
            </p>
            <BesideYours bench caption="The new starting code" code=bench.starter.code() />
            <p class="actions">
                <button on:click=keep>"Keep my code"</button>
                <button on:click=move |_| put_in_editor(bench, bench.starter.code())>
                    "Use the new code"
                </button>
            </p>
        </div>
    }
    .into_any()
}

#[component]
fn EarlierVersions(bench: Bench) -> impl IntoView {
    let earlier = Memo::new(move |_| bench.starter.earlier(&bench.work.read()));
    let version = move |code: Code| {
        let (language, shown) = (name(code.language), code.clone());
        view! {
            <li>
                <CodeView code=shown />
                <button class="quiet" on:click=move |_| put_in_editor(bench, code.clone())>
                    "Restore this "{language}
                </button>
            </li>
        }
    };
    view! {
        <details class="earlier" hidden=move || earlier.read().is_empty()>
            <summary>{move || format!("Earlier versions ({})", earlier.read().len())}</summary>
            <ol>{move || earlier.get().into_iter().map(version).collect_view()}</ol>
        </details>
    }
    .into_any()
}

/// The button that asked for this is about to go, so the focus moves to the editor.
fn put_in_editor(bench: Bench, code: Code) {
    bench.change(|starter, work| starter.replace(work, code));
    bench.cell.focus();
}

fn name(language: Language) -> &'static str {
    match language {
        Language::Python => "Python",
        Language::Sql => "SQL",
    }
}
