//! The page of one lesson.
//!
//! Each bench follows its own place in the text, which is the order for a keyboard, a screen reader
//! and a phone. Where there is room, the styles lift the one in hand into a second column.

use kindling_protocol::course::{Block, Course, Environment, Lesson};
use leptos::prelude::*;

use super::bench::Desk;
use super::example::ExampleView;
use super::exercise::ExerciseView;
use super::needs::LackingNotice;
use crate::cell::CodeView;
use crate::course::left_behind::LeftBehind;
use crate::course::map::HandIn;
use crate::course::outline::{Place, neighbours, starters};
use crate::course::progress::{Progress, ProgressRing, note_visit};
use crate::markdown::Markdown;
use crate::route::{Route, lesson_link};
use crate::store::Store;

/// `block` is the example or exercise that the address names.
#[component]
pub fn LessonPage(
    course: &'static Course,
    place: Place<'static>,
    block: Option<String>,
) -> impl IntoView {
    let (store, lesson) = (expect_context::<Store>(), place.lesson);
    note_visit(store, course, lesson);
    let ids = || starters(lesson).map(|(id, _)| id);
    let named = ids().find(|&id| Some(id) == block.as_deref());
    let in_hand = RwSignal::new(named.or_else(|| ids().next()));
    if named.is_some() {
        request_animation_frame(|| {
            if let Ok(Some(card)) = document().query_selector(".in-hand") {
                card.scroll_into_view();
            }
        });
    }
    let desk = Desk {
        course,
        lesson,
        in_hand,
    };
    let mut examples = 0;
    let block = move |block: &'static Block| match block {
        Block::Text(text) => view! { <Markdown text=text.clone() /> }.into_any(),
        Block::Example(example) => {
            examples += 1;
            view! { <ExampleView desk example number=examples /> }.into_any()
        }
        Block::Exercise(exercise) => view! { <ExerciseView desk exercise /> }.into_any(),
    };
    let blocks = lesson.blocks.iter().map(block).collect_view();
    let position = format!("{} of {}", place.number, place.chapter.lessons.len());
    view! {
        <div class="lesson" class:with-bench=ids().next().is_some()>
            <article class="reading">
                <header>
                    <p class="crumbs hint">
                        <ProgressRing progress=Signal::derive(move || Progress::of(store, course, lesson)) />
                        <a href=Route::MAP>{place.chapter.title.as_str()}</a>
                        <span>"Lesson "{position}</span>
                    </p>
                    <h1 tabindex="-1">{lesson.title.as_str()}</h1>
                </header>
                <LackingNotice desk />
                {set_up(&lesson.environment)}
                {blocks}
                {course.assignment.then(|| view! { <HandIn /> })}
                <LeftBehind course lesson=lesson.id.clone() />
                <Pager course lesson />
            </article>
        </div>
    }
    .into_any()
}

/// The names that a lesson's code uses come from here, so the learner can look them up.
fn set_up(environment: &Environment) -> Option<AnyView> {
    let code = environment.setup.clone()?;
    let details = view! {
        <details class="set-up">
            <summary>"The set-up that runs before this lesson's code"</summary>
            <CodeView code />
        </details>
    };
    Some(details.into_any())
}

#[component]
fn Pager(course: &'static Course, lesson: &'static Lesson) -> impl IntoView {
    let link = |rel, direction, href: String, title: &'static str| {
        view! {
            <a rel=rel href=href>
                <span class="hint">{direction}</span>
                <strong>{title}</strong>
            </a>
        }
    };
    let to_lesson = |rel, direction, lesson: &'static Lesson| {
        link(rel, direction, lesson_link(&lesson.id), &lesson.title)
    };
    let [previous, next] = neighbours(course, &lesson.id);
    let onward = match next {
        Some(next) => to_lesson("next", "Next", next),
        None => link(
            "next",
            "The end",
            Route::MAP.into(),
            "Back to the course map",
        ),
    };
    view! {
        <nav class="pager" aria-label="Previous and next">
            {previous.map(|previous| to_lesson("prev", "Previous", previous))}
            {onward}
        </nav>
    }
    .into_any()
}
