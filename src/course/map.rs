//! The course map: every chapter and lesson, with the learner's progress.

use kindling_protocol::course::{Chapter, Course, Lesson};
use leptos::prelude::*;

use super::outline::places;
use super::progress::{Progress, ProgressRing, next_lesson};
use super::search_box::SearchBox;
use crate::markdown::Markdown;
use crate::quantity::{count, listed};
use crate::route::{Route, lesson_link};
use crate::store::Store;

/// A course with more lessons than this opens only the chapter that the learner is in.
const LESSONS_SHOWN_AT_ONCE: usize = 12;

#[component]
pub fn CourseMap(course: &'static Course) -> impl IntoView {
    let store = expect_context::<Store>();
    let next = untrack(|| next_lesson(store, course));
    let is_short = places(course).count() <= LESSONS_SHOWN_AT_ONCE;
    let chapter = |chapter: &'static Chapter| {
        let is_next = |lesson: &Lesson| next.is_some_and(|next| next.id == lesson.id);
        let open = is_short || chapter.lessons.iter().any(is_next);
        view! { <ChapterEntry course chapter open /> }
    };
    let chapters = course.chapters.iter().map(chapter).collect_view();
    let query = RwSignal::new(String::new());
    view! {
        <div class="map reading">
            <header>
                <h1 tabindex="-1">{course.title.as_str()}</h1>
                <Markdown text=course.description.clone() />
            </header>
            {course.assignment.then(|| view! { <HandIn /> })}
            <Overview course />
            <SearchBox course query />
            <nav aria-label="Lessons" hidden=move || !query.read().trim().is_empty()>
                {chapters}
            </nav>
        </div>
    }
    .into_any()
}

/// Tells a student what handing in takes.
#[component]
pub fn HandIn() -> impl IntoView {
    let student = expect_context::<Store>().student();
    let steps = move || match student.read().trim() {
        "" => "Nothing is sent from this page. To hand in, ".to_string(),
        id => format!("You are working as {id}. To hand in, "),
    };
    let action = move || match student.read().trim() {
        "" => "enter your student id and export your work",
        _ => "export your work",
    };
    view! {
        <p class="notice" role="note">
            <strong>"This is an assignment. "</strong>
            {steps}
            <a href=Route::WORK>{action}</a>
            ", then give the file to your instructor."
        </p>
    }
    .into_any()
}

#[component]
fn Overview(course: &'static Course) -> impl IntoView {
    let store = expect_context::<Store>();
    let progress = Memo::new(move |_| {
        let each = places(course).map(|place| Progress::of(store, course, place.lesson));
        each.sum::<Progress>()
    });
    let onward = move || {
        let Some(lesson) = next_lesson(store, course) else {
            return view! { <strong>"You have finished every lesson."</strong> }.into_any();
        };
        let action = match progress.get().begun {
            0 => "Start the course",
            _ => "Continue where you left off",
        };
        view! {
            <a class="button primary" href=lesson_link(&lesson.id)>{action}</a>
            <span>{lesson.title.as_str()}</span>
        }
        .into_any()
    };
    let figures = move || {
        let progress = progress.get();
        let lessons = out_of(progress.finished, progress.lessons, "lesson");
        let exercises = out_of(progress.passed, progress.exercises, "exercise");
        format!("{lessons} finished · {exercises} passed")
    };
    view! {
        <section class="overview" aria-label="Your progress">
            <p class="onward">{onward}</p>
            <progress
                aria-label="Course done"
                max="100"
                value=move || progress.get().percent()
            />
            <p class="hint">{figures}</p>
        </section>
    }
    .into_any()
}

#[component]
fn ChapterEntry(course: &'static Course, chapter: &'static Chapter, open: bool) -> impl IntoView {
    let store = expect_context::<Store>();
    let progress = Memo::new(move |_| {
        let each = chapter.lessons.iter();
        each.map(|it| Progress::of(store, course, it))
            .sum::<Progress>()
    });
    let figures = move || out_of(progress.get().finished, chapter.lessons.len(), "lesson");
    let lesson = |lesson| view! { <LessonEntry course lesson /> };
    view! {
        <details class="chapter" open=open>
            <summary>
                <h2>{chapter.title.as_str()}</h2>
                <span class="hint" class:finished=move || progress.get().is_finished()>
                    {figures}
                </span>
            </summary>
            <ol class="lesson-list">{chapter.lessons.iter().map(lesson).collect_view()}</ol>
        </details>
    }
    .into_any()
}

#[component]
fn LessonEntry(course: &'static Course, lesson: &'static Lesson) -> impl IntoView {
    let store = expect_context::<Store>();
    let progress = Memo::new(move |_| Progress::of(store, course, lesson));
    let lacking = lesson.lacking(&course.packages);
    let figures = move || match progress.get() {
        _ if !lacking.is_empty() => format!("Needs {}", listed(&lacking)),
        Progress { exercises: 0, .. } => String::new(),
        Progress {
            passed, exercises, ..
        } => format!("{passed} of {exercises} passed"),
    };
    view! {
        <li>
            <a href=lesson_link(&lesson.id)>
                <ProgressRing progress />
                <strong>{lesson.title.as_str()}</strong>
                <span class="hint">{figures}</span>
                <span class="about">{lesson.summary.as_str()}</span>
            </a>
        </li>
    }
    .into_any()
}

fn out_of(part: usize, whole: usize, noun: &str) -> String {
    format!("{part} of {}", count(whole as u64, noun))
}
