//! Help with an exercise: its hints one at a time, and after the last, the solution.

use kindling_protocol::course::{Attempt, ExerciseKind, Solution};
use leptos::html::Div;
use leptos::prelude::*;

use super::check::Check;
use super::saved_code::BesideYours;
use crate::markdown::Markdown;

#[component]
pub fn Help(check: Check, solution_open: RwSignal<bool>) -> impl IntoView {
    let (bench, hints) = (check.bench, &check.exercise.hints);
    let seen = Memo::new(move |_| bench.work.read().hints_seen.min(hints.len()));
    let hint = move |index: usize| {
        let text = hints.get(index).cloned().unwrap_or_default();
        view! {
            <li>
                <span class="kind">{format!("Hint {}", index + 1)}</span>
                <Markdown text />
            </li>
        }
    };
    let is_prediction = check.exercise.kind == ExerciseKind::Predict;
    let has_solution = move || {
        let is_unanswered = is_prediction && bench.work.read().choice.is_none();
        solution(check).is_some() && !is_unanswered
    };
    let is_passed = move || bench.work.read().passed;
    // One button leads through it all, so that the keyboard's focus never has to move.
    let offers_hint = move || seen.get() < hints.len() && !(is_passed() && has_solution());
    let is_spent = move || !offers_hint() && !has_solution();
    let offer = move || match (offers_hint(), has_solution(), solution_open.get()) {
        (_, _, true) => "Hide the solution".to_string(),
        (true, ..) => format!("Show hint {} of {}", seen.get() + 1, hints.len()),
        (false, true, _) => "Show the solution".to_string(),
        (false, false, _) => "No more hints".to_string(),
    };
    let accept = move |_| {
        bench.take_in_hand();
        if solution_open.get() {
            solution_open.set(false);
        } else if offers_hint() {
            let seen = seen.get();
            bench.work.write().hints_seen = seen + 1;
        } else if has_solution() {
            bench.work.write().solution_seen = true;
            solution_open.set(true);
        }
    };
    view! {
        <div class="help" hidden=move || hints.is_empty() && !has_solution()>
            <ol class="hints" aria-label="Hints" aria-live="polite">
                <For each=move || 0..seen.get() key=|index| *index children=hint />
            </ol>
            <button aria-disabled=move || is_spent().to_string() on:click=accept>{offer}</button>
        </div>
    }
    .into_any()
}

/// It takes the focus, since it appears away from the button that asked for it.
#[component]
pub fn SolutionView(check: Check) -> impl IntoView {
    let Solution {
        answer,
        explanation,
    } = solution(check)?;
    let answer = match answer {
        Attempt::Code(code) => {
            view! { <BesideYours bench=check.bench caption="A solution" code=code.clone() /> }
                .into_any()
        }
        Attempt::Choice(index) => {
            let text = check.exercise.choices.get(*index)?.clone();
            view! { <strong>"The answer"</strong><Markdown text /> }.into_any()
        }
    };
    let frame = NodeRef::<Div>::new();
    frame.on_load(|frame| _ = frame.focus());
    Some(view! {
        <div class="solution card" role="region" aria-label="Solution" tabindex="-1" node_ref=frame>
            {answer}
            <Markdown text=explanation.clone() />
        </div>
    })
}

fn solution(check: Check) -> Option<&'static Solution> {
    let solution = check.exercise.solution.as_ref();
    solution.filter(|_| !check.bench.desk.course.assignment)
}
