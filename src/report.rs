//! The line that tells the learner how the last thing that they asked for went.

use leptos::prelude::*;

/// A sentence either way.
pub type Report = RwSignal<Option<Result<String, String>>>;

#[component]
pub fn ReportLine(report: Report) -> impl IntoView {
    let told = move || Some(view! { <p class="hint report">{report.get()?.ok()?}</p> });
    let failed =
        move || Some(view! { <p class="notice failure report">{report.get()?.err()?}</p> });
    view! {
        <div aria-live="polite">{told}</div>
        <div aria-live="assertive">{failed}</div>
    }
    .into_any()
}

/// Several as one, which is a failure if any is.
pub fn combined(reports: Vec<Result<String, String>>) -> Result<String, String> {
    let failed = reports.iter().any(Result::is_err);
    let sentences = Vec::from_iter(reports.into_iter().map(|(Ok(text) | Err(text))| text));
    if failed {
        Err(sentences.join(" "))
    } else {
        Ok(sentences.join(" "))
    }
}
