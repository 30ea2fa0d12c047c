//! What the grader found: whether the answer is right, what differs, and the evidence.

use kindling_protocol::course::{Evidence, Verdict};
use kindling_protocol::kernel::Failure;
use leptos::prelude::*;

use super::check::{Check, Finding, line_in_attempt};
use crate::kernel::connection::Status;
use crate::markdown::Markdown;

/// Only the words are in the live region: tables read aloud unasked would be noise.
#[component]
pub fn VerdictView(check: Check) -> impl IntoView {
    let finding = Memo::new(move |_| check.finding());
    let status = check.bench.kernel.status;
    let is_ready = Memo::new(move |_| matches!(*status.read(), Status::Ready { .. }));
    let words = move || match finding.get() {
        Finding::NotChecked => ().into_any(),
        Finding::Checking if is_ready.get() => view! { <p>"Checking…"</p> }.into_any(),
        Finding::Checking => view! { <p>"Waiting for the engine, to check…"</p> }.into_any(),
        Finding::Judged(verdict) => judgement(check, verdict),
        Finding::Raised(failure) => raised(check, failure),
        Finding::CutShort(reason) => view! { <p>{reason}</p> }.into_any(),
    };
    let tables = move || match finding.get() {
        Finding::Judged(verdict) => verdict.tables.into_iter().map(evidence).collect(),
        _ => Vec::new(),
    };
    let class = move || match &*finding.read() {
        Finding::NotChecked => "verdict unasked",
        Finding::Judged(Verdict { passed: true, .. }) => "verdict right",
        Finding::Judged(_) | Finding::Raised(_) => "verdict wrong",
        Finding::Checking | Finding::CutShort(_) => "verdict",
    };
    view! {
        <div class=class>
            <div role="status" aria-label="Verdict">{words}</div>
            <div class="tables">{tables}</div>
            <p class="hint" hidden=move || !check.is_stale()>
                "Your code has changed since this check."
            </p>
        </div>
    }
    .into_any()
}

fn judgement(check: Check, verdict: Verdict) -> AnyView {
    let solution = check.exercise.solution.as_ref().filter(|_| verdict.passed);
    let explanation = solution.map(|solution| solution.explanation.clone());
    let explanation = explanation.filter(|text| Some(text) != verdict.advice.as_ref());
    let prose = verdict.advice.into_iter().chain(explanation);
    let prose = prose.filter(|text| !text.is_empty());
    view! {
        <strong class="headline">{if verdict.passed { "Passed" } else { "Not yet" }}</strong>
        <p>{with_code(&verdict.message)}</p>
        {prose.map(|text| view! { <Markdown text /> }).collect_view()}
    }
    .into_any()
}

fn raised(check: Check, failure: Failure) -> AnyView {
    let place = line_in_attempt(&failure).map(|line| format!(" on line {line}"));
    // The run that follows a check usually ends the same way, and tells of it in full.
    let (cell, message) = (check.bench.cell, failure.message);
    let is_told = Memo::new(move |_| cell.is_running() || cell.failure.read().is_some());
    view! {
        <strong class="headline">"Not yet"</strong>
        <p>"The check ended in "<code>{failure.exception}</code>{place}"."</p>
        <p class="message" hidden=is_told>{message}</p>
    }
    .into_any()
}

/// A verdict's message is not Markdown: it quotes the learner's names and values, which stay text.
fn with_code(message: &str) -> Vec<AnyView> {
    let part = |(index, text): (usize, &str)| match index % 2 {
        0 => text.to_string().into_any(),
        _ => view! { <code>{text.to_string()}</code> }.into_any(),
    };
    message.split('`').enumerate().map(part).collect()
}

fn evidence(evidence: Evidence) -> AnyView {
    let heading = |name| view! { <th scope="col">{name}</th> };
    let row = |cells: Vec<String>| {
        let cells = cells.into_iter().map(|text| view! { <td>{text}</td> });
        view! { <tr>{cells.collect_view()}</tr> }
    };
    let label = evidence.caption.clone();
    view! {
        <div class="evidence" tabindex="0" role="group" aria-label=label>
            <table>
                <caption>{with_code(&evidence.caption)}</caption>
                <thead><tr>{evidence.columns.into_iter().map(heading).collect_view()}</tr></thead>
                <tbody>{evidence.rows.into_iter().map(row).collect_view()}</tbody>
            </table>
        </div>
    }
    .into_any()
}
