//! A result in the page: its table or its chart, over a bar that pages it and chooses which.

use kindling_protocol::kernel::{Scope, TableRows};
use kindling_protocol::{Field, Schema};
use leptos::prelude::*;

use super::Row;
use super::chart::choice::Choice;
use super::chart::view::Chart;
use super::rows::Rows;
use crate::kernel::connection::Kernel;
use crate::quantity::{count, number};

/// A value of more bytes than this may wrap.
const LONG_VALUE: usize = 60;

#[component]
pub fn ResultTable(
    kernel: Kernel,
    scope: Scope,
    table: u32,
    schema: Schema,
    first: TableRows,
) -> impl IntoView {
    let chartable = !schema.is_empty() && !first.rows.is_empty();
    let choice = RwSignal::new(Choice::suggest(&schema, &first.rows));
    let rows = Rows::new(kernel, scope, table, schema, first);
    let charted = RwSignal::new(false);
    let body = move || match charted.get() {
        true => view! { <Chart schema=rows.schema rows=rows.held.into() choice /> }.into_any(),
        false => untrack(|| grid(rows)),
    };
    let switch = move |name: &'static str, chart: bool| {
        let pressed = move || (charted.get() == chart).to_string();
        view! { <button aria-pressed=pressed on:click=move |_| charted.set(chart)>{name}</button> }
    };
    let fault = move || {
        rows.fault
            .get()
            .map(|text| view! { <p class="notice failure">{text}</p> })
    };
    view! {
        <div class="result" role="group" aria-label="Result">
            {body}
            <div role="alert">{fault}</div>
            <div class="result-bar">
                <div class="segments" role="group" aria-label="Show as" hidden=!chartable>
                    {switch("Table", false)}
                    {switch("Chart", true)}
                </div>
                <div class="result-pages" hidden=charted>{pager(rows)}</div>
            </div>
        </div>
    }
    .into_any()
}

fn grid(rows: Rows) -> AnyView {
    let schema = rows.schema.get_value();
    let headings = schema
        .iter()
        .enumerate()
        .map(|(column, field)| heading(rows, column, field));
    let headings = headings.collect_view();
    let body = move || {
        let cell = |(text, field): (&Option<String>, &Field)| {
            let (is_number, is_null) = (field.data_type.is_numeric(), text.is_none());
            let text = text.as_deref().unwrap_or("NULL").to_string();
            let is_long = text.len() > LONG_VALUE;
            view! { <td class:number=is_number class:null=is_null class:long=is_long>{text}</td> }
        };
        let row =
            |row: &Row| view! { <tr>{row.iter().zip(&*schema).map(cell).collect_view()}</tr> };
        let held = rows.held.read();
        held.rows[rows.shown()].iter().map(row).collect_view()
    };
    view! {
        <div class="grid" tabindex="0" role="group" aria-label="Rows">
            <table aria-busy=move || rows.fetching.get().to_string()>
                <thead><tr>{headings}</tr></thead>
                <tbody>{body}</tbody>
            </table>
        </div>
    }
    .into_any()
}

fn heading(rows: Rows, column: usize, field: &Field) -> AnyView {
    let order = move || {
        let sort = rows.sort.get().filter(|sort| sort.column == column)?;
        Some(if sort.descending {
            "descending"
        } else {
            "ascending"
        })
    };
    let data_type = field.data_type.to_string();
    view! {
        <th scope="col" class:number=field.data_type.is_numeric() aria-sort=order>
            <button title=data_type.clone() on:click=move |_| rows.sort_by(column)>
                <span class="name">{field.name.to_string()}</span>
                <span class="type">{data_type.clone()}</span>
            </button>
        </th>
    }
    .into_any()
}

fn pager(rows: Rows) -> AnyView {
    let is_paged = move || rows.has_previous() || rows.has_next();
    let place = move || {
        let (shown, held) = (rows.shown(), rows.held.read());
        let total = held.rows.len() as u64;
        if rows.fetching.get() {
            return "Asking Spark…".to_string();
        } else if !is_paged() {
            return count(total, "row");
        }
        let [first, last] = [shown.start + 1, shown.end].map(|place| number(place as u64));
        let more = if held.more { "more than " } else { "" };
        format!("Rows {first}–{last} of {more}{}", number(total))
    };
    view! {
        <p class="hint" aria-live="polite">{place}</p>
        <button
            class="quiet"
            hidden=move || !rows.fetching.get()
            on:click=move |_| rows.kernel.stop()
        >
            "Cancel"
        </button>
        <button
            class="icon left"
            aria-label="Previous page"
            hidden=move || !is_paged()
            aria-disabled=move || (!rows.has_previous()).to_string()
            on:click=move |_| rows.previous()
        />
        <button
            class="icon right"
            aria-label="Next page"
            hidden=move || !is_paged()
            aria-disabled=move || (!rows.has_next()).to_string()
            on:click=move |_| rows.next()
        />
    }
    .into_any()
}
