//! The traits through which the engine reaches all that is outside it.
//!
//! No other engine crate touches `std::fs`, `std::time` or JavaScript: it asks a [`Host`].
//! [`MemoryHost`] serves tests, `NativeHost` the command line, and the `kernel` crate has the
//! browser's.

mod files;
mod memory;
#[cfg(not(target_arch = "wasm32"))]
mod native;
#[cfg(not(target_arch = "wasm32"))]
mod worker_process;
mod workers;

pub use files::{CreateMode, Entry, FileSystem, Metadata};
pub use memory::MemoryHost;
#[cfg(not(target_arch = "wasm32"))]
pub use native::NativeHost;
pub use workers::{Inputs, Worker};

use std::sync::{Mutex, MutexGuard, PoisonError};

use kindling_protocol::{Error, Result};

/// The world outside the engine. Any thread may call any method.
pub trait Host: Send + Sync {
    fn files(&self) -> &dyn FileSystem;

    /// Microseconds since 1970, UTC.
    fn now_micros(&self) -> i64;

    /// Microseconds since some fixed moment, the same for every thread. For measuring.
    fn elapsed_micros(&self) -> u64;

    /// A number that differs from call to call and run to run, for seeds and unique names.
    fn entropy(&self) -> u64;

    /// The `N` that `local[*]` stands for.
    fn cores(&self) -> usize;

    /// The bytes that a query's operators and shuffles may hold at once.
    fn memory_budget(&self) -> u64;

    /// Whether the user has asked to stop the current request. Polled once a batch.
    fn is_cancelled(&self) -> bool;

    fn start_worker(&self) -> Result<Box<dyn Worker>> {
        Err(Error::unsupported("Python functions on this host"))
    }

    /// Whether all workers share one interpreter, so that their tasks must take turns.
    fn has_one_interpreter(&self) -> bool {
        false
    }

    /// Told from any thread as a stage's tasks end, and with 0 done as it begins.
    fn report_progress(&self, _done: usize, _tasks: usize) {}

    fn check_cancelled(&self) -> Result<()> {
        if self.is_cancelled() {
            Err(Error::cancelled())
        } else {
            Ok(())
        }
    }
}

/// No lock in the engine guards anything that a panic could leave half changed.
pub fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
