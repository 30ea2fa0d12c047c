//! The learner's notebook, and all that can be done to it. Cells are named by their ids, since
//! another tab may move them at any time.

use std::collections::BTreeMap;
use std::sync::atomic::AtomicBool;

use js_sys::Math;
use kindling_protocol::course::{Code, Language};
use kindling_protocol::work::{CellKind, Notebook, NotebookCell};
use leptos::prelude::*;
use leptos::task::spawn_local;

use super::exchange::LooseCell;
use super::starter::starter;
use crate::cell::Cell;
use crate::focus::focus_soon;
use crate::kernel::connection::Kernel;
use crate::report::Report;

/// Where the keyboard goes in a cell: its editor, or the button that opens one.
const ENTRANCE: &str = ":is(.cm-content, .cell-bar:has(+ .rendered) .edit)";

/// Whether a cell has run since the page was loaded, so that the session holds the learner's work.
pub static HAS_RUN: AtomicBool = AtomicBool::new(false);

#[derive(Clone, Copy)]
pub struct Book {
    pub kernel: Kernel,
    pub cells: Memo<Vec<NotebookCell>>,
    /// The cell of code that last ran or had the focus.
    pub in_hand: RwSignal<Option<String>>,
    /// What runs each cell, for as long as it is on the page.
    pub runners: RwSignal<BTreeMap<String, Cell>>,
    /// The cells of each deletion, with the places that they had.
    pub deleted: RwSignal<Vec<Vec<(usize, NotebookCell)>>>,
    pub running_all: RwSignal<bool>,
    pub report: Report,
    saved: RwSignal<Notebook>,
}

impl Book {
    pub fn open(kernel: Kernel, saved: RwSignal<Notebook>) -> Self {
        Self {
            kernel,
            cells: Memo::new(move |_| or_starter(saved.get().cells)),
            in_hand: RwSignal::default(),
            runners: RwSignal::default(),
            deleted: RwSignal::default(),
            running_all: RwSignal::default(),
            report: Report::default(),
            saved,
        }
    }

    pub fn place(self, id: &str) -> Option<usize> {
        self.cells.read().iter().position(|cell| cell.id == id)
    }

    pub fn cell(self, id: &str) -> Option<NotebookCell> {
        self.cells.read().iter().find(|cell| cell.id == id).cloned()
    }

    pub fn runner_in_hand(self) -> Option<Cell> {
        self.runners
            .read()
            .get(self.in_hand.read().as_ref()?)
            .copied()
    }

    pub fn edit(self, id: &str, change: impl FnOnce(&mut NotebookCell)) {
        self.change(|cells| cells.iter_mut().find(|cell| cell.id == id).map(change));
    }

    /// Adds a cell of the learner's own below `above`, or else at the end, and goes to it.
    pub fn add(self, above: Option<&str>, kind: CellKind, text: &str) {
        let below = above.and_then(|id| self.place(id)).map(|place| place + 1);
        let place = below.unwrap_or_else(|| self.cells.read().len());
        self.change(|cells| cells.insert(place, new_cell(kind, text.to_string(), true)));
        focus_in(place, ENTRANCE);
    }

    /// Adds cells from elsewhere at the end, and returns the place of the first. Only a starter
    /// that was never touched, and blank cells at the end, make way for them.
    pub fn adopt(self, incoming: Vec<LooseCell>) -> usize {
        let cells = &mut self.saved.write().cells;
        while cells.pop_if(|cell| cell.text.is_empty()).is_some() {}
        let first = cells.len();
        cells.extend(
            incoming
                .into_iter()
                .map(|cell| new_cell(cell.kind, cell.text, false)),
        );
        first
    }

    /// Swaps a cell with its neighbour `by` places on, and keeps the focus on its `button`.
    pub fn shift(self, id: &str, by: isize, button: &str) {
        let Some(from) = self.place(id) else { return };
        let to = from
            .checked_add_signed(by)
            .filter(|&to| to < self.cells.read().len());
        if let Some(to) = to {
            self.change(|cells| cells.swap(from, to));
            focus_in(to, button);
        }
    }

    pub fn delete(self, doomed: impl Fn(&NotebookCell) -> bool) {
        let cells = self.cells.get().into_iter().enumerate();
        let gone: Vec<_> = cells.filter(|(_, cell)| doomed(cell)).collect();
        let Some(&(place, _)) = gone.first() else {
            return;
        };
        let left = self.change(|cells| {
            cells.retain(|cell| !doomed(cell));
            // An empty notebook would show the starter again.
            if cells.is_empty() {
                cells.push(new_cell(CellKind::Python, String::new(), true));
            }
            cells.len()
        });
        self.say(Ok(match gone.len() {
            1 => format!("Deleted cell {}.", place + 1),
            many => format!("Deleted {many} cells."),
        }));
        self.deleted.write().push(gone);
        focus_in(place.min(left - 1), ENTRANCE);
    }

