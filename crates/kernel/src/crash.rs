//! Leaves word of why the module is about to trap, for `crash.js` to pass on.

use wasm_bindgen::prelude::*;

#[wasm_bindgen(raw_module = "./crash.js")]
extern "C" {
    #[wasm_bindgen(js_name = notePanic)]
    fn note_panic(message: &str);

    #[wasm_bindgen(js_name = noteOutOfMemory)]
    pub fn note_out_of_memory();

    /// Has the calling thread announce its death on the `BroadcastChannel` of this name.
    #[wasm_bindgen(js_name = reportCrashesTo)]
    pub fn report_crashes_to(channel: &str);
}

pub fn note_panics() {
    std::panic::set_hook(Box::new(|panic| note_panic(&panic.to_string())));
}
