//! Two plans side by side, with what differs marked.

pub mod align;
pub mod changes;
pub mod choice;
pub mod comparison;
pub mod layout;
mod listing;
pub mod totals;
#[cfg(target_arch = "wasm32")]
pub mod view;
pub mod words;
