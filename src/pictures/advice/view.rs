//! Draws the advice picture.

use std::sync::Arc;

use kindling_protocol::trace::Trace;
use leptos::prelude::*;

use crate::pictures::studio::Studio;

#[component]
pub fn AdvicePicture(trace: Arc<Trace>, studio: Studio) -> impl IntoView {
    let _ = (trace, studio);
}
