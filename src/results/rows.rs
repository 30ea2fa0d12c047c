//! The rows of a table that the page holds: its beginning, in the order that the learner chose.

use kindling_protocol::Schema;
use kindling_protocol::kernel::{Product, Scope, TableRows, TableSort, Task};
use leptos::prelude::*;
use leptos::task::spawn_local;

use super::order;
use crate::kernel::connection::Kernel;

const PAGE_ROWS: usize = 10;

/// Each fetch runs the query again, so it brings many pages.
const FETCHED_ROWS: u32 = 1000;

#[derive(Clone, Copy)]
pub struct Rows {
    pub schema: StoredValue<Schema>,
    pub held: RwSignal<TableRows>,
    pub sort: RwSignal<Option<TableSort>>,
    pub fetching: RwSignal<bool>,
    /// Why the last fetch failed.
    pub fault: RwSignal<Option<String>>,
    pub kernel: Kernel,
    page: RwSignal<usize>,
    first: StoredValue<TableRows>,
    origin: StoredValue<(Scope, u32)>,
}

impl Rows {
    pub fn new(kernel: Kernel, scope: Scope, table: u32, schema: Schema, first: TableRows) -> Self {
        Self {
            schema: StoredValue::new(schema),
            held: RwSignal::new(first.clone()),
            sort: RwSignal::default(),
            fetching: RwSignal::default(),
            fault: RwSignal::default(),
            kernel,
            page: RwSignal::default(),
            first: StoredValue::new(first),
            origin: StoredValue::new((scope, table)),
        }
    }

    /// The places of the rows on the present page.
    pub fn shown(self) -> std::ops::Range<usize> {
        let held = self.held.read().rows.len();
        let start = (self.page.get() * PAGE_ROWS).min(held);
        start..held.min(start + PAGE_ROWS)
    }

    pub fn has_previous(self) -> bool {
        self.page.get() > 0
    }

    pub fn has_next(self) -> bool {
        self.shown().end < self.held.read().rows.len() || self.held.read().more
    }

    pub fn previous(self) {
        self.page.update(|page| *page = page.saturating_sub(1));
    }

    pub fn next(self) {
        let end = self.shown().end;
        if end < self.held.read().rows.len() {
            *self.page.write() += 1;
        } else if self.has_next() {
            self.fetch(end, self.sort.get(), move |fetched| {
                self.page.set(end / PAGE_ROWS);
                let mut held = self.held.write();
                held.rows.extend(fetched.rows);
                held.more = fetched.more;
            });
        }
    }

    /// Goes from ascending to descending, and then back to the order of the query.
    pub fn sort_by(self, column: usize) {
        let descending = match self.sort.get().filter(|sort| sort.column == column) {
            None => Some(false),
            Some(sort) => (!sort.descending).then_some(true),
        };
        let sort = descending.map(|descending| TableSort { column, descending });
        let show = move |rows| {
            self.held.set(rows);
            self.sort.set(sort);
            self.page.set(0);
        };
        let schema = self.schema.get_value();
        let mut first = self.first.get_value();
        match sort.zip(schema.get(column)) {
            _ if self.fetching.get() => {}
            None => show(first),
            Some((sort, field)) if !first.more && order::sorts_by_text(&field.data_type) => {
                order::sort(&mut first.rows, sort, &field.data_type);
                show(first);
            }
            Some(_) => self.fetch(0, sort, show),
        }
    }

    fn fetch(self, offset: usize, sort: Option<TableSort>, then: impl FnOnce(TableRows) + 'static) {
        if self.fetching.get() {
            return;
        }
        self.fetching.set(true);
        self.fault.set(None);
        let (scope, table) = self.origin.get_value();
        let task = Task::TableRows {
            table,
            offset: offset as u64,
            count: FETCHED_ROWS,
            sort,
        };
        let run = self.kernel.ask(scope, task);
        spawn_local(async move {
            let answer = run.ended().await.product();
            if self.held.is_disposed() {
                return;
            }
            self.fetching.set(false);
            match answer {
                Ok(Some(Product::Rows(rows))) => then(rows),
                other => self.fault.set(other.err()),
            }
        });
    }
}
