//! The list of files, with a way to add one and a ready line to read each.

use leptos::prelude::*;
use web_sys::HtmlInputElement;

use super::source::Source;
use crate::kernel::connection::Kernel;
use crate::quantity;

#[component]
pub fn FileList(kernel: Kernel, on_insert: Callback<String>) -> impl IntoView {
    let sources = Memo::new(move |_| Source::list(&kernel.files.read()));
    let add_picked = move |event| {
        let input: HtmlInputElement = event_target(&event);
        if let Some(files) = input.files() {
            for file in (0..files.length()).filter_map(|index| files.get(index)) {
                leptos::task::spawn_local(async move {
                    drop(kernel.add_file(&file.name(), &file).await)
                });
            }
        }
        // Otherwise picking the same file again would not count as a change.
        input.set_value("");
    };
    let rows = move || {
        let row = |source| source_row(source, on_insert);
        sources.get().into_iter().map(row).collect_view()
    };
    view! {
        <section aria-labelledby="files-title">
            <div class="section-head">
                <h2 id="files-title">"Files"</h2>
                <label class="button">
                    "Add a file"
                    <input type="file" multiple class="visually-hidden" on:change=add_picked />
                </label>
            </div>
            <ul class="files" aria-live="polite">{rows}</ul>
            <p class="hint">
                "Drop a file anywhere on the page. It never leaves your device, \
                 and is here until you reload."
            </p>
        </section>
    }
    .into_any()
}

fn source_row(source: Source, on_insert: Callback<String>) -> impl IntoView {
    let line = source.read_line();
    let label = format!("Insert the line that reads {}", source.path);
    view! {
        <li>
            <span class="file-name">{source.path.clone()}</span>
            <span class="hint">{quantity::size(source.size)}</span>
            <code>{line.clone()}</code>
            <button class="quiet" aria-label=label on:click=move |_| on_insert.run(line.clone())>
                "Insert"
            </button>
        </li>
    }
}
