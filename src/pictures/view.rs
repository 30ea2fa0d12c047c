//! The pictures of one run: a choice of query, and each picture of the chosen one.

use std::sync::Arc;

use kindling_protocol::trace::{Query, Trace};
use leptos::prelude::*;

use super::choice::{self, most_telling};
use super::plan::view::PlanPicture;
use super::plan_texts::{Lineage, PlanTexts};
use super::shuffle::view::ShufflePicture;
use super::unit::is_rdd_job;

const TITLE: &str = "What Spark did";

/// `trace` is `None` until a run has ended. While `stale`, another is on its way.
#[component]
pub fn Pictures(
    trace: Signal<Option<Arc<Trace>>>,
    stale: Signal<bool>,
    /// The picture to put on top: `plan`, `shuffle` or `plans`.
    #[prop(optional_no_strip)]
    first: Option<&'static str>,
    /// Tells it from the others on the page.
    #[prop(into, default = TITLE.into())]
    label: String,
) -> impl IntoView {
    let content = move || match trace.get() {
        None => placeholder("Once the code has run, its plan and shuffles appear here."),
        Some(trace) => match most_telling(&trace) {
            Some(first_choice) => queries(trace, first_choice, first),
            None => placeholder(
                "No query ran to its end, so there is nothing to draw. Spark is lazy: it does \
                 no work until an action such as show() or count() asks for a result.",
            ),
        },
    };
    view! {
        <section
            class="pictures"
            aria-label=label
            aria-busy=move || stale.get().to_string()
        >
            <h2>{TITLE}</h2>
            {content}
        </section>
    }
    .into_any()
}

fn placeholder(text: &'static str) -> AnyView {
    view! { <p class="placeholder">{text}</p> }.into_any()
}

fn queries(trace: Arc<Trace>, first_choice: usize, first: Option<&'static str>) -> AnyView {
    let chosen = RwSignal::new(first_choice);
    let total = trace.dropped + trace.queries.len();
    let option = |(index, query)| {
        let place = trace.dropped + index + 1;
        view! {
            <option value=index selected={index == first_choice}>
                {format!("{place} of {total}: {}", choice::label(query))}
            </option>
        }
    };
    let chooser = match &trace.queries[..] {
        [only] => view! { <p class="query hint">{choice::label(only)}</p> }.into_any(),
        all => view! {
            <select
                class="query"
                aria-label="Query"
                on:change=move |event| chosen.set(event_target_value(&event).parse().unwrap_or(0))
            >
                {all.iter().enumerate().map(option).collect_view()}
            </select>
        }
        .into_any(),
    };
    let pictures = move || Some(pictures_of(trace.queries.get(chosen.get())?.clone(), first));
    (chooser, pictures).into_any()
}

fn pictures_of(query: Query, first: Option<&str>) -> AnyView {
    let query = Arc::new(query);
    let shuffles = query.shuffles.iter().cloned();
    let shuffles = shuffles.map(|shuffle| view! { <ShufflePicture query=query.clone() shuffle /> });
    let plans = query.plans.clone();
    let texts = match is_rdd_job(&query) {
        true => view! { <Lineage text=plans.physical /> }.into_any(),
        false => view! { <PlanTexts plans open=first == Some("plans") /> }.into_any(),
    };
    let mut pictures = [
        (
            "plan",
            view! { <PlanPicture query=query.clone() /> }.into_any(),
        ),
        ("shuffle", shuffles.collect_view().into_any()),
        ("plans", texts),
    ];
    pictures.sort_by_key(|&(name, _)| Some(name) != first);
    pictures.map(|(_, picture)| picture).into_any()
}
