//! The slider that runs the query again with another number of partitions.

use std::sync::Arc;

use kindling_protocol::quantity::{count, number};
use kindling_protocol::trace::{Query, Replay};
use leptos::ev::Event;
use leptos::prelude::*;

use super::counts::{adjustable, outcome, stops};
use crate::pictures::replayer::{ReplayStatus, Replayer};

const INVITATION: &str = "Move the slider, and the query really runs again.";

/// There is none where no shuffle's count can be changed.
pub fn slider(query: Arc<Query>, replayer: Replayer) -> Option<AnyView> {
    let (own, id) = (adjustable(&query)?, query.id);
    let stops = StoredValue::new(stops(own));
    let chosen = RwSignal::new(own);
    let stop_at = move |event: Event| {
        let place: usize = event_target_value(&event).parse().unwrap_or(0);
        stops.read_value().get(place).copied().unwrap_or(own)
    };
    let run = move |partitions| {
        chosen.set(partitions);
        match partitions == own {
            true => replayer.clear(),
            false => replayer.ask(Replay {
                query: id,
                partitions: Some(partitions),
                ..Replay::default()
            }),
        }
    };
    let said = move || match replayer.result.get() {
        Some(again) => outcome(&query, &again),
        None => INVITATION.to_string(),
    };
    let last = stops.read_value().len() - 1;
    let place = move || stops.read_value().partition_point(|&it| it < chosen.get());
    let control = view! {
        <div class="card rerun">
            <div class="sketch-controls">
                <label class="partition-slider">
                    "Partitions"
                    <input
                        type="range"
                        min="0"
                        max=last
                        prop:value=place
                        aria-valuetext=move || count(chosen.get() as u64, "partition")
                        on:input=move |event| chosen.set(stop_at(event))
                        on:change=move |event| run(stop_at(event))
                    />
                </label>
                <strong class="partition-count">{move || number(chosen.get() as u64)}</strong>
                <button
                    class="quiet"
                    aria-disabled=move || (chosen.get() == own).to_string()
                    on:click=move |_| run(own)
                >
                    "Reset"
                </button>
            </div>
            <p class="hint outcome" aria-live="polite">{said}</p>
            <ReplayStatus replayer />
        </div>
    };
    Some(control.into_any())
}
