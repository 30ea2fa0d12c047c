//! Lets pool threads have work done on the worker's own thread.
//!
//! Python and its file system are JavaScript objects, which only the thread that made them can
//! touch. So that thread hands each request to the pool, and serves calls until the answer comes.

use std::io;
use std::mem;
use std::sync::mpsc::{self, Receiver, Sender};
use std::thread::{self, ThreadId};

type Call = Box<dyn FnOnce() + Send>;

/// The serving end. It stays on the thread that made it: the home thread.
pub struct Server {
    calls: Receiver<Call>,
    relay: Relay,
}

/// The calling end, for any thread.
#[derive(Clone)]
pub struct Relay {
    calls: Sender<Call>,
    home: ThreadId,
}

impl Default for Server {
    fn default() -> Self {
        let (sender, calls) = mpsc::channel();
        let relay = Relay {
            calls: sender,
            home: thread::current().id(),
        };
        Self { calls, relay }
    }
}

impl Server {
    pub fn relay(&self) -> Relay {
        self.relay.clone()
    }

    /// Runs `job` on the pool, and serves calls until it is done. A call may itself run a job.
    pub fn run<T: Send + 'static>(&self, job: impl FnOnce() -> T + Send + 'static) -> T {
        // Without a pool, rayon counts the home thread as its only one.
        if rayon::current_thread_index().is_some() {
            return job();
        }
        let (sender, result) = mpsc::channel();
        let calls = self.relay.calls.clone();
        rayon::spawn(move || {
            sender.send(job()).ok();
            // An empty call, to wake the loop below.
            calls.send(Box::new(|| ())).ok();
        });
        loop {
            if let Ok(result) = result.try_recv() {
                return result;
            }
            if let Ok(call) = self.calls.recv() {
                call();
            }
        }
    }
}

impl Relay {
    /// Runs `call` on the home thread and waits for it. It may borrow from the caller, so that a
    /// file is read straight into the buffer of the task that wants it.
    pub fn call<T: Send>(&self, call: impl FnOnce() -> io::Result<T> + Send) -> io::Result<T> {
        if thread::current().id() == self.home {
            return call();
        }
        let mut call = Some(call);
        let mut result = Err(io::Error::other("the kernel has shut down"));
        let mut borrowed = || {
            if let Some(call) = call.take() {
                result = call();
            }
        };
        let borrowed: Pointer<'_> = &raw mut borrowed;
        // SAFETY: only the lifetime changes. The pointer travels with `done`, and this function
        // does not return until `done` is dropped, which is after the pointer's last use.
        let borrowed =
            Borrowed(unsafe { mem::transmute::<Pointer<'_>, Pointer<'static>>(borrowed) });
        let (done, finished) = mpsc::channel::<()>();
        let errand = move || {
            borrowed.run();
            drop(done);
        };
        self.calls.send(Box::new(errand)).ok();
        finished.recv().ok();
        result
    }
}

type Pointer<'a> = *mut (dyn FnMut() + Send + 'a);

/// A closure on a waiting thread's stack. A pointer, as a reference would have to stay valid for
/// all of the errand that holds it, and the errand's last act is to let that thread go.
struct Borrowed(Pointer<'static>);

// SAFETY: the closure is `Send`, and its owner does not touch it while it waits.
unsafe impl Send for Borrowed {}

impl Borrowed {
    fn run(self) {
        // SAFETY: see `Relay::call`, which makes the only `Borrowed`.
        unsafe { (*self.0)() }
    }
}
