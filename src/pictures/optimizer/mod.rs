//! The optimizer's work, one rule at a time.

pub mod diff;
pub mod layout;
pub mod steps;
#[cfg(target_arch = "wasm32")]
pub mod view;
