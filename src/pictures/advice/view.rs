//! A card for each piece of advice, with the ways to its code, its operator and its lesson.

use std::sync::Arc;

use kindling_protocol::SourceLine;
use kindling_protocol::trace::{Advice, Trace};
use leptos::prelude::*;

use super::{sheet, words};
use crate::markdown::with_code;
use crate::pictures::studio::Studio;
use crate::store::browser::download;

#[component]
pub fn AdvicePicture(trace: Arc<Trace>, studio: Studio) -> impl IntoView {
    let (heading, caption) = (words::heading(&trace), words::caption(&trace));
    if trace.advice.is_empty() {
        return view! {
            <div class="card no-advice">
                <h3>{heading}</h3>
                <p>{caption}</p>
            </div>
        }
        .into_any();
    }
    let cards = trace.advice.iter().map(|it| card(&trace, it, studio));
    let cards = cards.collect_view();
    let save = move |_| download("advice.svg", sheet::svg(&trace).as_bytes());
    view! {
        <figure class="card advice" aria-label="Advice">
            <figcaption>
                <h3>{heading}</h3>
                <p>{caption}</p>
            </figcaption>
            <button class="quiet save" on:click=save>"Save as SVG"</button>
            <ol>{cards}</ol>
        </figure>
    }
    .into_any()
}

fn card(trace: &Trace, advice: &Advice, studio: Studio) -> AnyView {
    let node = advice.node;
    let operator = advice.query.zip(words::operator(trace, advice));
    let to_plan = operator.map(|(query, name)| {
        view! {
            <button on:click=move |_| studio.show_node(query, node)>
                {format!("Show {name} in the plan")}
            </button>
        }
    });
    let lesson = studio.lesson_on(&advice.topic);
    let lesson = lesson.map(|(title, href)| view! { <a href=href>"Lesson: " {title}</a> });
    view! {
        <li data-topic=advice.topic.clone()>
            <h4>{advice.title.clone()}</h4>
            {advice.line.clone().and_then(|line| code_line(line, studio))}
            <dl>
                <dt>"Evidence"</dt>
                <dd>{with_code(&advice.evidence)}</dd>
                <dt>"Fix"</dt>
                <dd>{with_code(&advice.fix)}</dd>
            </dl>
            <div class="ways">{to_plan} {lesson}</div>
        </li>
    }
    .into_any()
}

/// A line of a lesson's set-up is nowhere on the page, so its number would only mislead.
fn code_line(line: SourceLine, studio: Studio) -> Option<AnyView> {
    let (code, number) = (studio.code_at(&line)?, format!("Line {}", line.line));
    let mark = move |_| studio.mark(Some(line.clone()));
    let button = view! {
        <button class="code-line" title="Mark this line in the code" on:click=mark>
            <span class="hint">{number}</span>
            " "
            <code>{code}</code>
        </button>
    };
    Some(button.into_any())
}
