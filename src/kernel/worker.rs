//! The transport to a kernel in a web worker of this page, by way of `kernel/client.js`.

use js_sys::{Error, Object, Promise, Reflect};
use kindling_protocol::kernel::{Command, Event};
use wasm_bindgen::prelude::*;
use wasm_bindgen_futures::JsFuture;
use web_sys::Blob;

use super::transport::{Listener, Pending, Transport};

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

    fn stop(&self) {
        self.0.stop();
    }

    fn add_file(&self, path: &str, contents: &Blob) -> Pending<()> {
        settled(self.0.add_file(path, contents), drop)
    }

    fn read_file(&self, path: &str) -> Pending<Blob> {
        settled(self.0.read_file(path), JsValue::unchecked_into)
    }

    fn remove_file(&self, path: &str) -> Pending<()> {
        settled(self.0.remove_file(path), drop)
    }

    fn move_file(&self, from: &str, to: &str) -> Pending<()> {
        settled(self.0.move_file(from, to), drop)
    }
}

fn settled<T: 'static>(promise: JsValue, convert: fn(JsValue) -> T) -> Pending<T> {
    let answer = JsFuture::from(Promise::resolve(&promise));
    let message = |error: JsValue| error.unchecked_into::<Error>().message().into();
    Box::pin(async move { answer.await.map(convert).map_err(message) })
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
    fn add_file(this: &Client, path: &str, contents: &Blob) -> JsValue;

    #[wasm_bindgen(method, js_class = "Kernel", js_name = readFile)]
    fn read_file(this: &Client, path: &str) -> JsValue;

    #[wasm_bindgen(method, js_class = "Kernel", js_name = removeFile)]
    fn remove_file(this: &Client, path: &str) -> JsValue;

    #[wasm_bindgen(method, js_class = "Kernel", js_name = moveFile)]
    fn move_file(this: &Client, from: &str, to: &str) -> JsValue;

    #[wasm_bindgen(method, js_class = "Kernel")]
    fn stop(this: &Client);
}
