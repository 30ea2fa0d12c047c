//! The browser's Python workers. They all live in the one interpreter, on the worker's own thread.

use std::io;
use std::sync::atomic::{AtomicU32, Ordering};

use kindling_host::{Inputs, Worker};
use kindling_protocol::{Error, Exception, Result};
use wasm_bindgen::prelude::*;

use crate::files::js::Thrown;
use crate::relay::Relay;

pub struct PyodideWorker {
    id: u32,
    relay: Relay,
}

impl PyodideWorker {
    pub fn new(relay: Relay) -> Self {
        static NEXT: AtomicU32 = AtomicU32::new(0);
        let id = NEXT.fetch_add(1, Ordering::Relaxed);
        Self { id, relay }
    }
}

impl Worker for PyodideWorker {
    /// Python cannot wait for its input in any other way, so `inputs` runs on Python's thread.
    fn call(&mut self, message: &[u8], inputs: &mut Inputs) -> Result<Vec<u8>> {
        let answer = self.relay.call(|| {
            call_worker(self.id, message, &mut |input| inputs(input))
                .map_err(|thrown| io::Error::other(thrown.message().unwrap_or_default()))
        });
        let answer = answer.map_err(|error| {
            let message = format!("A Python worker exited unexpectedly: {error}");
            Error::plain(Exception::SparkException, message)
        });
        answer?.ok_or_else(Error::cancelled)
    }
}

#[wasm_bindgen(raw_module = "./workers.js")]
extern "C" {
    #[wasm_bindgen(catch, js_name = callWorker)]
    fn call_worker(
        id: u32,
        message: &[u8],
        inputs: &mut dyn FnMut(usize) -> Vec<u8>,
    ) -> Result<Option<Vec<u8>>, Thrown>;
}
