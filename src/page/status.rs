//! The state of the kernel: how much has loaded, how many threads it has, or why it has none.

use leptos::prelude::*;

use crate::kernel::connection::{Kernel, Status};
use crate::quantity::{count, size};

#[component]
pub fn KernelStatus(kernel: Kernel) -> impl IntoView {
    // A memo, so that a screen reader hears of each state once, and not of every byte.
    let words = Memo::new(move |_| match kernel.status.get() {
        Status::Loading { loaded, total } if total > 0 && loaded >= total => {
            "Starting Python".to_string()
        }
        Status::Loading { .. } => "Loading the engine".to_string(),
        Status::Ready { threads, .. } => format!("Ready on {}", count(threads as u64, "thread")),
        Status::Restarting => "Restarting".to_string(),
        Status::Unavailable { .. } => "The engine could not start".to_string(),
    });
    let progress = move || match kernel.status.get() {
        Status::Loading { loaded, total } if total > 0 => Some(view! {
            <span class="bytes">{format!("{} of {}", size(loaded), size(total))}</span>
            <progress aria-label="Engine downloaded" max=total value=loaded />
        }),
        _ => None,
    };
    let is_ready = move || matches!(*kernel.status.read(), Status::Ready { .. });
    view! {
        <div class="kernel-status" class:ready=is_ready>
            <span class="words" role="status">{words}</span>
            {progress}
        </div>
    }
    .into_any()
}

/// Says why the kernel is less than it should be, if it is.
#[component]
pub fn KernelNotice(kernel: Kernel) -> impl IntoView {
    let notice = move || match kernel.status.get() {
        Status::Ready {
            isolated: false, ..
        } => view! {
            <p class="notice" role="note">
                <strong>"Running on one thread. "</strong>
                "This browser could not isolate the page, which threads require. Results are the \
                 same, but large files take longer, and Stop has to restart Python."
            </p>
        }
        .into_any(),
        Status::Unavailable { reason } => view! {
            <div class="notice failure" role="alert">
                <strong>"The engine could not start"</strong>
                <p class="message">{reason}</p>
                <p><button on:click=|_| drop(location().reload())>"Try again"</button></p>
            </div>
        }
        .into_any(),
        _ => ().into_any(),
    };
    let restart = move || {
        let reason = kernel.quiet_restart.get()?;
        Some(view! {
            <p class="notice" role="alert">
                <strong>"Python was restarted. "</strong>
                {reason}
                " Its variables are gone. Your code and files are still here."
            </p>
        })
    };
    (notice, restart).into_any()
}
