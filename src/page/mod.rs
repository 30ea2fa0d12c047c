//! The shell around every page: it loads the course, starts the kernel and follows the route.

mod dead_end;
mod masthead;
pub mod preference;
mod router;
mod status;
mod theme;

use kindling_protocol::course::Course;
use leptos::prelude::*;
use wasm_bindgen::prelude::*;

use crate::course::download::download;
use crate::kernel::connection::Kernel;
use crate::kernel::worker::WorkerTransport;
use crate::store::{StorageNotice, Store};
use dead_end::CourseUnavailable;
use masthead::Masthead;
use router::{Router, follow_route};
use status::KernelNotice;

/// The course comes first, so that its text never waits behind the engine's far larger download.
#[wasm_bindgen(start)]
async fn start() {
    console_error_panic_hook::set_once();
    let course = download().await;
    if let Some(splash) = document().get_element_by_id("splash") {
        splash.remove();
    }
    mount_to_body(|| match course {
        // It lasts as long as the page does, so every view may borrow from it.
        Ok(course) => view! { <Workbench course=Box::leak(Box::new(course)) /> }.into_any(),
        Err(reason) => view! { <CourseUnavailable reason /> }.into_any(),
    });
}

#[component]
fn Workbench(course: &'static Course) -> impl IntoView {
    provide_context(course);
    provide_context(Store::open(&course.id));
    let kernel = Kernel::connect(WorkerTransport::start);
    provide_context(kernel);
    let route = follow_route();
    view! {
        <Masthead kernel route />
        <aside class="notices" aria-label="Notices">
            <KernelNotice kernel />
            <StorageNotice />
        </aside>
        <Router course route />
    }
}
