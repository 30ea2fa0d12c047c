//! The places for the learner's own code: a notebook, and the one cell of the first page.

#[cfg(target_arch = "wasm32")]
mod try_it;

#[cfg(target_arch = "wasm32")]
pub use try_it::{TryIt, TryIt as Playground};
