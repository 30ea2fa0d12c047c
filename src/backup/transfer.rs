//! Gathers the work into an export, and merges an export into the work.
//!
//! Each gives a sentence for the learner, whether it went well or not.

use js_sys::{Array, Uint8Array};
use kindling_protocol::work::{Export, FileBytes};
use leptos::prelude::*;
use wasm_bindgen::prelude::*;
use wasm_bindgen_futures::JsFuture;
use web_sys::Blob;

use crate::files::device::bytes_of;
use crate::store::Store;
use crate::store::browser::{self, SavedFile};

/// An export is made in the page's memory, which must hold several copies of it.
const MAX_FILES_MEBIBYTES: f64 = 256.0;
const MEBIBYTE: f64 = 1024.0 * 1024.0;

pub async fn export(store: Store) -> Result<String, String> {
    let mut export = store.export();
    let files = JsFuture::from(browser::saved_files()).await;
    let mut room = MAX_FILES_MEBIBYTES * MEBIBYTE;
    let mut left_out = Vec::new();
    for file in Array::from(&files.map_err(describe)?) {
        let file: SavedFile = file.unchecked_into();
        room -= file.blob().size();
        if room >= 0.0
            && let Ok(bytes) = bytes_of(&file.blob()).await
        {
            export.files.insert(file.path(), FileBytes(bytes));
        } else {
            left_out.push(file.path());
        }
    }
    let name = file_name(&export);
    browser::download(&name, &export.write());
    if left_out.is_empty() {
        return Ok(format!("Your work is in {name}."));
    }
    Err(format!(
        "Your work is in {name}, except for files that cannot be read or do not fit in \
         {MAX_FILES_MEBIBYTES} MiB: {}. Download those from the playground.",
        left_out.join(", ")
    ))
}

pub async fn import(store: Store, file: &Blob) -> Result<String, String> {
    let export = accept(store, file).await;
    let export = export.map_err(|reason| format!("{reason} Nothing was changed."))?;
    let files = export.files.iter().map(|(path, FileBytes(bytes))| {
        Array::of2(&path.into(), &Uint8Array::from(bytes.as_slice()))
    });
    let stored = JsFuture::from(browser::import_files(&files.collect())).await;
    stored.map_err(describe)?;
    let (theirs, ours) = (export.student.clone(), store.student().get_untracked());
    store.import(export);
    let done = "Imported. Where your code or files differed, both versions are kept.";
    Ok(if ours.is_empty() || theirs.is_empty() || ours == theirs {
        done.to_string()
    } else {
        format!("{done} The file's student id is “{theirs}”; yours is still “{ours}”.")
    })
}

async fn accept(store: Store, file: &Blob) -> Result<Export, String> {
    // Base64 makes files a third larger, and the code needs room too.
    if file.size() > 1.5 * MAX_FILES_MEBIBYTES * MEBIBYTE {
        return Err("This file is too large to be a Kindling export.".into());
    }
    let export = Export::read(&bytes_of(file).await?)?;
    let course = store.course_id();
    if export.course != course {
        return Err(format!(
            "This export is for another course: “{}”, not “{course}”.",
            export.course
        ));
    }
    Ok(export)
}

fn file_name(export: &Export) -> String {
    let name = format!("{} {}", export.course, export.student);
    let words = name.split(|letter: char| !letter.is_alphanumeric());
    let words: Vec<_> = words.filter(|word| !word.is_empty()).collect();
    format!("{}.kindling", words.join("-"))
}

fn describe(error: JsValue) -> String {
    error.unchecked_into::<js_sys::Error>().message().into()
}
