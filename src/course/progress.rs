//! How far the learner has come, and where they left off.

use std::iter::Sum;

use kindling_protocol::course::{Course, Lesson};
use leptos::prelude::*;

use super::outline::{exercises, find, places};
use crate::page::preference::Preference;
use crate::store::Store;

/// Of one lesson, or summed over several.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub struct Progress {
    pub lessons: usize,
    pub begun: usize,
    pub finished: usize,
    pub exercises: usize,
    pub passed: usize,
}

impl Progress {
    /// A lesson is finished when its exercises are passed, or without any, once it is opened.
    ///
    /// Where the site lacks a package that it needs, no exercise is asked for.
    pub fn of(store: Store, course: &Course, lesson: &Lesson) -> Self {
        let is_passed = |id: &str| store.block(&lesson.id, id).read().passed;
        let passed = exercises(lesson).filter(|it| is_passed(&it.id)).count();
        let exercises = match lesson.lacking(&course.packages).as_slice() {
            [] => exercises(lesson).count(),
            _ => passed,
        };
        let begun = store.visited(&lesson.id).get() || passed > 0;
        Self {
            lessons: 1,
            begun: begun.into(),
            finished: (begun && passed == exercises).into(),
            exercises,
            passed,
        }
    }

    pub fn is_finished(self) -> bool {
        self.finished == self.lessons
    }

    /// Opening a lesson is one step, and so is passing an exercise.
    pub fn percent(self) -> usize {
        100 * (self.begun + self.passed) / (self.lessons + self.exercises).max(1)
    }
}

impl Sum for Progress {
    fn sum<I: Iterator<Item = Self>>(parts: I) -> Self {
        parts.fold(Self::default(), |sum, part| Self {
            lessons: sum.lessons + part.lessons,
            begun: sum.begun + part.begun,
            finished: sum.finished + part.finished,
            exercises: sum.exercises + part.exercises,
            passed: sum.passed + part.passed,
        })
    }
}

pub fn note_visit(store: Store, course: &Course, lesson: &Lesson) {
    let visited = store.visited(&lesson.id);
    if !visited.get_untracked() {
        visited.set(true);
    }
    Preference::LastLesson(&course.id).set(Some(&lesson.id));
}

/// The lesson last opened if it is unfinished, or else the next that is, going round to the start.
pub fn next_lesson(store: Store, course: &Course) -> Option<&Lesson> {
    let last = Preference::LastLesson(&course.id).get();
    let last = last.filter(|id| find(course, id).is_some());
    let lessons = || places(course).map(|place| place.lesson);
    let onward = lessons().skip_while(|lesson| last.as_ref().is_some_and(|id| *id != lesson.id));
    let mut candidates = onward.chain(lessons());
    candidates.find(|lesson| !Progress::of(store, course, lesson).is_finished())
}

/// A ring that fills as exercises are passed, and then holds a tick.
#[component]
pub fn ProgressRing(#[prop(into)] progress: Signal<Progress>) -> impl IntoView {
    let filled = move || format!("--filled: {}%", progress.get().percent());
    let label = move || match progress.get() {
        progress if progress.is_finished() => "Finished:",
        Progress { begun: 0, .. } => "Not begun:",
        _ => "Begun:",
    };
    view! {
        <span
            class="ring"
            class:finished=move || progress.get().is_finished()
            style=filled
            role="img"
            aria-label=label
        />
    }
    .into_any()
}
