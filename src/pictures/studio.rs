//! What the pictures of one run share: the learner's choices, and the ways out to the page.

use kindling_protocol::SourceLine;
use kindling_protocol::kernel::Scope;
use kindling_protocol::trace::Query;
use leptos::prelude::*;

use super::archive::Archive;
pub use super::archive::Kept;
use super::replayer::Replayer;
use super::tab::Tab;
use crate::course::explanation::lesson_elsewhere;
use crate::route::lesson_link;

#[derive(Clone, Copy)]
pub struct Studio {
    /// The chosen operator of the query on show.
    pub node: RwSignal<Option<usize>>,
    /// The chosen line of code.
    pub line: RwSignal<Option<SourceLine>>,
    /// The `id` of the query on show.
    pub(super) query: RwSignal<u64>,
    pub(super) tab: RwSignal<Tab>,
    archive: Archive,
    /// Where the code ran. A saved report has no engine, and so no scope.
    scope: StoredValue<Option<Scope>>,
}

impl Studio {
    pub(super) fn new(query: u64, tab: RwSignal<Tab>, scope: StoredValue<Option<Scope>>) -> Self {
        let archive = expect_context::<Archive>();
        Self {
            node: RwSignal::default(),
            line: archive.chosen_line,
            query: RwSignal::new(query),
            tab,
            archive,
            scope,
        }
    }

    /// Marks a line in the editor that holds it.
    pub fn mark(self, line: Option<SourceLine>) {
        self.archive.marked_line.set(line);
    }

    pub fn code_at(self, line: &SourceLine) -> Option<String> {
        self.archive.code_at(line)
    }

    /// Goes to the plan of the query with that `id`.
    pub fn show_node(self, query: u64, node: Option<usize>) {
        self.choose(query);
        self.node.set(node);
        self.tab.set(Tab::Plan);
    }

    /// The queries that ran on this page, the newest first.
    pub fn earlier(self) -> Vec<Kept> {
        self.archive.queries()
    }

    pub fn replayer(self, query: &Query) -> Option<Replayer> {
        let scope = self.scope.get_value().filter(|_| query.is_replayable)?;
        Some(Replayer::new(use_context()?, scope, self.archive))
    }

    /// The title and address of the lesson that explains `topic`, unless this page is that lesson.
    pub fn lesson_on(self, topic: &str) -> Option<(String, String)> {
        let lesson = lesson_elsewhere(&[topic.to_string()])?;
        Some((lesson.title.clone(), lesson_link(&lesson.id)))
    }

    pub(super) fn choose(self, query: u64) {
        if self.query.get_untracked() != query {
            self.node.set(None);
            self.mark(None);
            self.query.set(query);
        }
    }
}
