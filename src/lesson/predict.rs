//! A prediction: the code cannot be run until the learner has said what it will do.

use kindling_protocol::course::Attempt;
use leptos::ev::SubmitEvent;
use leptos::prelude::*;

use super::check::Check;
use crate::cell::{CellButtons, CodeView};
use crate::markdown::Markdown;

#[component]
pub fn Prediction(check: Check) -> impl IntoView {
    let (bench, exercise) = (check.bench, check.exercise);
    let choices = exercise.choices.len();
    let saved = Memo::new(move |_| bench.work.read().choice.filter(|&it| it < choices));
    let picked = RwSignal::new(None);
    Effect::new(move || picked.set(saved.get()));
    let is_checking = Signal::derive(move || check.is_checking());
    let submit = move |event: SubmitEvent| {
        event.prevent_default();
        let Some(choice) = picked.get().filter(|_| !is_checking.get()) else {
            return;
        };
        // Whoever has passed may hear what the other choices are told, and keep their answer.
        if bench.desk.course.assignment || !bench.work.read().passed {
            bench.change(|_, work| work.choice = Some(choice));
        }
        check.begin(Attempt::Choice(choice));
    };
    let choice = move |(index, text): (usize, &String)| {
        view! {
            <label>
                <input
                    type="radio"
                    name="choice"
                    required
                    prop:checked=move || picked.get() == Some(index)
                    on:change=move |_| picked.set(Some(index))
                />
                <Markdown text=text.clone() />
            </label>
        }
    };
    let form = format!("prediction-{}", exercise.id);
    let form_of_button = form.clone();
    view! {
        <div class="toolbar"><p class="title">{exercise.title.as_str()}</p></div>
        <CodeView code=bench.cell.code />
        <form id=form on:submit=submit>
            <fieldset class="choices">
                <legend>"Your prediction"</legend>
                {exercise.choices.iter().enumerate().map(choice).collect_view()}
            </fieldset>
        </form>
        <div class="actions">
            <button
                class="primary check"
                form=form_of_button
                aria-disabled=move || is_checking.get().to_string()
            >
                "Check and run"
            </button>
            <Show when=move || saved.get().is_some()>
                <CellButtons cell=bench.cell also_busy=is_checking />
            </Show>
        </div>
    }
    .into_any()
}
