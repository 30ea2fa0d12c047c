//! One cell of the notebook: a bar of controls over its code and output, or over its prose.

use std::sync::atomic::Ordering;

use kindling_protocol::kernel::Scope;
use kindling_protocol::work::CellKind;
use leptos::prelude::*;

use super::book::{Book, HAS_RUN, code_of, focus_in};
use super::mirror::mirror;
use crate::cell::{Cell, CellButtons, CellEditor, CellOutput, TextEditor};
use crate::markdown::Markdown;

pub const KINDS: [(CellKind, &str); 3] = [
    (CellKind::Python, "Python"),
    (CellKind::Sql, "SQL"),
    (CellKind::Markdown, "Markdown"),
];

#[derive(Clone, Copy)]
struct Entry {
    book: Book,
    id: StoredValue<String>,
    cell: Cell,
    kind: Memo<CellKind>,
    place: Memo<usize>,
    /// Whether Markdown is shown as its source.
    editing: RwSignal<bool>,
}

#[component]
pub fn NotebookEntry(book: Book, id: String) -> impl IntoView {
    let entry = Entry::new(book, id);
    let (cell, id) = (entry.cell, entry.id);
    let is_prose = Memo::new(move |_| entry.kind.get() == CellKind::Markdown);
    let is_untrusted = Memo::new(move |_| {
        !is_prose.get()
            && book
                .cell(&id.read_value())
                .is_some_and(|cell| !cell.trusted)
    });
    Effect::new(move || {
        if cell.latest_run().is_none() {
            return;
        }
        HAS_RUN.store(true, Ordering::Relaxed);
        // To run it is to say so.
        if is_untrusted.get_untracked() {
            book.edit(&id.read_value(), |cell| cell.trusted = true);
        }
    });
    let take_in_hand = move || {
        if !is_prose.get() && book.in_hand.get() != Some(id.get_value()) {
            book.in_hand.set(Some(id.get_value()));
        }
    };
    let badge = || view! { <span class="badge">"From elsewhere: read it first"</span> };
    let by_kind = move |prose: fn(Entry) -> AnyView, code: fn(Entry) -> AnyView| {
        move || {
            let show = if is_prose.get() { prose } else { code };
            untrack(|| show(entry))
        }
    };
    view! {
        <div
            class="cell"
            class:prose-cell=is_prose
            class:in-hand=move || book.in_hand.read().as_ref() == Some(&*id.read_value())
            role="group"
            aria-label=move || format!("Cell {}", entry.number())
            on:focusin=move |_| take_in_hand()
            on:pointerdown=move |_| take_in_hand()
        >
            <div class="cell-bar">
                <span class="cell-number" aria-hidden="true">{move || entry.number()}</span>
                {entry.kind_menu()}
                {move || is_untrusted.get().then(badge)}
                {entry.arrangers()}
                {by_kind(Entry::prose_button, Entry::code_buttons)}
            </div>
            {by_kind(Entry::prose, Entry::code)}
        </div>
    }
    .into_any()
}

impl Entry {
    fn new(book: Book, id: String) -> Self {
        let id = StoredValue::new(id);
        let saved = move || book.cell(&id.read_value());
        let code = mirror(
            move || {
                saved()
                    .map(|cell| code_of(cell.kind, cell.text))
                    .unwrap_or_default()
            },
            move |code| book.edit(&id.read_value(), |cell| cell.text = code.text),
        );
        let cell = Cell::new(book.kernel, Scope::Playground, code);
        let key = id.get_value();
        book.runners.write().insert(key.clone(), cell);
        on_cleanup(move || _ = book.runners.try_update(|runners| runners.remove(&key)));
        Self {
            book,
            id,
            cell,
            kind: Memo::new(move |_| saved().map_or(CellKind::Python, |cell| cell.kind)),
            place: Memo::new(move |_| book.place(&id.read_value()).unwrap_or(0)),
            editing: RwSignal::new(code.read_untracked().text.is_empty()),
        }
    }

    fn number(self) -> usize {
        self.place.get() + 1
    }

    fn kind_menu(self) -> AnyView {
        let option = |(kind, name): (CellKind, &'static str)| {
            view! { <option prop:selected=move || self.kind.get() == kind>{name}</option> }
        };
        let choose = move |event| {
            let chosen = event_target_value(&event);
            if let Some(&(kind, _)) = KINDS.iter().find(|(_, name)| *name == chosen) {
                self.book
                    .edit(&self.id.read_value(), |cell| cell.kind = kind);
            }
        };
        view! { <select aria-label="Language" on:change=choose>{KINDS.map(option)}</select> }
            .into_any()
    }

    fn arrangers(self) -> AnyView {
        let Self { book, id, .. } = self;
        let is_last = move || self.number() == book.cells.read().len();
        view! {
            <div class="arrangers">
                <button
                    class="icon up"
                    aria-label="Move up"
                    title="Move up"
                    aria-disabled=move || (self.place.get() == 0).to_string()
                    on:click=move |_| book.shift(&id.get_value(), -1, ".up")
                />
                <button
                    class="icon down"
                    aria-label="Move down"
                    title="Move down"
                    aria-disabled=move || is_last().to_string()
                    on:click=move |_| book.shift(&id.get_value(), 1, ".down")
                />
                <button
                    class="icon plus"
                    aria-label="Add a cell below"
                    title="Add a cell below"
                    on:click=move |_| book.add(Some(&id.get_value()), CellKind::Python, "")
                />
                <button
                    class="icon cross"
                    aria-label="Delete cell"
                    title="Delete cell"
                    on:click=move |_| book.delete(|cell| cell.id == *id.read_value())
                />
            </div>
        }
        .into_any()
    }

    fn code_buttons(self) -> AnyView {
        view! { <CellButtons cell=self.cell /> }.into_any()
    }

    fn code(self) -> AnyView {
        let label = Signal::derive(move || match self.kind.get() {
            CellKind::Sql => format!("SQL code of cell {}", self.number()),
            _ => format!("Python code of cell {}", self.number()),
        });
        let on_advance = Callback::new(move |()| self.book.advance(&self.id.get_value()));
        view! {
            <CellEditor cell=self.cell label on_advance />
            <CellOutput
                cell=self.cell
                label=Signal::derive(move || format!("Output of cell {}", self.number()))
            />
        }
        .into_any()
    }

    fn prose_button(self) -> AnyView {
        view! {
            <button class="edit" on:click=move |_| self.set_editing(!self.editing.get())>
                {move || if self.editing.get() { "Done" } else { "Edit" }}
            </button>
        }
        .into_any()
    }

    fn prose(self) -> AnyView {
        let text = Signal::derive(move || self.cell.code.read().text.clone());
        let label = Signal::derive(move || format!("Markdown of cell {}", self.number()));
        let on_change = Callback::new(move |text| self.cell.code.write().text = text);
        let on_done = Callback::new(move |advance| {
            self.set_editing(false);
            if advance {
                self.book.advance(&self.id.get_value());
            }
        });
        let shown = move || match self.editing.get() {
            true => view! { <TextEditor text label on_change on_done /> }.into_any(),
            false => view! {
                <div class="rendered" on:dblclick=move |_| self.set_editing(true)>
                    <Markdown text />
                </div>
            }
            .into_any(),
        };
        shown.into_any()
    }

    fn set_editing(self, editing: bool) {
        self.editing.set(editing);
        focus_in(
            self.place.get(),
            if editing { ".cm-content" } else { ".edit" },
        );
    }
}
