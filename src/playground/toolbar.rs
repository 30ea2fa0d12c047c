//! The bar over the notebook, and under it, whatever its buttons have to say or to ask.

use leptos::ev::FocusEvent;
use leptos::prelude::*;
use leptos::task::spawn_local;
use web_sys::{File, HtmlInputElement};

use super::book::Book;
use super::exchange::{ipynb, script};
use super::transfer;
use crate::files::device::FilePicker;
use crate::focus::focus_soon;
use crate::quantity::count;
use crate::report::{ReportLine, combined};

#[derive(Clone, Copy, PartialEq)]
enum Drawer {
    Export,
    Share,
    /// Asks before cells from elsewhere are run with the rest.
    Consent,
}

#[component]
pub fn Toolbar(book: Book) -> impl IntoView {
    let drawer = RwSignal::new(None);
    let opener = move |label: &'static str, opens: Drawer| {
        let is_open = move || drawer.get() == Some(opens);
        let toggle = move |_| {
            book.report.set(None);
            drawer.set((!is_open()).then_some(opens));
            focus_soon(".drawer :is(input, button)");
        };
        let expanded = move || is_open().to_string();
        view! { <button aria-expanded=expanded on:click=toggle>{label}</button> }
    };
    let import = move |files: Vec<File>| {
        spawn_local(async move {
            let mut reports = Vec::new();
            for file in files {
                reports.push(transfer::import(book, &file).await);
            }
            book.say(combined(reports));
        });
    };
    let run_all = move |_| {
        if book.untrusted() == 0 {
            drawer.set(None);
            book.run_all();
        } else {
            book.report.set(None);
            drawer.set(Some(Drawer::Consent));
            focus_soon(".drawer button");
        }
    };
    let is_busy = move || book.runners.read().values().any(|cell| cell.is_running());
    let contents = move || {
        let contents = match drawer.get()? {
            Drawer::Export => export_choices(book),
            Drawer::Share => share_link(book),
            Drawer::Consent => consent(book, drawer),
        };
        Some(view! { <div class="drawer">{contents}</div> })
    };
    view! {
        <div class="notebook-head">
            <div class="section-head">
                <h1>"Playground"</h1>
                <div class="transfers">
                    <FilePicker label="Import" accept=".ipynb,.py,.sql" on_pick=import />
                    {opener("Export", Drawer::Export)}
                    {opener("Share", Drawer::Share)}
                </div>
                <button
                    aria-disabled=move || (!is_busy()).to_string()
                    on:click=move |_| book.kernel.stop()
                >
                    "Stop all"
                </button>
                <button
                    class="primary run-all"
                    aria-disabled=move || book.running_all.get().to_string()
                    on:click=run_all
                >
                    "Run all"
                </button>
            </div>
            {contents}
            <div class="notebook-report">
                <ReportLine report=book.report />
                <button
                    class="quiet"
                    hidden=move || book.deleted.read().is_empty()
                    on:click=move |_| book.undo_delete()
                >
                    "Undo delete"
                </button>
            </div>
        </div>
    }
    .into_any()
}

fn export_choices(book: Book) -> AnyView {
    let export = move |name: &'static str, write| {
        move |_| spawn_local(async move { book.say(transfer::export(book, name, write).await) })
    };
    view! {
        <div class="row">
            <p>"SQL cells and magics become plain PySpark."</p>
            <button on:click=export("notebook.py", script::write as fn(&_) -> _)>
                "Script (.py)"
            </button>
            <button on:click=export("notebook.ipynb", ipynb::write)>"Jupyter (.ipynb)"</button>
        </div>
    }
    .into_any()
}

fn share_link(book: Book) -> AnyView {
    let link = Memo::new(move |_| {
        book.cells.track();
        transfer::share(book)
    });
    let copy = move |_| {
        let link = link.get().unwrap_or_default();
        spawn_local(async move {
            book.say(match transfer::copy(&link).await {
                true => Ok("The link is copied.".to_string()),
                false => Err("The browser would not copy it. Copy it from the box.".to_string()),
            });
        });
    };
    let select = |event: FocusEvent| event_target::<HtmlInputElement>(&event).select();
    let refusal = move || {
        link.get()
            .err()
            .map(|reason| view! { <p role="alert">{reason}</p> })
    };
    view! {
        {refusal}
        <div class="row" hidden=move || link.read().is_err()>
            <label class="field">
                "This link holds your cells, but not your files"
                <input
                    readonly
                    prop:value=move || link.get().unwrap_or_default()
                    on:focus=select
                />
            </label>
            <button on:click=copy>"Copy link"</button>
        </div>
    }
    .into_any()
}

fn consent(book: Book, drawer: RwSignal<Option<Drawer>>) -> AnyView {
    let close = move || {
        drawer.set(None);
        focus_soon(".run-all");
    };
    let agree = move |_| {
        book.trust_all();
        book.run_all();
        close();
    };
    let cells = move || count(book.untrusted() as u64, "cell");
    view! {
        <div class="row" role="group" aria-labelledby="consent-question">
            <p id="consent-question">
                {cells}
                " came from a link or a file. Code can read, change and send away your files, so \
                 run only what you trust."
            </p>
            <button on:click=move |_| close()>"Not now"</button>
            <button class="primary" on:click=agree>"Trust and run"</button>
        </div>
    }
    .into_any()
}
