//! Ties a cell's lines to the operators in the pictures, both ways.

use std::sync::Arc;

use kindling_protocol::SourceLine;
use leptos::prelude::*;

use super::Cell;

impl Cell {
    /// For when the cursor has gone to another line.
    pub(super) fn choose_line(self, line: u32) {
        let place = untrack(|| self.file_shown()).map(|file| SourceLine { file, line });
        if self.archive.chosen_line.get_untracked() != place {
            self.archive.chosen_line.set(place);
        }
    }

    pub(super) fn follow_marked_line(self) {
        let marked = self.archive.marked_line.get();
        let own = marked.filter(|at| Some(&at.file) == untrack(|| self.file_shown()).as_ref());
        self.edit(|editor| editor.mark_line(own.map(|at| at.line)));
    }

    /// The name that the editor's text ran under. A line number means nothing in any other text.
    pub(super) fn file_shown(self) -> Option<Arc<str>> {
        let is_unchanged = *self.sent.read_value() == self.code.read().text;
        self.latest
            .get()
            .filter(|_| is_unchanged)
            .map(|run| run.name)
    }
}
