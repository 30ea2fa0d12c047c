//! The page that `kindling run --report` writes: a program beside the pictures of its run.

use std::collections::BTreeSet;
use std::sync::Arc;

use kindling_protocol::SourceLine;
use kindling_protocol::trace::{Report, Trace};
use leptos::prelude::*;

use super::theme::ThemeToggle;
use crate::pictures::archive::Archive;
use crate::pictures::view::Pictures;

/// The report that this page carries, if it is one.
pub fn carried() -> Option<serde_json::Result<Report>> {
    let json = document().get_element_by_id("report")?.text_content()?;
    Some(serde_json::from_str(&json))
}

#[component]
pub fn RunReport(report: Report) -> impl IntoView {
    let archive = Archive::default();
    provide_context(archive);
    archive.add_run(&report.trace.queries);
    document().set_title(&format!("{} · Kindling", report.title));
    let listings = report.sources.iter().map(|(file, text)| {
        archive.add_source(file, text);
        listing(file, text, &report.trace, archive)
    });
    let listings = listings.collect_view();
    let failure = report.failure.map(|text| {
        view! {
            <div class="notice failure">
                <strong>"The program failed"</strong>
                <p class="message">{text}</p>
            </div>
        }
    });
    let trace = Signal::stored(Some(Arc::new(report.trace)));
    view! {
        <header class="masthead run-report-head">
            <span class="brand">"Kindling"</span>
            <h1>{report.title}</h1>
            <ThemeToggle />
        </header>
        <main class="run-report">
            <div class="desk">{failure} {listings}</div>
            <Pictures trace stale=Signal::stored(false) />
        </main>
    }
    .into_any()
}

/// A line that made an operator is a button, which marks its operators in the plan.
fn listing(file: &str, text: &str, trace: &Trace, archive: Archive) -> AnyView {
    let nodes = trace.queries.iter().flat_map(|query| &query.nodes);
    let places = nodes.flat_map(|node| node.lines.iter().chain(&node.origin.line));
    let drawn = BTreeSet::from_iter(places.filter(|at| *at.file == *file).map(|at| at.line));
    let line = |(line, code): (u32, &str)| match drawn.contains(&line) {
        true => {
            let file = file.into();
            drawn_line(SourceLine { file, line }, code, archive)
        }
        false => view! { <li>{code.to_string()}</li> }.into_any(),
    };
    view! {
        <section aria-label=file.to_string()>
            <div class="section-head">
                <h2>{file.to_string()}</h2>
                <p class="hint">"Choose a bold line to see its operators."</p>
            </div>
            <ol class="listing">{(1..).zip(text.lines()).map(line).collect_view()}</ol>
        </section>
    }
    .into_any()
}

fn drawn_line(place: SourceLine, code: &str, archive: Archive) -> AnyView {
    let place = StoredValue::new(Some(place));
    let is_in = move |line: RwSignal<Option<SourceLine>>| *line.read() == *place.read_value();
    let toggle = move |_| {
        let was_chosen = untrack(|| is_in(archive.chosen_line));
        let chosen = place.get_value().filter(|_| !was_chosen);
        archive.chosen_line.set(chosen);
    };
    view! {
        <li class:marked-line=move || is_in(archive.marked_line)>
            <button aria-pressed=move || is_in(archive.chosen_line).to_string() on:click=toggle>
                {code.to_string()}
            </button>
        </li>
    }
    .into_any()
}
