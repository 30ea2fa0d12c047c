//! Fetches the course that the site was built with.

use kindling_protocol::course::Course;
use leptos::prelude::window;
use wasm_bindgen::prelude::*;
use wasm_bindgen_futures::JsFuture;
use web_sys::Response;

const PATH: &str = "course/course.json";

/// The error is a sentence for the learner.
pub async fn download() -> Result<Course, String> {
    let broken = |_| format!("{PATH} could not be downloaded. You may be offline.");
    let response = JsFuture::from(window().fetch_with_str(PATH)).await;
    let response: Response = response.map_err(broken)?.unchecked_into();
    if !response.ok() {
        let status = response.status();
        return Err(format!("The server answered {status} for {PATH}."));
    }
    let text = JsFuture::from(response.text().map_err(broken)?).await;
    serde_json::from_str(&text.map_err(broken)?.as_string().unwrap_or_default())
        .map_err(|error| format!("{PATH} is not a course that this page can read: {error}."))
}
