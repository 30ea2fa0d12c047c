//! The shell around every page: it loads the course, starts the kernel and follows the route.

mod dead_end;
mod masthead;
pub mod preference;
mod router;
mod run_report;
mod status;
mod theme;

use kindling_protocol::course::Course;
use leptos::prelude::*;
use wasm_bindgen::prelude::*;

use crate::course::download::download;
use crate::kernel::connection::Kernel;
use crate::kernel::worker::WorkerTransport;
use crate::pictures::archive::Archive;
use crate::store::{StorageNotice, Store};
use dead_end::CourseUnavailable;
use masthead::Masthead;
use router::{Router, follow_route};
use run_report::RunReport;
use status::KernelNotice;

/// The course comes first, so that its text never waits behind the engine's far larger download.
#[wasm_bindgen(start)]
async fn start() {
    console_error_panic_hook::set_once();
    if let Some(report) = run_report::carried() {
        return mount_to_body(|| match report {
            Ok(report) => view! { <RunReport report /> }.into_any(),
            Err(error) => format!("This report is damaged: {error}.").into_any(),
        });
    }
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
    provide_context(Archive::default());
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
