//! Draws the optimizer picture.

use std::sync::Arc;

use kindling_protocol::trace::Query;
use leptos::prelude::*;

use crate::pictures::studio::Studio;

#[component]
pub fn OptimizerPicture(query: Arc<Query>, studio: Studio) -> impl IntoView {
    let _ = (query, studio);
}
