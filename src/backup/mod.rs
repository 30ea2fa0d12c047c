//! One file that carries all of a learner's work: to another browser, or to an instructor.

mod panel;
mod transfer;

pub use panel::{BackupPanel, ExportButton, Report};
