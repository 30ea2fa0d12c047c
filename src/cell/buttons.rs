//! Run and Stop.

use leptos::prelude::*;

use super::Cell;

/// The buttons are never truly disabled: that would throw away the keyboard's focus.
#[component]
pub fn CellButtons(cell: Cell) -> impl IntoView {
    let stop = move |_| {
        if untrack(|| cell.is_running()) {
            cell.kernel.stop();
        }
    };
    view! {
        <button class="stop" aria-disabled=move || (!cell.is_running()).to_string() on:click=stop>
            "Stop"
        </button>
        <button
            class="primary run"
            aria-keyshortcuts="Control+Enter Meta+Enter"
            aria-disabled=move || (!cell.can_run()).to_string()
            on:click=move |_| cell.run()
        >
            "Run"
            <kbd aria-hidden="true">"Ctrl Enter"</kbd>
        </button>
    }
    .into_any()
}
