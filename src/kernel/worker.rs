//! The transport to a kernel in a web worker of this page, by way of `kernel/client.js`.

use js_sys::{Object, Reflect};
use kindling_protocol::kernel::{Command, Event};
use wasm_bindgen::prelude::*;
use web_sys::Blob;

use super::transport::{Listener, Transport};

pub struct WorkerTransport(Client);

impl WorkerTransport {
    pub fn start(listener: Listener) -> Self {
        let on_event = Closure::<dyn Fn(String)>::new(move |json: String| {
            listener(serde_json::from_str(&json).unwrap_or_else(unreadable));
        });
        let options = Object::new();
        // Setting a property of a new, plain object cannot fail.
        let _ = Reflect::set(&options, &"onEvent".into(), &on_event.into_js_value());
        Self(Client::new(&options))
    }
}

impl Transport for WorkerTransport {
    fn send(&self, command: &Command) {
        self.0.send(&serde_json::json!(command).to_string());
    }

    fn add_file(&self, path: &str, contents: &Blob) {
        self.0.add_file(path, contents);
    }

    fn stop(&self) {
        self.0.stop();
    }
}

fn unreadable(error: serde_json::Error) -> Event {
    Event::Unavailable {
        reason: format!("The kernel sent a message that this page cannot read: {error}."),
    }
}

#[wasm_bindgen(raw_module = "./kernel/client.js")]
extern "C" {
    #[wasm_bindgen(js_name = Kernel)]
    type Client;

    #[wasm_bindgen(constructor, js_class = "Kernel")]
    fn new(options: &Object) -> Client;

    #[wasm_bindgen(method, js_class = "Kernel")]
    fn send(this: &Client, command: &str);

    #[wasm_bindgen(method, js_class = "Kernel", js_name = addFile)]
    fn add_file(this: &Client, path: &str, contents: &Blob);

    #[wasm_bindgen(method, js_class = "Kernel")]
    fn stop(this: &Client);
}
