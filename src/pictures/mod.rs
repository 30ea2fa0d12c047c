//! Pictures of a run, one folder each. They read the trace and add nothing to it.

pub mod advice;
#[cfg(target_arch = "wasm32")]
pub mod archive;
pub mod canvas;
pub mod choice;
pub mod compare;
#[cfg(target_arch = "wasm32")]
pub mod figure;
pub mod jobs;
pub mod optimizer;
pub mod plan;
#[cfg(target_arch = "wasm32")]
mod plan_texts;
#[cfg(target_arch = "wasm32")]
pub mod replayer;
#[cfg(test)]
mod samples;
pub mod shuffle;
pub mod sketch;
#[cfg(target_arch = "wasm32")]
pub mod studio;
pub mod tab;
pub mod table;
pub mod unit;
#[cfg(target_arch = "wasm32")]
pub mod view;
