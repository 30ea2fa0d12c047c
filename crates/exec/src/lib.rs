//! Runs a physical plan: stages of one task per partition, with a shuffle between stages.
//!
//! Within a task, batches are pulled through a chain of operators. The scheduler runs each stage's
//! tasks on the current `rayon` pool.

pub mod cache;
mod map_order;
mod memory;
mod operators;
mod pipeline;
mod python;
pub mod rdd;
mod recorder;
mod scheduler;
mod shuffle;
mod sort_keys;
pub mod values;

use kindling_host::lock;

pub use memory::{Memory, Reservation, Spare};
pub use python::{Work, Workers};
pub use recorder::Recording;
pub use scheduler::{Job, Past};

/// The threads that really run tasks.
pub fn threads() -> usize {
    rayon::current_num_threads()
}
