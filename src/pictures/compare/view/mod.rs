//! The choice of what to compare, and the figure that compares it.

mod drawing;

use std::sync::Arc;

use kindling_protocol::trace::{Adaptation, Query};
use leptos::prelude::*;

use super::choice::{first_pair, opens_on_adaptation};
use super::comparison::Comparison;
use crate::markdown::with_code;
use crate::pictures::figure::Figure;
use crate::pictures::studio::{Kept, Studio};
use crate::pictures::view::placeholder;

const SIDES: [&str; 2] = ["Before", "After"];

#[component]
pub fn ComparePicture(query: Arc<Query>, studio: Studio) -> impl IntoView {
    let kept = untrack(|| studio.earlier());
    // A new engine counts its queries afresh, so an id may come twice. The newest is this one.
    let own = kept.iter().position(|kept| kept.query.id == query.id);
    let queries = Vec::from_iter(kept.iter().map(|kept| &*kept.query));
    let pair = first_pair(&queries, own.unwrap_or(0));
    let is_adapted = !query.planned.is_empty();
    let rivals = pair.map(|pair| pair.map(|index| queries[index]));
    let shows_runs = RwSignal::new(!opens_on_adaptation(&query, rivals));
    let (kept, pair) = (StoredValue::new(kept), pair.map(RwSignal::new));

    let mode = move |name: &'static str, is_runs: bool| {
        view! {
            <button
                aria-pressed=move || (shows_runs.get() == is_runs).to_string()
                on:click=move |_| shows_runs.set(is_runs)
            >
                {name}
            </button>
        }
    };
    let picture = move || match (shows_runs.get(), pair) {
        (true, Some(pair)) => runs(kept, pair),
        (true, None) => placeholder(
            "Only one query has run so far. Change the code and run it again, and the two runs \
             appear here side by side.",
        ),
        (false, _) if is_adapted => adaptation(&query, studio),
        (false, _) => placeholder(
            "This query ran just as it was planned. Adaptive execution, when it is on, may change \
             a plan after a shuffle, once it knows how much data there really is.",
        ),
    };
    view! {
        <div class="segments compare-modes" role="group" aria-label="What to compare">
            {mode("Two runs", true)}
            {mode("Adaptive execution", false)}
        </div>
        {picture}
    }
    .into_any()
}

fn runs(kept: StoredValue<Vec<Kept>>, pair: RwSignal<[usize; 2]>) -> AnyView {
    let chooser = |side: usize| {
        let option = |(index, kept): (usize, &Kept)| {
            let is_chosen = index == pair.get_untracked()[side];
            view! { <option value=index selected=is_chosen>{kept.label.clone()}</option> }
        };
        let options = kept.with_value(|kept| kept.iter().enumerate().map(option).collect_view());
        let choose = move |event| {
            pair.write()[side] = event_target_value(&event).parse().unwrap_or(0);
        };
        view! {
            <label class="field">
                {SIDES[side]} <select aria-label=SIDES[side] on:change=choose>{options}</select>
            </label>
        }
    };
    let controls = view! { <div class="row run-choosers">{untrack(|| [0, 1].map(chooser))}</div> };
    let comparison = Memo::new_with_compare(
        move |_| {
            let kept = kept.read_value();
            let run = |side: usize| (SIDES[side], &*kept[pair.get()[side]].query);
            Arc::new(Comparison::of_runs([0, 1].map(run)))
        },
        |_, _| true,
    );
    figure(
        "Two runs".to_string(),
        comparison.into(),
        controls.into_any(),
    )
}

fn adaptation(query: &Query, studio: Studio) -> AnyView {
    let id = query.id;
    let reason = |adaptation: &Adaptation| {
        let link = adaptation.node.map(|node| {
            let show = move |_| studio.show_node(id, Some(node));
            view! { " " <button class="quiet" on:click=show>"Show in the plan"</button> }
        });
        view! { <li>{with_code(&adaptation.reason)}{link}</li> }
    };
    let reasons = query.adaptations.iter().map(reason).collect_view();
    figure(
        "Before and after adapting".to_string(),
        Signal::stored(Arc::new(Comparison::of_adaptation(query))),
        view! { <ul class="adaptations">{reasons}</ul> }.into_any(),
    )
}

/// `controls` go above the picture.
pub fn figure(title: String, comparison: Signal<Arc<Comparison>>, controls: AnyView) -> AnyView {
    let caption = Signal::derive(move || comparison.get().caption());
    let draw = Callback::new(move |width| drawing::draw(&comparison.get(), f64::from(width)));
    let tables = Callback::new(move |()| comparison.get().tables());
    let note = match comparison.get_untracked().sides[0].has_run {
        true => "Times vary from run to run, so trust the counts first.",
        false => "The first plan never ran as a whole, so it has no counts.",
    };
    view! {
        <Figure title caption draw tables controls>
            <p class="hint">
                "Rows flow down each plan: − is only on the left, + only on the right, and ≠ \
                 differs. "
                {note}
            </p>
        </Figure>
    }
    .into_any()
}
