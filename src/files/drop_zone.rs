//! Makes the whole window a place to drop files.

use std::time::Duration;

use leptos::ev;
use leptos::prelude::*;
use web_sys::{DataTransfer, DragEvent};

use crate::kernel::connection::Kernel;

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
                flash(report, add_dropped(kernel, &transfer));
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
    report.set(Some(text.clone()));
    let expire = move || {
        if report.get_untracked() == Some(text) {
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

/// Hands the files to the kernel, and says what became of them.
fn add_dropped(kernel: Kernel, transfer: &DataTransfer) -> String {
    let items = transfer.items();
    let mut report = Vec::new();
    for item in (0..items.length()).filter_map(|index| items.get(index)) {
        let Ok(Some(file)) = item.get_as_file() else {
            continue;
        };
        let name = file.name();
        if matches!(item.webkit_get_as_entry(), Ok(Some(entry)) if entry.is_directory()) {
            report.push(format!("{name} is a folder: drop the files inside it."));
        } else {
            leptos::task::spawn_local(
                async move { drop(kernel.add_file(&file.name(), &file).await) },
            );
            report.push(format!("Added {name} to your files."));
        }
    }
    report.join(" ")
}
