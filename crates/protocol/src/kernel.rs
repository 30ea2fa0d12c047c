//! The messages between the workbench and a kernel: a Python interpreter with an engine beside it.
//!
//! File contents and Stop travel beside these messages, as each transport finds best.

use serde::{Deserialize, Serialize};

use crate::trace::Trace;
use crate::{ErrorKind, SourceLine};

/// Commands are carried out in order. Those sent before [`Event::Ready`] wait for it.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Command {
    /// Runs Python in the namespace that all cells share. `name` is its file name in tracebacks.
    Run { id: u32, name: String, code: String },
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Event {
    /// Bytes of the kernel downloaded so far.
    Loading { loaded: u64, total: u64 },
    /// Without `isolated`, the page has no shared memory, so there is one thread.
    Ready { threads: usize, isolated: bool },
    Output {
        run: u32,
        stream: Stream,
        text: String,
    },
    Finished {
        run: u32,
        failure: Option<Failure>,
        trace: Trace,
    },
    /// The files of the working directory, sent whenever they may have changed.
    Files(Vec<FileInfo>),
    /// The kernel is gone, with its variables and any run in progress. A new one is starting.
    Restarting { reason: String },
    /// The kernel cannot start.
    Unavailable { reason: String },
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Stream {
    Stdout,
    Stderr,
}

/// An exception that ended a run.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Failure {
    pub kind: ErrorKind,
    /// The Python class: `AnalysisException`, `NameError`.
    pub exception: String,
    pub condition: Option<String>,
    pub message: String,
    /// The learner's line to mark.
    pub line: Option<SourceLine>,
    /// The whole report, as a terminal would show it: the learner's frames and none of ours.
    pub report: String,
}

#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct FileInfo {
    /// Relative to the working directory.
    pub path: String,
    pub size: u64,
}
