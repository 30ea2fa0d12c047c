//! What a run could have done better, as a list of cards.

pub mod sheet;
#[cfg(target_arch = "wasm32")]
pub mod view;
pub mod words;
