//! The playground: a notebook, and beside it the pictures, the files or the schemas.

use kindling_protocol::kernel::Scope;
use leptos::prelude::*;

use super::book::Book;
use super::cell_view::{KINDS, NotebookEntry};
use super::schema_browser::SchemaBrowser;
use super::shared::SharedNotebook;
use super::toolbar::Toolbar;
use crate::files::drop_zone::DropZone;
use crate::files::panel::FilePanel;
use crate::kernel::connection::Kernel;
use crate::pictures::view::Pictures;
use crate::route::Route;
use crate::store::Store;

#[derive(Clone, Copy, PartialEq)]
enum Panel {
    Pictures,
    Files,
    Schemas,
}

/// If the URL carries a notebook, shows that in place of the learner's own.
#[component]
pub fn Playground() -> impl IntoView {
    let kernel = expect_context::<Kernel>();
    let book = Book::open(kernel, expect_context::<Store>().notebook());
    let fragment = location().hash().unwrap_or_default();
    let shared = fragment
        .strip_prefix(Route::PLAYGROUND)
        .unwrap_or_default()
        .trim_matches('/');
    if !shared.is_empty() {
        return view! { <SharedNotebook book shared=shared.to_string() /> }.into_any();
    }
    kernel.survey(&Scope::Playground);
    let ids = move || Vec::from_iter(book.cells.read().iter().map(|cell| cell.id.clone()));
    let adder = |(kind, name): (_, &'static str)| {
        view! {
            <button
                class="quiet"
                aria-label=format!("Add {name} cell")
                on:click=move |_| book.add(None, kind, "")
            >
                "+ "{name}
            </button>
        }
    };
    view! {
        <div class="playground">
            <div class="sheet">
                <Toolbar book />
                <div class="notebook">
                    <For each=ids key=String::clone let:id><NotebookEntry book id /></For>
                </div>
                <div class="row adders">
                    {KINDS.map(adder)}
                    <button class="quiet clear" on:click=move |_| book.delete(|_| true)>
                        "Delete all cells"
                    </button>
                </div>
            </div>
            {side(book)}
            <DropZone kernel />
        </div>
    }
    .into_any()
}

fn side(book: Book) -> AnyView {
    let kernel = book.kernel;
    let chosen = RwSignal::new(Panel::Pictures);
    let tab = move |name: &'static str, panel| {
        let pressed = move || (chosen.get() == panel).to_string();
        view! { <button aria-pressed=pressed on:click=move |_| chosen.set(panel)>{name}</button> }
    };
    let unless = move |panel| move || chosen.get() != panel;
    // Without the memo, each new cell would redraw the pictures and forget which query was chosen.
    let trace = Memo::new(move |_| book.runner_in_hand()?.trace.try_get()?);
    let stale = Signal::derive(move || book.runner_in_hand().is_some_and(|cell| cell.is_running()));
    let on_insert = Callback::new(move |line: String| book.insert_line(&line));
    view! {
        <div class="side">
            <div class="segments" role="group" aria-label="Beside the notebook">
                {tab("Pictures", Panel::Pictures)}
                {tab("Files", Panel::Files)}
                {tab("Schemas", Panel::Schemas)}
            </div>
            <div hidden=unless(Panel::Pictures)>
                <Pictures trace=trace.into() stale scope=Scope::Playground />
            </div>
            <div hidden=unless(Panel::Files)><FilePanel kernel on_insert /></div>
            <div hidden=unless(Panel::Schemas)><SchemaBrowser kernel /></div>
        </div>
    }
    .into_any()
}
