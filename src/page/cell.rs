//! A cell: some code in an editor, and what came of running it.

use std::sync::Arc;

use kindling_protocol::ErrorKind;
use kindling_protocol::trace::Trace;
use leptos::html::Div;
use leptos::prelude::*;
use wasm_bindgen::prelude::*;

use super::editor::Editor;
use super::output::Output;
use crate::kernel::connection::{Kernel, Outcome, Run, Status};

#[derive(Clone, Copy)]
pub struct Cell {
    pub code: RwSignal<String>,
    /// The trace of the last run that ended. It stays while the next is in progress.
    pub trace: RwSignal<Option<Arc<Trace>>>,
    kernel: Kernel,
    latest: RwSignal<Option<Run>>,
    /// The code of the latest run.
    sent: StoredValue<String>,
    editor: StoredValue<Option<Editor>, LocalStorage>,
}

impl Cell {
    pub fn new(kernel: Kernel, code: String) -> Self {
        let cell = Self {
            code: RwSignal::new(code),
            trace: RwSignal::default(),
            kernel,
            latest: RwSignal::default(),
            sent: StoredValue::default(),
            editor: StoredValue::new_local(None),
        };
        Effect::new(move || cell.follow_latest_run());
        cell
    }

    pub fn run(self) {
        if !untrack(|| self.can_run()) {
            return;
        }
        let code = self.code.get_untracked();
        self.sent.set_value(code.clone());
        self.latest.set(Some(self.kernel.run(code)));
    }

    pub fn is_running(self) -> bool {
        self.latest
            .get()
            .is_some_and(|run| run.outcome.read().is_none())
    }

    /// Adds a line at the end of the code.
    pub fn append(self, line: &str) {
        self.edit(|editor| editor.append(line));
    }

    fn can_run(self) -> bool {
        !self.is_running() && !matches!(*self.kernel.status.read(), Status::Unavailable { .. })
    }

    fn follow_latest_run(self) {
        let Some(run) = self.latest.get() else { return };
        match run.outcome.get() {
            None => self.edit(|editor| editor.mark_error(None)),
            Some(Outcome::Finished { failure, trace }) => {
                self.trace.set(Some(trace));
                let mistake = failure.filter(|failure| failure.kind != ErrorKind::Cancelled);
                let place = mistake.and_then(|failure| failure.line);
                // A line number means nothing in other text than the one that ran.
                let unchanged = *self.sent.read_value() == *self.code.read_untracked();
                let place = place.filter(|place| unchanged && place.file == run.name);
                self.edit(|editor| editor.mark_error(place.map(|place| place.line)));
            }
            Some(Outcome::Lost { .. } | Outcome::NeverRan) => self.trace.set(None),
        }
    }

    fn edit(self, action: impl FnOnce(&Editor)) {
        if let Some(editor) = self.editor.get_value() {
            action(&editor);
        }
    }
}

/// `starter` is the code that Reset puts back.
#[component]
pub fn CellView(cell: Cell, starter: &'static str) -> impl IntoView {
    let frame = NodeRef::<Div>::new();
    frame.on_load(move |frame| {
        let on_change = Closure::<dyn Fn(String)>::new(move |code| cell.code.set(code));
        let on_run = Closure::<dyn Fn()>::new(move || cell.run());
        let (on_change, on_run) = (on_change.into_js_value(), on_run.into_js_value());
        let editor = Editor::new(&frame, &cell.code.get_untracked(), on_change, on_run);
        cell.editor.set_value(Some(editor));
    });

    // The buttons are never truly disabled: that would throw away the keyboard's focus.
    view! {
        <section aria-labelledby="code-title">
            <div class="section-head">
                <h2 id="code-title">"Your PySpark"</h2>
                <button
                    class="quiet"
                    title="Put the example back. Undo returns to your code."
                    hidden=move || *cell.code.read() == starter
                    on:click=move |_| cell.edit(|editor| editor.replace(starter))
                >
                    "Reset"
                </button>
                <button
                    aria-disabled=move || (!cell.is_running()).to_string()
                    on:click=move |_| cell.kernel.stop()
                >
                    "Stop"
                </button>
                <button
                    class="primary"
                    aria-keyshortcuts="Control+Enter Meta+Enter"
                    aria-disabled=move || (!cell.can_run()).to_string()
                    on:click=move |_| cell.run()
                >
                    "Run"
                    <kbd aria-hidden="true">"Ctrl Enter"</kbd>
                </button>
            </div>
            <div class="editor" node_ref=frame />
        </section>
        <Output kernel=cell.kernel run=cell.latest.into() />
    }
    .into_any()
}
