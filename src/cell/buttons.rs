//! Run and Stop.

use leptos::prelude::*;

use super::Cell;

/// The buttons are never truly disabled: that would throw away the keyboard's focus.
#[component]
pub fn CellButtons(
    cell: Cell,
    /// Whether there is other work for Stop to end, such as a check of this code.
    #[prop(optional, into)]
    also_busy: Signal<bool>,
) -> impl IntoView {
    let is_busy = move || cell.is_running() || also_busy.get();
    let stop = move |_| {
        if untrack(is_busy) {
            cell.kernel.stop();
        }
    };
    view! {
        <button class="stop" aria-disabled=move || (!is_busy()).to_string() on:click=stop>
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
