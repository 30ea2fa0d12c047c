//! The engine as WebAssembly, for the worker that also holds Python.
//!
//! `assets/kernel` has the JavaScript around it. [`allocator`] and [`relay`] know nothing of the
//! browser, so that they can be tested natively.

pub mod allocator;
#[cfg(target_arch = "wasm32")]
mod crash;
#[cfg(target_arch = "wasm32")]
mod engine;
#[cfg(target_arch = "wasm32")]
mod files;
#[cfg(target_arch = "wasm32")]
mod host;
pub mod relay;
#[cfg(target_arch = "wasm32")]
mod workers;
