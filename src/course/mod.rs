//! The course as a whole: its order, the learner's progress through it, its map and its search.

#[cfg(target_arch = "wasm32")]
pub mod download;
#[cfg(target_arch = "wasm32")]
pub mod explanation;
#[cfg(target_arch = "wasm32")]
pub mod left_behind;
#[cfg(target_arch = "wasm32")]
pub mod map;
pub mod outline;
#[cfg(target_arch = "wasm32")]
pub mod progress;
pub mod search;
#[cfg(target_arch = "wasm32")]
mod search_box;
