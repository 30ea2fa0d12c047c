//! The page: a cell and its files on one side, and the pictures of its last run on the other.

mod cell;
mod editor;
mod example;
mod output;
mod status;
mod storage;

use leptos::prelude::*;
use wasm_bindgen::prelude::*;

use crate::files::drop_zone::DropZone;
use crate::files::view::FileList;
use crate::kernel::connection::Kernel;
use crate::kernel::worker::WorkerTransport;
use crate::pictures::view::Pictures;
use cell::{Cell, CellView};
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
    let code = storage::load().unwrap_or_else(|| example::CODE.to_string());
    let untouched = code == example::CODE;
    let cell = Cell::new(kernel, code);
    let saved = storage::keep(cell.code);
    example::add_data(kernel);
    // The learner's own text waits to be asked: it may be the endless loop they reloaded to escape.
    if untouched {
        cell.run();
    }

    view! {
        <header class="masthead">
            <h1><img src="icon.svg" alt="" width="24" height="24" />"Kindling"</h1>
            <p class="tagline">"Learn Apache Spark by watching it work"</p>
            <KernelStatus kernel />
        </header>
        <main>
            <div class="desk">
                <KernelNotice kernel />
                <p class="notice" role="alert" hidden=saved>
                    "This browser will not save your code. Copy it before you leave."
                </p>
                <CellView cell starter=example::CODE />
                <FileList kernel on_insert=Callback::new(move |line: String| cell.append(&line)) />
            </div>
            <Pictures trace=cell.trace.into() stale=Signal::derive(move || cell.is_running()) />
            <DropZone kernel />
        </main>
    }
}
