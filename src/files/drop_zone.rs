//! Makes the whole window a place to drop files.

use std::time::Duration;

use leptos::ev;
use leptos::prelude::*;
use leptos::task::spawn_local;
use web_sys::{DataTransfer, DragEvent, File};

use super::device;
use crate::kernel::connection::Kernel;
use crate::report::combined;

const REPORT_LIFETIME: Duration = Duration::from_secs(6);

#[component]
pub fn DropZone(kernel: Kernel) -> impl IntoView {
    // A drag enters each element before it leaves the last, so count them.
    let entered = RwSignal::new(0_u32);
    let report = RwSignal::new(None);
    let listeners = [
        window_event_listener(ev::dragenter, move |event| {
            if dragged_files(&event).is_some() {
                entered.update(|count| *count += 1);
            }
        }),
        window_event_listener(ev::dragleave, move |_| {
            entered.update(|count| *count = count.saturating_sub(1));
        }),
        window_event_listener(ev::dragover, |event| {
            if dragged_files(&event).is_some() {
                event.prevent_default();
            }
        }),
        window_event_listener(ev::drop, move |event| {
            entered.set(0);
            if let Some(transfer) = dragged_files(&event) {
                event.prevent_default();
                let files = dropped(&transfer);
                spawn_local(async move { flash(report, add_all(kernel, files).await) });
            }
        }),
    ];
    on_cleanup(|| listeners.into_iter().for_each(WindowListenerHandle::remove));
    view! {
        <div class="drop-zone" hidden=move || entered.get() == 0>
            <p>"Drop to add to your files"</p>
        </div>
        <div aria-live="polite">
            {move || report.get().map(|text| view! { <p class="toast">{text}</p> })}
        </div>
    }
}

/// Shows `text` for a while, unless a later report takes its place.
fn flash(report: RwSignal<Option<String>>, text: String) {
    report.try_set(Some(text.clone()));
    let expire = move || {
        if report.try_get_untracked() == Some(Some(text)) {
            report.set(None);
        }
    };
    set_timeout(expire, REPORT_LIFETIME);
}

/// What is being dragged, if it is files and not text.
fn dragged_files(event: &DragEvent) -> Option<DataTransfer> {
    let transfer = event.data_transfer()?;
    transfer
        .types()
        .includes(&"Files".into(), 0)
        .then_some(transfer)
}

/// The files, and for each folder, why it is not one. A drop can be read only while it happens.
fn dropped(transfer: &DataTransfer) -> Vec<Result<File, String>> {
    let items = transfer.items();
    let file = |index| {
        let item = items.get(index)?;
        let file = item.get_as_file().ok()??;
        Some(match item.webkit_get_as_entry() {
            Ok(Some(entry)) if entry.is_directory() => Err(format!(
                "{} is a folder: drop the files inside it.",
                file.name()
            )),
            _ => Ok(file),
        })
    };
    (0..items.length()).filter_map(file).collect()
}

async fn add_all(kernel: Kernel, files: Vec<Result<File, String>>) -> String {
    let mut reports = Vec::new();
    for file in files {
        reports.push(match file {
            Ok(file) => device::add(kernel, &file).await,
            Err(reason) => Err(reason),
        });
    }
    let (Ok(text) | Err(text)) = combined(reports);
    text
}
