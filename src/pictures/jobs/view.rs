//! Puts the stages, the timeline and the lineage in the page, under the buttons that lose an executor.

use std::sync::Arc;

use kindling_protocol::trace::{Query, Replay};
use leptos::prelude::*;

use super::timeline::{runs_to_draw, timeline};
use super::{figures, lineage, stages, tables};
use crate::pictures::figure::Figure;
use crate::pictures::replayer::{ReplayStatus, Replayer};
use crate::pictures::sketch::view::picture;
use crate::pictures::studio::Studio;

#[component]
pub fn JobsPicture(query: Arc<Query>, studio: Studio) -> impl IntoView {
    let replayer = studio.replayer(&query).filter(|_| query.executors > 1);
    let runs = Runs {
        first: StoredValue::new(query.clone()),
        recovery: Signal::derive(move || replayer?.result.get()),
        zoom: RwSignal::default(),
    };
    (
        replayer.map(|replayer| loss_buttons(&query, replayer, runs)),
        stages_figure(runs),
        tasks_figure(runs),
        lineage::has_lineage(&query).then(|| lineage_figure(runs, studio)),
    )
        .into_any()
}

#[derive(Clone, Copy)]
struct Runs {
    first: StoredValue<Arc<Query>>,
    recovery: Signal<Option<Arc<Query>>>,
    /// The one stage that the timeline shows.
    zoom: RwSignal<Option<usize>>,
}

impl Runs {
    fn latest(self) -> Arc<Query> {
        self.recovery
            .get()
            .unwrap_or_else(|| self.first.get_value())
    }

    fn on_timeline(self) -> Vec<Arc<Query>> {
        runs_to_draw(self.first.get_value(), self.recovery.get())
    }

    /// A second click on a stage shows them all again.
    fn on_pick(self) -> Callback<Option<usize>> {
        Callback::new(move |pick| {
            self.zoom
                .update(|it| *it = if *it == pick { None } else { pick })
        })
    }
}

fn loss_buttons(query: &Query, replayer: Replayer, runs: Runs) -> AnyView {
    let (id, chosen) = (query.id, RwSignal::new(None));
    let lose = move |executor: Option<usize>| {
        chosen.set(executor);
        runs.zoom.set(None);
        match executor {
            None => replayer.clear(),
            Some(_) => replayer.ask(Replay {
                query: id,
                lose_executor: executor,
                ..Replay::default()
            }),
        }
    };
    let button = move |executor| {
        view! {
            <button
                aria-label=format!("Executor {executor}")
                aria-pressed=move || (chosen.get() == Some(executor)).to_string()
                on:click=move |_| lose(Some(executor))
            >
                {executor}
            </button>
        }
    };
    view! {
        <div class="card rerun">
            <div class="sketch-controls" role="group" aria-label="Lose an executor">
                <span>"Lose an executor"</span>
                <div class="segments">{(0..query.executors).map(button).collect_view()}</div>
                <button
                    class="quiet"
                    aria-disabled=move || chosen.get().is_none().to_string()
                    on:click=move |_| lose(None)
                >
                    "Reset"
                </button>
            </div>
            <p class="hint">"What it holds is dropped, and the query really runs again."</p>
            <ReplayStatus replayer />
        </div>
    }
    .into_any()
}

fn stages_figure(runs: Runs) -> AnyView {
    let caption = Signal::derive(move || figures::stages_caption(&runs.latest()));
    let on_pick = runs.on_pick();
    let draw = Callback::new(move |width: u32| {
        let sketch = stages::graph(&runs.latest(), runs.zoom.get(), f64::from(width));
        let label = "The stages, with an arrow to each from those that it reads";
        picture(sketch, "jobs", label.to_string(), on_pick)
    });
    let tables = Callback::new(move |()| tables::of_stages(&runs.latest()));
    view! { <Figure title="The stages".to_string() caption draw tables /> }.into_any()
}

fn tasks_figure(runs: Runs) -> AnyView {
    let caption = Signal::derive(move || {
        let top = runs.on_timeline().into_iter().next();
        top.map(|it| figures::tasks_caption(&it))
            .unwrap_or_default()
    });
    let (zoom, on_pick) = (runs.zoom, runs.on_pick());
    let draw = Callback::new(move |width: u32| {
        let sketch = timeline(&runs.on_timeline(), zoom.get(), f64::from(width));
        let label = "A timeline of the tasks, by executor";
        picture(sketch, "jobs", label.to_string(), on_pick)
    });
    let tables = Callback::new(move |()| {
        let shown = runs.on_timeline().into_iter();
        Vec::from_iter(shown.map(|query| tables::of_tasks(&query, zoom.get())))
    });
    let option = move |id| {
        view! {
            <option value=id prop:selected=move || zoom.get() == Some(id)>
                {format!("Stage {id}")}
            </option>
        }
    };
    let menu = move |stages: usize| {
        view! {
            <div class="sketch-controls">
                <label>
                    "Zoom to"
                    <select on:change=move |event| zoom.set(event_target_value(&event).parse().ok())>
                        <option value="" prop:selected=move || zoom.get().is_none()>"All stages"</option>
                        {(0..stages).map(option).collect_view()}
                    </select>
                </label>
            </div>
        }
    };
    let stages = Memo::new(move |_| runs.latest().stages.len());
    let controls = (move || (stages.get() > 1).then(|| menu(stages.get()))).into_any();
    view! { <Figure title="The tasks".to_string() caption draw tables controls /> }.into_any()
}

fn lineage_figure(runs: Runs, studio: Studio) -> AnyView {
    let caption = Signal::derive(move || lineage::caption(&runs.latest()));
    let on_pick = Callback::new(|_| ());
    let draw = Callback::new(move |width: u32| {
        let sketch = lineage::graph(&runs.latest(), |at| studio.code_at(at), f64::from(width));
        let label = "The RDDs, with an arrow to each from those that it is made of";
        picture(sketch, "jobs", label.to_string(), on_pick)
    });
    let tables = Callback::new(move |()| vec![lineage::table(&runs.latest())]);
    view! { <Figure title="The lineage".to_string() caption draw tables /> }.into_any()
}
