//! An exercise: its question and hints in the text, and its bench.

use kindling_protocol::course::{Attempt, Exercise, ExerciseKind};
use leptos::html::Div;
use leptos::prelude::*;
use wasm_bindgen::JsCast;
use web_sys::HtmlElement;

use super::bench::{Bench, Desk, Results};
use super::check::Check;
use super::help::{Help, SolutionView};
use super::needs::CheckElsewhere;
use super::predict::Prediction;
use super::saved_code::{LanguageSwitch, ResetButton, SavedCode};
use super::verdict::VerdictView;
use crate::cell::CellButtons;
use crate::markdown::Markdown;
use crate::quantity::count;

#[component]
pub fn ExerciseView(desk: Desk, exercise: &'static Exercise) -> impl IntoView {
    let bench = Bench::new(desk, &exercise.id, &exercise.starter);
    let check = Check::new(bench, exercise);
    let title = exercise.title.as_str();
    let answer = match exercise.kind {
        ExerciseKind::Predict => view! { <Prediction check /> }.into_any(),
        _ => view! { <CodeAnswer check /> }.into_any(),
    };
    let frame = NodeRef::<Div>::new();
    let open = move |_| {
        bench.take_in_hand();
        // The bench takes no focus until it shows.
        request_animation_frame(move || _ = focus_answer(frame));
    };
    let points = desk.course.assignment.then(|| {
        view! { <p class="hint">{count(exercise.points.into(), "point")}</p> }
    });
    let solution_open = RwSignal::new(false);
    view! {
        <section class="task exercise" class:in-hand=move || bench.is_in_hand() aria-label=title>
            <div class="task-head">
                <p class="kind">{kind_name(exercise.kind)}</p>
                {points}
                <p class="passed" hidden=move || !bench.work.read().passed>"Passed"</p>
                <button class="quiet onward" on:click=open>"Open this exercise"</button>
            </div>
            <h2>{title}</h2>
            <Markdown text=exercise.prompt.clone() />
            <CheckElsewhere desk exercise />
            <div class="bench" node_ref=frame on:focusin=move |_| bench.take_in_hand()>
                {answer}
                <Show when=move || solution_open.get()><SolutionView check /></Show>
                <VerdictView check />
                <Results bench title=title.to_string() />
            </div>
            <Help check solution_open />
        </section>
    }
    .into_any()
}

/// For the kinds of exercise that are answered with code.
#[component]
fn CodeAnswer(check: Check) -> impl IntoView {
    let bench = check.bench.editable();
    let title = check.exercise.title.as_str();
    let is_checking = Signal::derive(move || check.is_checking());
    view! {
        <div class="toolbar">
            <p class="title">{title}</p>
            <ResetButton bench />
            <LanguageSwitch bench />
        </div>
        <SavedCode bench title=title.to_string() />
        <div class="actions">
            <button
                class="primary check"
                aria-disabled=move || is_checking.get().to_string()
                on:click=move |_| check.begin(Attempt::Code(bench.cell.code.get()))
            >
                "Check"
            </button>
            <CellButtons cell=bench.cell also_busy=is_checking />
        </div>
    }
    .into_any()
}

fn focus_answer(bench: NodeRef<Div>) -> Option<()> {
    let bench = bench.try_get_untracked()??;
    let answer = bench.query_selector("[role=textbox], input").ok()??;
    answer.unchecked_into::<HtmlElement>().focus().ok()
}

fn kind_name(kind: ExerciseKind) -> &'static str {
    match kind {
        ExerciseKind::Write => "Write",
        ExerciseKind::Predict => "Predict",
        ExerciseKind::Fix => "Fix",
        ExerciseKind::Tune => "Tune",
    }
}
