//! The places for the learner's own code: a notebook, and the one cell of the first page.

#[cfg(target_arch = "wasm32")]
mod book;
#[cfg(target_arch = "wasm32")]
mod cell_view;
pub mod exchange;
#[cfg(target_arch = "wasm32")]
mod mirror;
#[cfg(target_arch = "wasm32")]
mod page;
#[cfg(target_arch = "wasm32")]
mod schema_browser;
#[cfg(target_arch = "wasm32")]
mod shared;
#[cfg(target_arch = "wasm32")]
mod starter;
#[cfg(target_arch = "wasm32")]
mod toolbar;
#[cfg(target_arch = "wasm32")]
mod transfer;
#[cfg(target_arch = "wasm32")]
mod try_it;

#[cfg(target_arch = "wasm32")]
pub use page::Playground;
#[cfg(target_arch = "wasm32")]
pub use try_it::TryIt;
