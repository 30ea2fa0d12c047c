//! The browser as a [`Host`].

use std::sync::atomic::{AtomicI32, Ordering};

use kindling_host::{FileSystem, Host, Worker};
use kindling_protocol::Result;
use wasm_bindgen::prelude::*;

use crate::files::PyodideFiles;
use crate::workers::PyodideWorker;

pub struct BrowserHost {
    pub files: PyodideFiles,
    pub cores: usize,
    /// The most that the module's memory can grow to.
    pub memory_limit: u64,
    /// The page raises it and Python lowers it, as `stop.js` describes.
    pub stop_flag: AtomicI32,
}

// Each thread has its own `performance`, `Date` and `Math`, so these need no relay.
#[wasm_bindgen]
extern "C" {
    #[wasm_bindgen(js_namespace = performance, js_name = now)]
    fn millis_since_thread_began() -> f64;

    #[wasm_bindgen(thread_local_v2, js_namespace = performance, js_name = timeOrigin)]
    static THREAD_BEGAN_MILLIS: f64;

    #[wasm_bindgen(js_namespace = Date, js_name = now)]
    fn millis_since_1970() -> f64;

    #[wasm_bindgen(js_namespace = Math)]
    fn random() -> f64;
}

impl Host for BrowserHost {
    fn files(&self) -> &dyn FileSystem {
        &self.files
    }

    fn now_micros(&self) -> i64 {
        millis_since_1970() as i64 * 1000
    }

    fn elapsed_micros(&self) -> u64 {
        let millis = THREAD_BEGAN_MILLIS.with(|began| began + millis_since_thread_began());
        (millis * 1000.0) as u64
    }

    fn entropy(&self) -> u64 {
        let half = || (random() * f64::from(u32::MAX)) as u64;
        half() << 32 | half()
    }

    fn cores(&self) -> usize {
        self.cores
    }

    /// The rest is for batches in flight, stacks, and the gaps in a heap that never shrinks.
    fn memory_budget(&self) -> u64 {
        self.memory_limit / 2
    }

    fn is_cancelled(&self) -> bool {
        self.stop_flag.load(Ordering::Relaxed) != 0
    }

    fn start_worker(&self) -> Result<Box<dyn Worker>> {
        Ok(Box::new(PyodideWorker::new(self.files.0.clone())))
    }

    fn has_one_interpreter(&self) -> bool {
        true
    }
}
