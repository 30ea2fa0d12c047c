//! Keeps a learner's code and progress as they go, and in step between tabs.
//!
//! They are small, so they live in local storage, which can be written in the same moment as a
//! keystroke and read before the first paint. Files live in IndexedDB: see `kernel/saved-files.js`.

#[cfg(target_arch = "wasm32")]
pub mod browser;
pub mod key;
pub mod merge;
#[cfg(target_arch = "wasm32")]
mod notice;
pub mod record;
#[cfg(target_arch = "wasm32")]
mod signals;

#[cfg(target_arch = "wasm32")]
pub use crate::backup::BackupPanel;
#[cfg(target_arch = "wasm32")]
pub use notice::{Condition, StorageNotice};
#[cfg(target_arch = "wasm32")]
pub use signals::Store;
