//! The kernel's files: how they get there, and how a program reads them.

#[cfg(target_arch = "wasm32")]
pub mod drop_zone;
pub mod source;
#[cfg(target_arch = "wasm32")]
pub mod view;
