//! Runs a physical plan: stages of one task per partition, with a shuffle between stages.
//!
//! Within a task, batches are pulled through a chain of operators. The scheduler runs each stage's
//! tasks on the current `rayon` pool.

mod memory;
mod operators;
mod pipeline;
mod recorder;
mod scheduler;
mod shuffle;
mod sort_keys;

pub use memory::Memory;
pub use recorder::Recording;
pub use scheduler::Job;
