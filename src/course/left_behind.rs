//! Saved code whose example, exercise or lesson is no longer in the course.

use kindling_protocol::course::{Code, Course};
use leptos::prelude::*;

use super::outline::{find, starters};
use crate::cell::CodeView;
use crate::store::Store;

/// Where the first page's example is saved. It never belonged to a lesson.
const FIRST_PAGE: (&str, &str) = ("home", "example");

/// That of one lesson, or without `lesson`, of them all. Where there is none it shows nothing.
#[component]
pub fn LeftBehind(
    course: &'static Course,
    #[prop(optional)] lesson: Option<String>,
) -> impl IntoView {
    let mut entries = Vec::new();
    for (lesson_id, work) in expect_context::<Store>().export().lessons {
        let present = find(course, &lesson_id).map(|place| place.lesson);
        for (id, work) in work.blocks {
            let is_wanted = lesson.as_ref().is_none_or(|wanted| *wanted == lesson_id);
            let has_a_place = present.is_some_and(|it| starters(it).any(|(known, _)| known == id))
                || (lesson_id.as_str(), id.as_str()) == FIRST_PAGE;
            let latest_first = work.code.into_iter().chain(work.earlier.into_iter().rev());
            let versions: Vec<_> = latest_first.collect();
            if is_wanted && !has_a_place && !versions.is_empty() {
                let title = present.map_or(&lesson_id, |lesson| &lesson.title);
                entries.push(entry(format!("{title}: {id}"), versions));
            }
        }
    }
    (!entries.is_empty()).then(|| {
        view! {
            <section class="left-behind" aria-label="Code from an earlier version of the course">
                <h2>"Code from an earlier version of the course"</h2>
                <p class="hint">
                    "What you wrote it for is no longer in the course. It stays here, and in \
                     your backups."
                </p>
                {entries}
            </section>
        }
    })
}

fn entry(name: String, versions: Vec<Code>) -> AnyView {
    let versions = versions.into_iter().map(|code| view! { <CodeView code /> });
    view! {
        <details>
            <summary>{name}</summary>
            {versions.collect_view()}
        </details>
    }
    .into_any()
}
