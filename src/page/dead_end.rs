//! The pages for when there is nothing to show. Each says why, and what to do.

use kindling_protocol::course::Course;
use leptos::prelude::*;

use crate::course::left_behind::LeftBehind;
use crate::route::Route;

/// `lesson` is the id that was asked for, if the address was that of a lesson.
#[component]
pub fn NotFound(course: &'static Course, lesson: Option<String>) -> impl IntoView {
    let reason = match &lesson {
        Some(id) => format!("This course has no lesson “{id}”. It may have been removed."),
        None => "This address is not one of the course's pages. It may have been cut short.".into(),
    };
    view! {
        <div class="reading">
            <h1 tabindex="-1">"Page not found"</h1>
            <p>{reason}</p>
            <p><a class="button primary" href=Route::MAP>"Go to the course map"</a></p>
            {lesson.map(|lesson| view! { <LeftBehind course lesson /> })}
        </div>
    }
    .into_any()
}

#[component]
pub fn CourseUnavailable(reason: String) -> impl IntoView {
    document().set_title("The course did not load");
    view! {
        <main>
            <div class="reading">
                <h1>"The course did not load"</h1>
                <p class="notice failure" role="alert">{reason}</p>
                <p>
                    "Your saved work is untouched. If trying again does not help, show this \
                     message to whoever published the course."
                </p>
                <p>
                    <button class="primary" on:click=|_| drop(location().reload())>
                        "Try again"
                    </button>
                </p>
            </div>
        </main>
    }
    .into_any()
}
