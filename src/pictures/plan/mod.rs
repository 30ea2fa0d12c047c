//! The physical plan as a graph, grouped by stage.

pub mod figures;
mod groups;
pub mod layout;
mod tree;
#[cfg(target_arch = "wasm32")]
pub mod view;
pub mod wrap;
