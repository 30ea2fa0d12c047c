//! Takes a notebook in from a file, and gives it out as a file or a link.
//!
//! Each gives a sentence for the learner, whether it went well or not.

use js_sys::Array;
use kindling_protocol::kernel::{PortableCell, Product, Scope, Task};
use kindling_protocol::work::CellKind;
use leptos::prelude::*;
use wasm_bindgen_futures::JsFuture;
use web_sys::{Blob, File};

use super::book::{Book, code_of, focus_in};
use super::exchange::{self, LooseCell, link};
use crate::files::device::{bytes_of, download};
use crate::quantity::{count, size};
use crate::route::Route;

/// A Jupyter file is mostly its outputs, so it may be far larger than its cells.
const MAX_FILE_BYTES: u64 = 64 << 20;

pub async fn import(book: Book, file: &File) -> Result<String, String> {
    let name = file.name();
    let refused = |reason| format!("{name} was not imported. {reason}");
    if file.size() as u64 > MAX_FILE_BYTES {
        return Err(refused(format!(
            "It is larger than {}.",
            size(MAX_FILE_BYTES)
        )));
    }
    let bytes = bytes_of(file).await.map_err(refused)?;
    let cells = exchange::read_file(&name, &bytes).map_err(refused)?;
    let added = count(cells.len() as u64, "cell");
    focus_in(book.adopt(cells), "select");
    Ok(format!(
        "Added {added} from {name} at the end of your notebook. Nothing was run."
    ))
}

pub async fn export(
    book: Book,
    name: &str,
    write: fn(&[PortableCell]) -> String,
) -> Result<String, String> {
    let code = |cell: LooseCell| match cell.kind {
        CellKind::Markdown => code_of(cell.kind, format!("%md\n{}", cell.text)),
        _ => code_of(cell.kind, cell.text),
    };
    let cells = loose_cells(book).into_iter().map(code).collect();
    book.say(Ok(format!("Making {name}, as soon as the engine is free…")));
    let run = book
        .kernel
        .ask(Scope::Playground, Task::MakePortable { cells });
    let refused = |reason: &str| format!("{name} could not be made. {reason}");
    let product = run
        .ended()
        .await
        .product()
        .map_err(|reason| refused(&reason))?;
    let Some(Product::Cells(cells)) = product else {
        return Err(refused("The engine gave no cells."));
    };
    let file = Blob::new_with_str_sequence(&Array::of1(&write(&cells).into()));
    download(
        name,
        &file.map_err(|_| refused("The browser has no room for it."))?,
    );
    Ok(format!(
        "Exported {name}, which runs on real Spark. Its data files are not in it."
    ))
}

/// The whole address of a link that carries the notebook.
pub fn share(book: Book) -> Result<String, String> {
    let shared = link::write(loose_cells(book));
    let shared = shared.map_err(|reason| format!("This notebook cannot be shared. {reason}"))?;
    let here = location().href().unwrap_or_default();
    let page = here.split('#').next().unwrap_or_default();
    Ok(format!("{page}{}/{shared}", Route::PLAYGROUND))
}

/// A browser may refuse, and has no clipboard for a page that is not secure.
pub async fn copy(text: &str) -> bool {
    let write = || window().navigator().clipboard().write_text(text);
    window().is_secure_context() && JsFuture::from(write()).await.is_ok()
}

fn loose_cells(book: Book) -> Vec<LooseCell> {
    let cells = book.cells.get_untracked().into_iter();
    let written = cells.filter(|cell| !cell.text.trim().is_empty());
    written
        .map(|cell| LooseCell {
            kind: cell.kind,
            text: cell.text,
        })
        .collect()
}
