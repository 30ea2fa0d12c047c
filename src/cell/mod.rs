//! A cell: some code, and what came of running it. Lessons and the playground arrange its parts.

mod buttons;
mod code_view;
mod editor;
mod failure;
mod output;
mod pictures;

use std::sync::Arc;

use kindling_protocol::ErrorKind;
use kindling_protocol::course::Code;
use kindling_protocol::kernel::{Failure, Scope};
use kindling_protocol::trace::Trace;
use leptos::prelude::*;

use crate::kernel::connection::{Kernel, Outcome, Run, Status};
use crate::pictures::archive::Archive;
pub use buttons::CellButtons;
pub use code_view::CodeView;
use editor::Editor;
pub use editor::{CellEditor, TextEditor};
pub use output::CellOutput;

#[derive(Clone, Copy)]
pub struct Cell {
    pub code: RwSignal<Code>,
    /// The trace of the last run that ended. It stays while the next is in progress.
    pub trace: RwSignal<Option<Arc<Trace>>>,
    /// The error that ended the latest run. Stop is not one.
    pub failure: RwSignal<Option<Failure>>,
    kernel: Kernel,
    archive: Archive,
    scope: StoredValue<Scope>,
    latest: RwSignal<Option<Run>>,
    /// The text of the latest run.
    sent: StoredValue<String>,
    editor: StoredValue<Option<Editor>, LocalStorage>,
}

impl Cell {
    pub fn new(kernel: Kernel, scope: Scope, code: RwSignal<Code>) -> Self {
        let cell = Self {
            code,
            trace: RwSignal::default(),
            failure: RwSignal::default(),
            kernel,
            archive: expect_context(),
            scope: StoredValue::new(scope),
            latest: RwSignal::default(),
            sent: StoredValue::default(),
            editor: StoredValue::new_local(None),
        };
        Effect::new(move || cell.follow_latest_run());
        Effect::new(move || cell.follow_marked_line());
        cell
    }

    pub fn run(self) {
        if !untrack(|| self.can_run()) {
            return;
        }
        let code = self.code.get_untracked();
        self.sent.set_value(code.text.clone());
        let run = self.kernel.run(self.scope.get_value(), code);
        self.archive.add_source(&run.name, &self.sent.read_value());
        self.archive.marked_line.set(None);
        self.latest.set(Some(run));
    }

    pub fn latest_run(self) -> Option<Run> {
        self.latest.get()
    }

    pub fn is_running(self) -> bool {
        self.latest
            .get()
            .is_some_and(|run| run.outcome.read().is_none())
    }

    /// Marks the place of `failure` in the editor, until that line is edited or the cell is run.
    pub fn mark(self, failure: &Failure) {
        let (from, to) = failure.columns.unzip();
        let line = failure.line.as_ref().map(|place| place.line);
        self.edit(|editor| editor.mark_error(line, from, to, &failure.message));
    }

    /// Adds a line at the end of the code.
    pub fn append(self, line: &str) {
        self.edit(|editor| editor.append(line));
    }

    pub fn focus(self) {
        self.edit(Editor::focus);
    }

    fn can_run(self) -> bool {
        !self.is_running() && !matches!(*self.kernel.status.read(), Status::Unavailable { .. })
    }

    fn follow_latest_run(self) {
        let Some(run) = self.latest.get() else { return };
        match run.outcome.get() {
            None => {
                self.failure.set(None);
                self.edit(|editor| editor.mark_error(None, None, None, ""));
            }
            Some(Outcome::Finished { failure, trace, .. }) => {
                self.archive.add_run(&trace.queries);
                self.trace.set(Some(trace));
                let mistake = failure.filter(|failure| failure.kind != ErrorKind::Cancelled);
                if let Some(mistake) = &mistake
                    && let Some(place) = &mistake.line
                    && untrack(|| self.file_shown()).is_some_and(|file| file == place.file)
                {
                    self.mark(mistake);
                }
                self.failure.set(mistake);
            }
            Some(Outcome::Lost { .. } | Outcome::NeverRan) => self.trace.set(None),
        }
    }

    fn edit(self, action: impl FnOnce(&Editor)) {
        if let Some(Some(editor)) = self.editor.try_get_value() {
            action(&editor);
        }
    }
}
