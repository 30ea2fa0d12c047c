//! The way from an error, or a piece of advice, to the lesson about it.

use kindling_protocol::course::{Course, Lesson};
use leptos::prelude::*;

use super::outline::explaining;
use crate::route::Route;

/// The lesson that explains one of `topics`, if the course has one and this page is not it.
pub fn lesson_elsewhere(topics: &[String]) -> Option<&'static Lesson> {
    let lesson = explaining(use_context::<&'static Course>()?, topics)?;
    let here = Route::parse(&location().hash().unwrap_or_default());
    let is_here = matches!(here, Route::Lesson { id, .. } if id == lesson.id);
    (!is_here).then_some(lesson)
}
