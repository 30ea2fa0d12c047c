//! The code editor, which is CodeMirror as `assets/editor/editor.js` sets it up.

use wasm_bindgen::prelude::*;
use web_sys::HtmlElement;

#[wasm_bindgen(raw_module = "./editor.js")]
extern "C" {
    #[derive(Clone)]
    pub type Editor;

    /// `on_change` is called with the new text, and `on_run` with nothing.
    #[wasm_bindgen(constructor)]
    pub fn new(parent: &HtmlElement, text: &str, on_change: JsValue, on_run: JsValue) -> Editor;

    #[wasm_bindgen(method)]
    pub fn replace(this: &Editor, text: &str);

    #[wasm_bindgen(method)]
    pub fn append(this: &Editor, line: &str);

    #[wasm_bindgen(method, js_name = markError)]
    pub fn mark_error(this: &Editor, line: Option<u32>);
}
