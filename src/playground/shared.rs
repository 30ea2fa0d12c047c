//! The page that a shared link opens. It only shows the cells: nothing on it can run them.

use kindling_protocol::work::CellKind;
use leptos::prelude::*;

use super::book::{Book, code_of};
use super::exchange::{LooseCell, link};
use crate::cell::CodeView;
use crate::markdown::Markdown;
use crate::route::Route;

#[component]
pub fn SharedNotebook(book: Book, shared: String) -> impl IntoView {
    let own = view! { <a class="button" href=Route::PLAYGROUND>"Go to my notebook"</a> };
    let cells = match link::read(&shared) {
        Ok(cells) => cells,
        Err(reason) => {
            return view! {
                <div class="shared">
                    <h1>"This link cannot be opened"</h1>
                    <p class="notice failure" role="alert">
                        {reason}" Your notebook is as it was."
                    </p>
                    <div class="row">{own}</div>
                </div>
            }
            .into_any();
        }
    };
    let shown = cells.iter().cloned().map(cell_view).collect_view();
    let cells = StoredValue::new(cells);
    let adopt = move |_| {
        book.adopt(std::mem::take(&mut *cells.write_value()));
        let _ = location().set_hash(Route::PLAYGROUND);
    };
    view! {
        <div class="shared">
            <h1>"A shared notebook"</h1>
            <div class="notice">
                <p>
                    "These cells came in the link. Nothing has run, and nothing will until you say \
                     so. If you add them, they go below your own."
                </p>
                <div class="row">
                    <button class="primary" on:click=adopt>"Add to my notebook"</button>
                    {own}
                </div>
            </div>
            {shown}
        </div>
    }
    .into_any()
}

fn cell_view(LooseCell { kind, text }: LooseCell) -> AnyView {
    match kind {
        CellKind::Markdown => view! { <Markdown text /> }.into_any(),
        _ => view! { <CodeView code=code_of(kind, text) /> }.into_any(),
    }
}
