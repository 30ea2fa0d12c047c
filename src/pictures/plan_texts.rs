//! The plans of a query, as `explain` prints them, or the lineage of an RDD.

use kindling_protocol::trace;
use leptos::prelude::*;

#[component]
pub fn PlanTexts(plans: trace::PlanTexts, open: bool) -> impl IntoView {
    let steps = [
        (
            "Parsed",
            "what you wrote, with names not yet looked up",
            plans.parsed,
        ),
        (
            "Analyzed",
            "every column found and given a type",
            plans.analyzed,
        ),
        ("Optimized", "rewritten to do less work", plans.optimized),
        ("Physical", "the operators chosen to run it", plans.physical),
        (
            "Executed",
            "what adaptive execution made of it as it ran",
            plans.executed,
        ),
    ];
    let steps = steps.into_iter().filter(|(.., text)| !text.is_empty());
    let step = |(name, meaning, text): (&'static str, &'static str, String)| {
        view! {
            <details open=open>
                <summary><strong>{name}</strong>": "{meaning}</summary>
                <pre tabindex="0" role="group" aria-label=format!("{name} plan")>{text}</pre>
            </details>
        }
    };
    view! {
        <section class="card plan-texts">
            <h3>"From your code to the plan"</h3>
            <p>"Spark plans in four steps. Read each from the bottom up."</p>
            {steps.map(step).collect_view()}
        </section>
    }
    .into_any()
}

#[component]
pub fn Lineage(text: String) -> impl IntoView {
    view! {
        <section class="card plan-texts">
            <h3>"The lineage"</h3>
            <p>
                "An RDD has no optimizer: Spark runs your steps as you wrote them. \
                 Read from the bottom up. Each ShuffledRDD begins a stage."
            </p>
            <pre tabindex="0" role="group" aria-label="Lineage">{text}</pre>
        </section>
    }
    .into_any()
}
