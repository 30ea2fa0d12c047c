//! The way round, for a lesson that needs Python packages which the site does not carry.

use kindling_protocol::course::{Course, Exercise, ExerciseKind};
use leptos::prelude::*;

use super::bench::Desk;
use crate::markdown::Markdown;
use crate::quantity::listed;

/// The id of the course that the `kindling` command carries. Any other is named by its folder.
const BUILT_IN_COURSE: &str = "kindling";

/// Opens the lesson: what is missing, and how to run the lesson elsewhere.
#[component]
pub fn LackingNotice(desk: Desk) -> impl IntoView {
    let (course, id) = (desk.course, &desk.lesson.id);
    let lacking = desk.lesson.lacking(&course.packages);
    if lacking.is_empty() {
        return None;
    }
    let heading = format!(
        "This lesson needs {}, which this site lacks",
        listed(&lacking)
    );
    let text = if course.assignment {
        "Code that needs more than the site has cannot run or be checked here, so tell your \
         instructor. Your answers are still saved, and graded when you hand them in."
            .to_string()
    } else {
        let (folder, also) = match is_built_in(course) {
            true => ("", ""),
            false => (
                " COURSE",
                " and the course's folder (`COURSE`) from its author",
            ),
        };
        format!(
            "You can read it here, and it counts as finished without its exercises. To run all of \
             it on your own machine, with the `kindling` command (`./dev build` in Kindling's \
             source makes it){also}:\n\n\
             ```sh\n\
             python3 -m pip install {}\n\
             kindling course export {id}{folder} \\\n    --out {id}\n\
             cd {id}\n\
             kindling run lesson-{id}.py\n\
             ```",
            desk.lesson.needs.join(" ")
        )
    };
    Some(view! {
        <div class="notice lacking" role="note">
            <strong>{heading}</strong>
            <Markdown text />
        </div>
    })
}

/// How to have an exercise of such a lesson checked. A prediction is judged without running it.
#[component]
pub fn CheckElsewhere(desk: Desk, exercise: &'static Exercise) -> impl IntoView {
    let (course, lesson) = (desk.course, desk.lesson);
    let is_possible = !course.assignment && exercise.kind != ExerciseKind::Predict;
    (is_possible && !lesson.lacking(&course.packages).is_empty()).then(|| {
        let folder = if is_built_in(course) {
            ""
        } else {
            " --course COURSE"
        };
        let command = format!(
            "kindling course try {}/{} answer.py{folder}",
            lesson.id, exercise.id
        );
        view! {
            <p class="hint elsewhere">
                "To check an answer on your own machine, save it and run "<code>{command}</code>
            </p>
        }
    })
}

fn is_built_in(course: &Course) -> bool {
    course.id == BUILT_IN_COURSE
}
