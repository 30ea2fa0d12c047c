//! The optimizer picture.

#[cfg(target_arch = "wasm32")]
pub mod view;
