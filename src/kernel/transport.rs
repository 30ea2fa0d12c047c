//! The one way from the workbench to a kernel, wherever that runs.

use std::pin::Pin;

use kindling_protocol::kernel::{Command, Event};
use web_sys::Blob;

/// Carries commands and files to a kernel. It is made with a [`Listener`] for what comes back.
///
/// A path is absolute, or starts from the playground's working directory.
pub trait Transport {
    fn send(&self, command: &Command);

    /// Ends the run in progress.
    fn stop(&self);

    /// Puts a file in place, ahead of any later command.
    fn add_file(&self, path: &str, contents: &Blob) -> Pending<()>;

    fn read_file(&self, path: &str) -> Pending<Blob>;

    /// Removes a file, or a folder with all that is in it.
    fn remove_file(&self, path: &str) -> Pending<()>;

    /// Moves a file or a folder.
    fn move_file(&self, from: &str, to: &str) -> Pending<()>;
}

pub type Listener = Box<dyn Fn(Event)>;

/// An answer to come, or else a sentence on what went wrong.
pub type Pending<T> = Pin<Box<dyn Future<Output = Result<T, String>>>>;
