//! The pictures of one run: a choice of query, and a tab for each picture of it.

use std::sync::Arc;

use kindling_protocol::kernel::Scope;
use kindling_protocol::trace::{Query, Trace};
use leptos::ev::KeyboardEvent;
use leptos::html::Div;
use leptos::prelude::*;

use super::advice::view::AdvicePicture;
use super::choice::{self, most_telling};
use super::compare::view::ComparePicture;
use super::jobs::view::JobsPicture;
use super::optimizer::view::OptimizerPicture;
use super::plan::view::PlanPicture;
use super::plan_texts::{Lineage, PlanTexts};
use super::shuffle::view::ShufflePicture;
use super::studio::Studio;
use super::tab::Tab;
use super::unit::is_rdd_job;
use crate::focus::focus_soon_within;

const TITLE: &str = "What Spark did";

/// `trace` is `None` until a run has ended. While `stale`, another is on its way.
#[component]
pub fn Pictures(
    trace: Signal<Option<Arc<Trace>>>,
    stale: Signal<bool>,
    /// Where the code runs, for the pictures that run it again.
    #[prop(optional)]
    scope: Option<Scope>,
    /// The picture to open on, as a lesson names it.
    #[prop(optional_no_strip)]
    first: Option<&'static str>,
    /// Tells it from the others on the page.
    #[prop(into, default = TITLE.into())]
    label: String,
) -> impl IntoView {
    // It outlasts a run, so that the learner can change the code and watch one picture change.
    let tab = RwSignal::new(first.map(Tab::named).unwrap_or_default());
    let scope = StoredValue::new(scope);
    let content = move || {
        let Some(trace) = trace.get() else {
            return placeholder("Once the code has run, its plan and shuffles appear here.");
        };
        let Some(query) = most_telling(&trace, tab.get_untracked()) else {
            return placeholder(
                "No query ran to its end, so there is nothing to draw. Spark is lazy: it does \
                 no work until an action such as show() or count() asks for a result.",
            );
        };
        let studio = Studio::new(query.id, tab, scope);
        let texts_first = first == Some("plans");
        (
            chooser(&trace, studio),
            tabs(trace.advice.len(), tab),
            panel(trace, studio, texts_first),
        )
            .into_any()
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

pub(super) fn placeholder(text: &'static str) -> AnyView {
    view! { <p class="placeholder">{text}</p> }.into_any()
}

fn chooser(trace: &Trace, studio: Studio) -> AnyView {
    if let [only] = &trace.queries[..] {
        return view! { <p class="query hint">{choice::label(only)}</p> }.into_any();
    }
    let total = trace.dropped + trace.queries.len();
    let option = |(index, query): (usize, &Query)| {
        let (id, place) = (query.id, trace.dropped + index + 1);
        view! {
            <option value=id prop:selected=move || studio.query.get() == id>
                {format!("{place} of {total}: {}", choice::label(query))}
            </option>
        }
    };
    let choose = move |event| {
        if let Ok(id) = event_target_value(&event).parse() {
            studio.choose(id);
        }
    };
    view! {
        <select class="query" aria-label="Query" on:change=choose>
            {trace.queries.iter().enumerate().map(option).collect_view()}
        </select>
    }
    .into_any()
}

fn tabs(advice: usize, chosen: RwSignal<Tab>) -> AnyView {
    let list = NodeRef::<Div>::new();
    let on_key = move |event: KeyboardEvent| {
        let next = chosen.get_untracked().after_key(&event.key());
        if let Some((next, list)) = next.zip(list.get_untracked()) {
            event.prevent_default();
            chosen.set(next);
            focus_soon_within(list.into(), "[aria-selected=true]");
        }
    };
    let button = |tab: Tab| {
        let is_chosen = move || chosen.get() == tab;
        let badge = (tab == Tab::Advice && advice > 0)
            .then(|| view! { " " <span class="badge">{advice}</span> });
        view! {
            <button
                role="tab"
                aria-selected=move || is_chosen().to_string()
                tabindex=move || if is_chosen() { "0" } else { "-1" }
                on:click=move |_| chosen.set(tab)
            >
                {tab.title()}
                {badge}
            </button>
        }
    };
    view! {
        <div class="tabs" role="tablist" aria-label="Picture" node_ref=list on:keydown=on_key>
            {Tab::ALL.map(button)}
        </div>
    }
    .into_any()
}

fn panel(trace: Arc<Trace>, studio: Studio, texts_first: bool) -> AnyView {
    let tab = Memo::new(move |_| studio.tab.get());
    let picture = move || {
        let (tab, id) = (tab.get(), studio.query.get());
        let query = trace.queries.iter().find(|query| query.id == id)?;
        let query = Arc::new(query.clone());
        Some(match tab {
            Tab::Plan => plan(query, studio, texts_first),
            Tab::Optimizer => view! { <OptimizerPicture query studio /> }.into_any(),
            Tab::Shuffle => view! { <ShufflePicture query studio /> }.into_any(),
            Tab::Jobs => view! { <JobsPicture query studio /> }.into_any(),
            Tab::Compare => view! { <ComparePicture query studio /> }.into_any(),
            Tab::Advice => view! { <AdvicePicture trace=trace.clone() studio /> }.into_any(),
        })
    };
    view! {
        <div class="picture" role="tabpanel" aria-label=move || tab.get().title()>{picture}</div>
    }
    .into_any()
}

fn plan(query: Arc<Query>, studio: Studio, texts_first: bool) -> AnyView {
    let plans = query.plans.clone();
    let texts = match is_rdd_job(&query) {
        true => view! { <Lineage text=plans.physical /> }.into_any(),
        false => view! { <PlanTexts plans open=texts_first /> }.into_any(),
    };
    let graph = view! { <PlanPicture query studio /> }.into_any();
    match texts_first {
        true => (texts, graph).into_any(),
        false => (graph, texts).into_any(),
    }
}
