//! An example: code to read in the text, and to run and change on its bench.

use kindling_protocol::course::Example;
use leptos::prelude::*;

use super::bench::{Bench, Desk, Results};
use super::saved_code::{ResetButton, SavedCode};
use crate::cell::{CellButtons, CodeView};

#[component]
pub fn ExampleView(desk: Desk, example: &'static Example, number: usize) -> impl IntoView {
    let bench = Bench::new(desk, &example.id, &example.code).editable();
    let title = format!("Example {number}");
    let label = title.clone();
    let run = move |_| {
        bench.take_in_hand();
        bench.cell.run();
    };
    let warning = example.raises.as_deref().map(|error| {
        view! { <p class="hint">"This code is meant to fail, with "<code>{error}</code>"."</p> }
    });
    view! {
        <section class="task example" class:in-hand=move || bench.is_in_hand() aria-label=label>
            <div class="preview">
                <div class="task-head">
                    <p class="kind">{title.clone()}</p>
                    <button class="quiet onward" on:click=run>"Run this example"</button>
                </div>
                <CodeView code=bench.cell.code />
            </div>
            <div class="bench" on:focusin=move |_| bench.take_in_hand()>
                <div class="toolbar">
                    <h2>{title.clone()}</h2>
                    <ResetButton bench />
                    <CellButtons cell=bench.cell />
                </div>
                <SavedCode bench title=title.clone() />
                {warning}
                <Results bench title=title.clone() picture=example.picture.as_deref() />
            </div>
        </section>
    }
    .into_any()
}
