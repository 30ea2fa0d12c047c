//! The stepper through the optimizer's rules, and the cost of doing without one.

mod drawing;
mod switches;

use std::sync::Arc;

use kindling_protocol::trace::{Query, Rewrite};
use leptos::prelude::*;

use super::steps::{self, purpose, what_it_did};
use crate::markdown::with_code;
use crate::pictures::figure::Figure;
use crate::pictures::studio::Studio;
use crate::pictures::unit::is_rdd_job;
use crate::pictures::view::placeholder;
use switches::Switches;

#[component]
pub fn OptimizerPicture(query: Arc<Query>, studio: Studio) -> impl IntoView {
    if is_rdd_job(&query) {
        return placeholder(
            "An RDD has no optimizer. Spark cannot see inside your functions, so it runs the \
             steps just as you wrote them. The same work on a DataFrame would be rewritten here.",
        );
    }
    if query.rewrites.is_empty() {
        return placeholder(
            "No rule changed this plan: it was already as simple as the optimizer could make it. \
             Add a filter, a join or a column that is never used, and see what happens to it.",
        );
    }
    let (caption, step) = (steps::caption(&query), RwSignal::new(0));
    let switches = Switches::new(&query, studio);
    let query = StoredValue::new(query);
    let lines = Memo::new_with_compare(
        move |_| steps::lines(&query.read_value(), step.get()),
        |_, _| true,
    );
    let rewrite = move || query.read_value().rewrites.get(step.get()).cloned();
    let about = move || {
        let Rewrite { rule, .. } = rewrite()?;
        let why = purpose(&rule).map(|text| with_code(&text));
        Some(view! { {why} " " <strong>{what_it_did(&lines.read())}</strong> })
    };
    let controls = view! {
        {stepper(&query.read_value().rewrites, step)}
        <p class="rule-purpose" aria-live="polite">{about}</p>
    };
    let draw = Callback::new(move |width| {
        let rule = rewrite().map(|it| it.rule).unwrap_or_default();
        drawing::draw(&rule, &lines.read(), f64::from(width))
    });
    let tables = Callback::new(move |()| steps::tables(&query.read_value()));
    view! {
        <Figure title="The optimizer" caption draw tables controls=controls.into_any()>
            <p class="hint">
                "Read a plan from the bottom up. A number after # tells one column from another."
            </p>
            {move || rewrite().map(|rewrite| switches.switch(rewrite))}
            {switches.status()}
        </Figure>
        {move || switches.cost()}
    }
    .into_any()
}

fn stepper(rewrites: &[Rewrite], step: RwSignal<usize>) -> AnyView {
    let total = rewrites.len();
    let option = |(index, rewrite): (usize, &Rewrite)| {
        let text = format!("{} of {total}: {}", index + 1, rewrite.rule);
        view! { <option value=index prop:selected=move || step.get() == index>{text}</option> }
    };
    let button = |name: &'static str, by: isize| {
        let next = move || step.get().checked_add_signed(by).filter(|&it| it < total);
        view! {
            <button
                aria-disabled=move || next().is_none().to_string()
                on:click=move |_| step.set(next().unwrap_or(step.get()))
            >
                {name}
            </button>
        }
    };
    let choose = move |event| step.set(event_target_value(&event).parse().unwrap_or(0));
    view! {
        <div class="stepper">
            <select aria-label="Step" on:change=choose>
                {rewrites.iter().enumerate().map(option).collect_view()}
            </select>
            {button("Back", -1)}
            {button("Next", 1)}
        </div>
    }
    .into_any()
}
