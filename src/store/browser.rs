//! What the store needs of the browser: local storage, and the scripts that keep files and the site.

use js_sys::{Array, Promise};
use wasm_bindgen::prelude::*;
use web_sys::Storage;

use super::record::Shelf;

/// Local storage. Where the browser forbids it, it is empty and refuses every write.
pub struct LocalShelf;

impl LocalShelf {
    pub fn keys(&self) -> Vec<String> {
        let Some(storage) = storage() else {
            return Vec::new();
        };
        let places = 0..storage.length().unwrap_or(0);
        places
            .filter_map(|place| storage.key(place).ok()?)
            .collect()
    }
}

impl Shelf for LocalShelf {
    fn get(&self, key: &str) -> Option<String> {
        storage()?.get_item(key).ok()?
    }

    fn set(&self, key: &str, text: &str) -> bool {
        storage().is_some_and(|storage| storage.set_item(key, text).is_ok())
    }
}

fn storage() -> Option<Storage> {
    web_sys::window()?.local_storage().ok()?
}

#[wasm_bindgen(raw_module = "./kernel/keeping.js")]
extern "C" {
    #[wasm_bindgen(js_name = keepFiles)]
    pub fn keep_files(site: &str, course: &str);

    /// `listener` gets the JSON of a `Condition`, now and whenever it changes.
    #[wasm_bindgen(js_name = watchCondition)]
    pub fn watch_condition(listener: &JsValue);

    #[wasm_bindgen(js_name = askToPersist)]
    pub fn ask_to_persist();

    /// Stops the warning that storage may be cleared, for some days.
    #[wasm_bindgen(js_name = acceptRisk)]
    pub fn accept_risk();

    /// Resolves to an array of `SavedFile`, the smallest first.
    #[wasm_bindgen(js_name = savedFiles)]
    pub fn saved_files() -> Promise;

    pub type SavedFile;

    #[wasm_bindgen(method, getter)]
    pub fn path(this: &SavedFile) -> String;

    #[wasm_bindgen(method, getter)]
    pub fn blob(this: &SavedFile) -> web_sys::Blob;

    /// Takes `[path, bytes]` pairs. A different file at one of the paths is kept under a new name.
    #[wasm_bindgen(js_name = importFiles)]
    pub fn import_files(files: &Array) -> Promise;
}

#[wasm_bindgen(raw_module = "./device/download.js")]
extern "C" {
    pub fn download(name: &str, bytes: &[u8]);
}
