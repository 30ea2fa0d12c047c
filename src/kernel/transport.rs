//! The one way from the workbench to a kernel, wherever that runs.

use kindling_protocol::kernel::{Command, Event};
use web_sys::Blob;

/// Carries commands and files to a kernel. It is made with a [`Listener`] for what comes back.
pub trait Transport {
    fn send(&self, command: &Command);

    /// Puts a file in the kernel's working directory, ahead of any later command.
    fn add_file(&self, path: &str, contents: &Blob);

    /// Ends the run in progress.
    fn stop(&self);
}

pub type Listener = Box<dyn Fn(Event)>;
