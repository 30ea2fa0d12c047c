//! The page: a cell and its files on one side, and the pictures of its last run on the other.

mod status;

use leptos::prelude::*;
use wasm_bindgen::prelude::*;

use crate::kernel::connection::Kernel;
use crate::kernel::worker::WorkerTransport;
use crate::playground::TryIt;
use status::{KernelNotice, KernelStatus};

#[wasm_bindgen(start)]
fn start() {
    console_error_panic_hook::set_once();
    if let Some(splash) = document().get_element_by_id("splash") {
        splash.remove();
    }
    mount_to_body(Workbench);
}

#[component]
fn Workbench() -> impl IntoView {
    let kernel = Kernel::connect(WorkerTransport::start);
    provide_context(kernel);
    view! {
        <header class="masthead">
            <h1><img src="icon.svg" alt="" width="24" height="24" />"Kindling"</h1>
            <p class="tagline">"Learn Apache Spark by watching it work"</p>
            <KernelStatus kernel />
        </header>
        <KernelNotice kernel />
        <main><TryIt /></main>
    }
}
