//! The workbench's side of a kernel: how it is reached, and what is known of it and its runs.

#[cfg(target_arch = "wasm32")]
pub mod connection;
#[cfg(target_arch = "wasm32")]
mod file_system;
#[cfg(target_arch = "wasm32")]
mod run;
pub mod transcript;
#[cfg(target_arch = "wasm32")]
pub mod transport;
#[cfg(target_arch = "wasm32")]
pub mod worker;
