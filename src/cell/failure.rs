//! The error that ended a run: what went wrong, what to do, and what real Spark would have done.

use kindling_protocol::kernel::{Failure, Standing};
use leptos::prelude::*;

use crate::course::explanation::lesson_elsewhere;
use crate::markdown::with_code;
use crate::route::lesson_link;

#[component]
pub fn FailureView(failure: Failure) -> impl IntoView {
    let line = failure.line.map(|at| format!("line {}", at.line));
    // Only an error with a condition is sure to be in our words. Any other may quote anything.
    let message = match failure.condition {
        Some(_) => with_code(&failure.message),
        None => failure.message.into_any(),
    };
    // The calls that led to an error inside a task are the learner's own, so they are on show.
    let in_task = failure.circumstance.is_some();
    let circumstance = failure
        .circumstance
        .map(|text| view! { <p class="circumstance">{with_code(&text)}</p> });
    let suggestion = failure
        .suggestion
        .map(|text| view! { <p class="suggestion">{with_code(&text)}</p> });
    let (standing, lesson) = (failure.standing.map(standing), lesson(&failure.topics));
    view! {
        <div class="notice failure">
            <div class="failure-head">
                <strong>{failure.exception}</strong>
                {failure.condition.map(|condition| view! { <code>{condition}</code> })}
                {line.map(|line| view! { <span class="hint">{line}</span> })}
            </div>
            <p class="message">{message}</p>
            {circumstance}
            {suggestion}
            {standing}
            {lesson}
            <details open=in_task>
                <summary>"Traceback"</summary>
                <pre tabindex="0" role="group" aria-label="Traceback">{failure.report}</pre>
            </details>
        </div>
    }
    .into_any()
}

fn standing(Standing { label, detail }: Standing) -> AnyView {
    view! {
        <p class="standing">
            <span class="standing-label">{label}</span>
            " "
            {detail.map(|text| with_code(&text))}
        </p>
    }
    .into_any()
}

fn lesson(topics: &[String]) -> Option<AnyView> {
    let lesson = lesson_elsewhere(topics)?;
    let link = view! { <a href=lesson_link(&lesson.id)>{lesson.title.clone()}</a> };
    Some(view! { <p>"Explained in the lesson " {link} "."</p> }.into_any())
}
