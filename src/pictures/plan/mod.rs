//! The physical plan as a graph, grouped by stage.

pub mod arrows;
pub mod cards;
pub mod explanation;
pub mod figures;
pub mod glossary;
mod groups;
pub mod layout;
pub mod lines;
mod stack;
pub mod tree;
#[cfg(target_arch = "wasm32")]
pub mod view;
pub mod wrap;
