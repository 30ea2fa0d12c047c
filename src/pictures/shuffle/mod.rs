//! The rows in each partition of a shuffle, and the tasks that read them.

pub mod chart;
pub mod figures;
#[cfg(target_arch = "wasm32")]
pub mod view;
