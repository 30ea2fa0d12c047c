//! An example: code to read in the text, and to run and change on its bench.

use kindling_protocol::course::Example;
use leptos::html::Div;
use leptos::prelude::*;
use leptos::task::spawn_local;

use super::bench::{Bench, Desk, Results};
use super::saved_code::{ResetButton, SavedCode};
use crate::cell::{CellButtons, CodeView};

/// Pixels left free under a picture that is scrolled to.
const MARGIN: f64 = 12.0;

#[component]
pub fn ExampleView(desk: Desk, example: &'static Example, number: usize) -> impl IntoView {
    let bench = Bench::new(desk, &example.id, &example.code).editable();
    let title = format!("Example {number}");
    let label = title.clone();
    let frame = NodeRef::<Div>::new();
    let run = move |_| {
        bench.take_in_hand();
        bench.cell.run();
        if let (Some(run), Some(_)) = (bench.cell.latest_run(), &example.picture) {
            spawn_local(async move {
                run.ended().await;
                // A picture is measured in one frame, and has its height by the next.
                request_animation_frame(move || {
                    request_animation_frame(move || _ = reveal_picture(frame));
                });
            });
        }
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
            <div class="bench" node_ref=frame on:focusin=move |_| bench.take_in_hand()>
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

/// Scrolls the bench just far enough to show its first picture, but never past the output.
fn reveal_picture(bench: NodeRef<Div>) -> Option<()> {
    let bench = bench.try_get_untracked()??;
    let place = |selector| {
        Some(
            bench
                .query_selector(selector)
                .ok()??
                .get_bounding_client_rect(),
        )
    };
    let (frame, output) = (bench.get_bounding_client_rect(), place(".output")?);
    let hidden = place(".pictures .card:not(.rerun)")?.bottom() + MARGIN - frame.bottom();
    bench.scroll_by_with_x_and_y(0.0, hidden.min(output.top() - frame.top()).max(0.0));
    Some(())
}