    pub fn undo_delete(self) {
        let Some(gone) = self.deleted.write().pop() else {
            return;
        };
        let first = gone.first().map_or(0, |(place, _)| *place);
        self.change(|cells| {
            if matches!(&cells[..], [only] if only.text.is_empty()) {
                cells.clear();
            }
            for (place, cell) in gone {
                // Another tab may have edited it meanwhile, which brings it back.
                if cells.iter().all(|other| other.id != cell.id) {
                    cells.insert(place.min(cells.len()), cell);
                }
            }
        });
        self.report.set(None);
        focus_in(first, ENTRANCE);
    }

    /// Goes to the next cell of code, which is made if there is none.
    pub fn advance(self, id: &str) {
        let after = self.place(id).map_or(0, |place| place + 1);
        let is_code = |cell: &NotebookCell| cell.kind != CellKind::Markdown;
        let next = self.cells.read().iter().skip(after).position(is_code);
        let kind = self
            .cell(id)
            .filter(is_code)
            .map_or(CellKind::Python, |cell| cell.kind);
        match next {
            Some(further) => focus_in(after + further, ENTRANCE),
            None => self.add(None, kind, ""),
        }
    }

    /// Puts a line of Python in the cell in hand, or if that is not Python, in a new one.
    pub fn insert_line(self, line: &str) {
        let id = self.in_hand.get();
        let is_python = |id| {
            self.cell(id)
                .is_some_and(|cell| cell.kind == CellKind::Python)
        };
        match self
            .runner_in_hand()
            .filter(|_| id.as_deref().is_some_and(is_python))
        {
            Some(runner) => runner.append(line),
            None => self.add(id.as_deref(), CellKind::Python, &format!("{line}\n")),
        }
    }

    /// How many cells of code came from elsewhere, and have not yet had the learner's leave to run.
    pub fn untrusted(self) -> usize {
        let cells = self.cells.read();
        cells
            .iter()
            .filter(|cell| is_runnable(cell) && !cell.trusted)
            .count()
    }

    pub fn trust_all(self) {
        self.change(|cells| cells.iter_mut().for_each(|cell| cell.trusted = true));
    }

    /// Runs the cells from the top, up to the first that fails or that the learner has not trusted.
    pub fn run_all(self) {
        if self.running_all.get() {
            return;
        }
        self.running_all.set(true);
        self.report.set(None);
        spawn_local(async move {
            let outcome = self.run_in_turn().await;
            self.running_all.try_set(false);
            self.report.try_set(outcome);
        });
    }

    pub fn say(self, report: Result<String, String>) {
        self.report.try_set(Some(report));
    }

    /// Gives nothing if the learner leaves the page meanwhile.
    async fn run_in_turn(self) -> Option<Result<String, String>> {
        for NotebookCell { id, .. } in self.cells.get_untracked() {
            let cells = self.cells.try_get_untracked()?;
            let found = cells.iter().zip(1..).find(|(cell, _)| cell.id == id);
            let runner = self.runners.read_untracked().get(&id).copied();
            let Some(((cell, number), runner)) = found.zip(runner) else {
                continue;
            };
            if !is_runnable(cell) {
                continue;
            } else if !cell.trusted {
                return Some(Err(format!(
                    "Cell {number} came from elsewhere, so it was not run."
                )));
            }
            self.in_hand.set(Some(id));
            runner.run();
            if untrack(|| runner.latest_run())?
                .ended()
                .await
                .product()
                .is_err()
            {
                focus_in(number - 1, ENTRANCE);
                return Some(Err(format!(
                    "Cell {number} did not finish, so the run ended there."
                )));
            }
        }
        Some(Ok("All cells ran.".to_string()))
    }

    fn change<T>(self, change: impl FnOnce(&mut Vec<NotebookCell>) -> T) -> T {
        let cells = &mut self.saved.write().cells;
        *cells = or_starter(std::mem::take(cells));
        change(cells)
    }
}

/// A cell's text as the editor and the kernel take it. Markdown counts as Python, and is never run.
pub fn code_of(kind: CellKind, text: String) -> Code {
    let language = if kind == CellKind::Sql {
        Language::Sql
    } else {
        Language::Python
    };
    Code {
        language,
        text,
        at: None,
    }
}

/// Focuses a part of the cell at `place`.
pub fn focus_in(place: usize, part: &str) {
    focus_soon(&format!(".notebook > :nth-child({}) {part}", place + 1));
}

fn is_runnable(cell: &NotebookCell) -> bool {
    cell.kind != CellKind::Markdown && !cell.text.trim().is_empty()
}

fn or_starter(cells: Vec<NotebookCell>) -> Vec<NotebookCell> {
    if cells.is_empty() { starter() } else { cells }
}

fn new_cell(kind: CellKind, text: String, trusted: bool) -> NotebookCell {
    let id = format!("{:012x}", (Math::random() * 2_f64.powi(48)) as u64);
    NotebookCell {
        id,
        kind,
        text,
        trusted,
    }
}
