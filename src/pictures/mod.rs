//! Pictures of a run, one folder each. They read the trace and add nothing to it.

pub mod canvas;
pub mod choice;
#[cfg(target_arch = "wasm32")]
pub mod figure;
pub mod plan;
#[cfg(target_arch = "wasm32")]
mod plan_texts;
#[cfg(test)]
mod samples;
pub mod shuffle;
pub mod table;
pub mod unit;
#[cfg(target_arch = "wasm32")]
pub mod view;
