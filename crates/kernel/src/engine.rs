//! What the worker's JavaScript sees of the engine.

use std::hint::black_box;
use std::sync::Arc;
use std::sync::atomic::AtomicI32;

use kindling_session::Session;
use wasm_bindgen::prelude::*;
// Linked for the `initThreadPool` that it exports to JavaScript.
use wasm_bindgen_rayon as _;

use crate::allocator::ThreadCaching;
use crate::crash;
use crate::files::PyodideFiles;
use crate::host::BrowserHost;
use crate::relay::Server;

#[global_allocator]
static ALLOCATOR: ThreadCaching = ThreadCaching {
    on_exhausted: crash::note_out_of_memory,
};

/// The share of the memory's limit that the heap starts with.
const FIRST_HEAP_DIVISOR: f64 = 16.0;

#[wasm_bindgen]
pub struct Engine {
    session: Arc<Session>,
    host: Arc<BrowserHost>,
    server: Server,
}

#[wasm_bindgen]
impl Engine {
    /// Call `initThreadPool` first, or the calling thread will run every task itself.
    #[wasm_bindgen(constructor)]
    pub fn new(memory_limit: f64, cores: usize) -> Self {
        crash::note_panics();
        grow_heap((memory_limit / FIRST_HEAP_DIVISOR) as usize);
        // This fails, as it should, if there is a pool.
        let alone = rayon::ThreadPoolBuilder::new().num_threads(1);
        alone.use_current_thread().build_global().ok();

        let server = Server::default();
        let host = Arc::new(BrowserHost {
            files: PyodideFiles(server.relay()),
            cores,
            memory_limit: memory_limit as u64,
            stop_flag: AtomicI32::new(0),
        });
        Self {
            session: Arc::new(Session::new(host.clone())),
            host,
            server,
        }
    }

    /// Answers a request, JSON for JSON.
    pub fn handle(&self, request: String) -> Result<String, JsError> {
        let session = self.session.clone();
        let reply = self
            .server
            .run(move || session.handle_json(request.as_bytes()));
        Ok(String::from_utf8(reply)?)
    }

    #[wasm_bindgen(js_name = stopFlagAddress)]
    pub fn stop_flag_address(&self) -> *mut i32 {
        self.host.stop_flag.as_ptr()
    }

    #[wasm_bindgen(js_name = reportPoolCrashesTo)]
    pub fn report_pool_crashes_to(&self, channel: &str) {
        rayon::broadcast(|_| crash::report_crashes_to(channel));
    }
}

/// Growing a shared memory interrupts every thread, and the allocator grows it by little at a time.
/// A block that is freed at once leaves it room, and pages cost nothing until they are touched.
fn grow_heap(bytes: usize) {
    let mut block = Vec::<u8>::new();
    block.try_reserve_exact(bytes).ok();
    black_box(block);
}
