//! Turns a kernel's events into signals that views can follow.

use std::collections::BTreeMap;
use std::rc::Rc;
use std::sync::Arc;
use std::time::Duration;

use kindling_protocol::kernel::{Command, Event, Failure, FileInfo, Stream};
use kindling_protocol::trace::Trace;
use leptos::prelude::*;
use web_sys::Blob;

use super::transcript::Transcript;
use super::transport::{Listener, Transport};

/// Output is redrawn at most this often, however fast it comes.
const REDRAW_INTERVAL: Duration = Duration::from_millis(80);

/// A handle on the kernel, which any number of cells may share.
#[derive(Clone, Copy)]
pub struct Kernel {
    pub status: RwSignal<Status>,
    pub files: RwSignal<Vec<FileInfo>>,
    transport: StoredValue<Option<Rc<dyn Transport>>, LocalStorage>,
    unfinished: StoredValue<BTreeMap<u32, Run>>,
    last_id: StoredValue<u32>,
}

#[derive(Debug, Clone, PartialEq)]
pub enum Status {
    Loading { loaded: u64, total: u64 },
    Ready { threads: usize, isolated: bool },
    Restarting,
    Unavailable { reason: String },
}

/// One run of a cell.
#[derive(Clone)]
pub struct Run {
    /// Its file name in tracebacks. Each run has its own, since its functions outlive its text.
    pub name: Arc<str>,
    pub transcript: ArcRwSignal<Transcript>,
    /// `None` until it ends.
    pub outcome: ArcRwSignal<Option<Outcome>>,
    redraw_due: ArcStoredValue<bool>,
}

#[derive(Clone)]
pub enum Outcome {
    Finished {
        failure: Option<Failure>,
        trace: Arc<Trace>,
    },
    /// The kernel went away, and the learner's variables with it.
    Lost { reason: String },
    /// The kernel could not start.
    NeverRan,
}

impl Kernel {
    pub fn connect<T: Transport + 'static>(start: impl FnOnce(Listener) -> T) -> Self {
        let kernel = Self {
            status: RwSignal::new(Status::Loading {
                loaded: 0,
                total: 0,
            }),
            files: RwSignal::default(),
            transport: StoredValue::new_local(None),
            unfinished: StoredValue::default(),
            last_id: StoredValue::default(),
        };
        let transport = start(Box::new(move |event| kernel.receive(event)));
        kernel.transport.set_value(Some(Rc::new(transport)));
        kernel
    }

    pub fn run(self, code: String) -> Run {
        let id = self.last_id.get_value() + 1;
        self.last_id.set_value(id);
        let name = format!("<run {id}>");
        let run = Run {
            name: name.as_str().into(),
            transcript: ArcRwSignal::default(),
            outcome: ArcRwSignal::default(),
            redraw_due: ArcStoredValue::default(),
        };
        self.unfinished.write_value().insert(id, run.clone());
        self.with_transport(|transport| transport.send(&Command::Run { id, name, code }));
        run
    }

    pub fn stop(self) {
        self.with_transport(|transport| transport.stop());
    }

    pub fn add_file(self, path: &str, contents: &Blob) {
        self.with_transport(|transport| transport.add_file(path, contents));
    }

    fn with_transport(self, action: impl FnOnce(&dyn Transport)) {
        if let Some(transport) = self.transport.get_value() {
            action(transport.as_ref());
        }
    }

    fn receive(self, event: Event) {
        match event {
            Event::Loading { loaded, total } => self.status.set(Status::Loading { loaded, total }),
            Event::Ready { threads, isolated } => {
                self.status.set(Status::Ready { threads, isolated });
            }
            Event::Files(files) => self.files.set(files),
            Event::Output { run, stream, text } => {
                if let Some(run) = self.unfinished.read_value().get(&run) {
                    run.print(stream, &text);
                }
            }
            Event::Finished {
                run,
                failure,
                trace,
            } => {
                if let Some(run) = self.unfinished.write_value().remove(&run) {
                    let trace = Arc::new(trace);
                    run.end(Outcome::Finished { failure, trace });
                }
            }
            Event::Restarting { reason } => {
                // Runs go in order, so the oldest was in progress. The new kernel gets the rest.
                if let Some((_, run)) = self.unfinished.write_value().pop_first() {
                    run.end(Outcome::Lost { reason });
                }
                self.status.set(Status::Restarting);
            }
            Event::Unavailable { reason } => {
                while let Some((_, run)) = self.unfinished.write_value().pop_first() {
                    run.end(Outcome::NeverRan);
                }
                self.status.set(Status::Unavailable { reason });
            }
        }
    }
}

impl Run {
    fn print(&self, stream: Stream, text: &str) {
        self.transcript.write_untracked().push(stream, text);
        if !self.redraw_due.get_value() {
            self.redraw_due.set_value(true);
            let run = self.clone();
            set_timeout(move || run.redraw(), REDRAW_INTERVAL);
        }
    }

    fn redraw(&self) {
        self.redraw_due.set_value(false);
        self.transcript.notify();
    }

    fn end(&self, outcome: Outcome) {
        self.redraw();
        self.outcome.set(Some(outcome));
    }
}
