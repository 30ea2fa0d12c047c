//! What a run printed, exactly as it printed it, and how it ended.

use kindling_protocol::ErrorKind;
use kindling_protocol::kernel::{Failure, Stream};
use leptos::prelude::*;

use crate::kernel::connection::{Kernel, Outcome, Run, Status};
use crate::kernel::transcript::Transcript;
use crate::quantity::size;

#[component]
pub fn Output(kernel: Kernel, run: Signal<Option<Run>>) -> impl IntoView {
    let state = move || {
        let Some(run) = run.get() else {
            return "Not run yet";
        };
        match &*run.outcome.read() {
            None if matches!(*kernel.status.read(), Status::Ready { .. }) => "Running…",
            None => "Waiting for the engine…",
            Some(Outcome::Finished { failure, .. }) => match failure {
                None => "Finished",
                Some(failure) if failure.kind == ErrorKind::Cancelled => "Stopped",
                Some(_) => "Failed",
            },
            Some(Outcome::Lost { .. }) => "Interrupted",
            Some(Outcome::NeverRan) => "Not run",
        }
    };
    // One element serves every run, so that it keeps its place and the keyboard's focus.
    let text = move || run.get().map(|run| printed(&run.transcript.read()));
    let ending = move || run.get()?.outcome.get().and_then(ending);
    view! {
        <section aria-labelledby="output-title">
            <div class="section-head">
                <h2 id="output-title">"Output"</h2>
                <p class="hint" role="status">{state}</p>
            </div>
            <pre class="printed" tabindex="0" role="group" aria-label="Printed text">{text}</pre>
            <div role="alert">{ending}</div>
        </section>
    }
    .into_any()
}

fn printed(transcript: &Transcript) -> AnyView {
    let cut = (transcript.dropped > 0).then(|| {
        let note = format!(
            "The first {} of output are not shown.\n",
            size(transcript.dropped)
        );
        view! { <span class="aside">{note}</span> }
    });
    let passage = |(stream, text): (Stream, String)| {
        view! { <span class:aside={stream == Stream::Stderr}>{text}</span> }
    };
    let passages = transcript.passages.iter().cloned().map(passage);
    (cut, passages.collect_view()).into_any()
}

fn ending(outcome: Outcome) -> Option<AnyView> {
    match outcome {
        Outcome::Finished { failure, .. } => {
            let failure = failure.filter(|failure| failure.kind != ErrorKind::Cancelled);
            failure.map(failure_view)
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

fn failure_view(failure: Failure) -> AnyView {
    let line = failure.line.map(|at| format!("line {}", at.line));
    view! {
        <div class="notice failure">
            <div class="failure-head">
                <strong>{failure.exception}</strong>
                {failure.condition.map(|condition| view! { <code>{condition}</code> })}
                {line.map(|line| view! { <span class="hint">{line}</span> })}
            </div>
            <p class="message">{failure.message}</p>
            <details>
                <summary>"Traceback"</summary>
                <pre tabindex="0" role="group" aria-label="Traceback">{failure.report}</pre>
            </details>
        </div>
    }
    .into_any()
}
