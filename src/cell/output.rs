//! What a run printed and displayed, in order, and how it ended.

use kindling_protocol::ErrorKind;
use kindling_protocol::kernel::{Display, Stream};
use leptos::prelude::*;

use super::Cell;
use super::failure::FailureView;
use crate::kernel::connection::{Outcome, Run, Status};
use crate::kernel::transcript::{Entry, Transcript};
use crate::markdown::Markdown;
use crate::quantity::{count, size};
use crate::results::view::ResultTable;

/// A screen reader is read this much of what was printed. The rest is there to browse.
const ANNOUNCED_CHARACTERS: usize = 200;

#[component]
pub fn CellOutput(
    cell: Cell,
    /// Tells it from the others on the page.
    #[prop(into, default = "Output".into())]
    label: Signal<String>,
) -> impl IntoView {
    let state = Memo::new(move |_| state(cell));
    let entries = move || cell.latest.get().map(|run| entries(cell, run));
    let ending = move || cell.latest.get()?.outcome.get().and_then(ending);
    let announcement = move || {
        let run = cell.latest.get()?;
        let ended = run.outcome.read().is_some();
        ended.then(|| summary(&run.transcript.read_untracked()))
    };
    view! {
        <section class="output" class:idle=move || cell.latest.read().is_none() aria-label=label>
            <div class="section-head">
                <p class="output-title" aria-hidden="true">"Output"</p>
                <p class="hint" role="status">{state}</p>
            </div>
            <p class="visually-hidden announcement" aria-live="polite">{announcement}</p>
            <div class="entries">{entries}</div>
            <div role="alert">{ending}</div>
        </section>
    }
    .into_any()
}

fn state(cell: Cell) -> String {
    match &*cell.kernel.loading_package.read() {
        Some(package) if cell.is_running() => {
            format!("Loading {} ({})…", package.name, size(package.bytes))
        }
        _ => progress(cell).to_string(),
    }
}

fn progress(cell: Cell) -> &'static str {
    let Some(run) = cell.latest.get() else {
        return "Not run yet";
    };
    match &*run.outcome.read() {
        None if matches!(*cell.kernel.status.read(), Status::Ready { .. }) => "Running…",
        None => "Waiting for the engine…",
        Some(Outcome::Finished { failure, .. }) => match failure {
            None => "Finished",
            Some(failure) if failure.kind == ErrorKind::Cancelled => "Stopped",
            Some(_) => "Failed",
        },
        Some(Outcome::Lost { .. }) => "Interrupted",
        Some(Outcome::NeverRan) => "Not run",
    }
}

/// Each entry keeps its element while more arrive, so that a table keeps its page and its order.
fn entries(cell: Cell, run: Run) -> AnyView {
    let transcript = RwSignal::from(run.transcript);
    let numbers = move || -> Vec<u64> {
        let transcript = transcript.read();
        transcript.entries.iter().map(|entry| entry.0).collect()
    };
    let find = move |number| {
        let transcript = transcript.read();
        let found = transcript.entries.iter().find(|entry| entry.0 == number);
        found.map(|(_, entry)| entry.clone())
    };
    let entry = move |number| match untrack(|| find(number)) {
        Some(Entry::Display(display)) => displayed(cell, &display),
        _ => view! {
            <pre class="printed" tabindex="0" role="group" aria-label="Printed text">
                {move || find(number).map(passages)}
            </pre>
        }
        .into_any(),
    };
    view! {
        {move || cut_note(&transcript.read()).map(|note| view! { <p class="hint">{note}</p> })}
        <For each=numbers key=|number| *number children=entry />
    }
    .into_any()
}

fn passages(entry: Entry) -> AnyView {
    let Entry::Printed(passages) = entry else {
        return ().into_any();
    };
    let passage = |(stream, text): (Stream, String)| {
        view! { <span class:aside={stream == Stream::Stderr}>{text}</span> }
    };
    passages.into_iter().map(passage).collect_view().into_any()
}

fn displayed(cell: Cell, display: &Display) -> AnyView {
    match display.clone() {
        Display::Table {
            table,
            schema,
            first,
        } => {
            let scope = cell.scope.get_value();
            view! { <ResultTable kernel=cell.kernel scope table schema first /> }.into_any()
        }
        Display::Markdown(text) => view! { <Markdown text /> }.into_any(),
        Display::Image {
            media_type,
            base64,
            alt,
            width,
        } => {
            let source = format!("data:{media_type};base64,{base64}");
            view! { <img class="drawn" src=source alt=alt width=width /> }.into_any()
        }
    }
}

fn cut_note(transcript: &Transcript) -> Option<String> {
    let (text, results) = (transcript.dropped, transcript.dropped_displays);
    let cut = match (text, results) {
        (0, 0) => return None,
        (_, 0) => size(text),
        (0, _) => count(results, "result"),
        _ => format!("{} and {}", count(results, "result"), size(text)),
    };
    Some(format!("The first {cut} of output are not shown."))
}

/// The output in a few words, for a screen reader.
fn summary(transcript: &Transcript) -> String {
    let describe = |(_, entry): &(u64, Entry)| match entry {
        Entry::Printed(passages) => {
            let text: String = passages.iter().map(|(_, text)| text.as_str()).collect();
            // Read aloud, the borders of a table that `show` drew are only noise.
            if text.chars().count() > ANNOUNCED_CHARACTERS || text.contains("+-") {
                format!("Printed {}.", count(text.lines().count() as u64, "line"))
            } else {
                format!("Printed: {}", text.trim())
            }
        }
        Entry::Display(display) => match &**display {
            Display::Table { schema, first, .. } => format!(
                "A table of {} and {}{}.",
                count(schema.len() as u64, "column"),
                if first.more { "more than " } else { "" },
                count(first.rows.len() as u64, "row"),
            ),
            Display::Markdown(_) => "Some formatted text.".to_string(),
            Display::Image { alt, .. } => alt.clone(),
        },
    };
    let parts: Vec<_> = transcript.entries.iter().map(describe).collect();
    parts.join(" ")
}

fn ending(outcome: Outcome) -> Option<AnyView> {
    match outcome {
        Outcome::Finished { failure, .. } => {
            let failure = failure.filter(|failure| failure.kind != ErrorKind::Cancelled);
            failure.map(|failure| view! { <FailureView failure /> }.into_any())
        }
        Outcome::Lost { reason } => Some(
            view! {
                <div class="notice">
                    <strong>"Python was restarted"</strong>
                    <p class="message">{reason}</p>
                    <p>"Its variables are gone. Your code and added files are still here."</p>
                </div>
            }
            .into_any(),
        ),
        Outcome::NeverRan => None,
    }
}
