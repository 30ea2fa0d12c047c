//! Files from and to the learner's device.

use leptos::prelude::*;
use wasm_bindgen::prelude::*;
use web_sys::{Blob, File, HtmlInputElement};

use crate::kernel::connection::Kernel;

/// A button that opens the browser's file chooser.
#[component]
pub fn FilePicker(
    label: &'static str,
    #[prop(optional)] accept: Option<&'static str>,
    on_pick: impl Fn(Vec<File>) + 'static,
) -> impl IntoView {
    let picked = move |event| {
        let input: HtmlInputElement = event_target(&event);
        if let Some(files) = input.files() {
            on_pick(
                (0..files.length())
                    .filter_map(|index| files.get(index))
                    .collect(),
            );
        }
        // Otherwise picking the same file again would not count as a change.
        input.set_value("");
    };
    view! {
        <label class="button">
            {label}
            <input type="file" multiple accept=accept class="visually-hidden" on:change=picked />
        </label>
    }
    .into_any()
}

/// Puts `file` among the learner's, and says what became of it.
pub async fn add(kernel: Kernel, file: &File) -> Result<String, String> {
    let name = file.name();
    let replaces = kernel.has_file(&name);
    match kernel.add_file(&name, file).await {
        Ok(()) if replaces => Ok(format!("Replaced {name} in your files.")),
        Ok(()) => Ok(format!("Added {name} to your files.")),
        Err(reason) => Err(format!("{name} was not added. {reason}")),
    }
}

pub async fn bytes_of(blob: &Blob) -> Result<Vec<u8>, String> {
    let buffer = wasm_bindgen_futures::JsFuture::from(blob.array_buffer()).await;
    let buffer = buffer.map_err(|_| "The browser could not read it.")?;
    Ok(js_sys::Uint8Array::new(&buffer).to_vec())
}

#[wasm_bindgen(raw_module = "./device/download.js")]
extern "C" {
    /// Saves `contents` on the device.
    pub fn download(name: &str, contents: &Blob);
}
