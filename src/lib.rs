//! The workbench: the page where a learner writes PySpark and sees what it did.
//!
//! Whatever can be worked out without a browser (layouts, captions, stored formats) is plain Rust,
//! tested natively. The views that show it are built for wasm only.

#[cfg(target_arch = "wasm32")]
pub mod backup;
#[cfg(target_arch = "wasm32")]
pub mod cell;
pub mod course;
pub mod files;
#[cfg(target_arch = "wasm32")]
mod focus;
pub mod kernel;
pub mod lesson;
pub mod markdown;
#[cfg(target_arch = "wasm32")]
mod page;
pub mod pictures;
pub mod playground;

pub mod reference;
#[cfg(target_arch = "wasm32")]
mod report;
pub mod results;
pub mod route;
pub mod store;

pub use kindling_protocol::quantity;
