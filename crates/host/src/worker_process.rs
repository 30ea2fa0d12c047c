//! The native worker: a Python process, spoken to over pipes.
//!
//! A message is its length, in eight bytes with the lowest first, and then its bytes. In place of
//! a length the worker may send `-1 - n`, to ask for input `n`. The other end is
//! `python/kindling/worker_process.py`.

use std::ffi::OsString;
use std::io::{self, Read, Write};
use std::process::{Child, ChildStdin, ChildStdout, Command, Stdio};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, Weak};
use std::time::{Duration, Instant};
use std::{env, thread};

use kindling_protocol::{Error, Exception, Result};

use crate::{Inputs, Worker, lock};

/// The working directory is taken off the path, so that no file there can pose as a module.
const PROGRAM: &str = "import sys; sys.path[:] = filter(None, sys.path); \
    from kindling.worker_process import serve; serve()";

/// How long a worker that is told to end may take to flush its files.
const GRACE: Duration = Duration::from_secs(1);

/// Starts workers, and can end those that are at work.
#[derive(Default)]
pub(crate) struct WorkerProcesses {
    started: Mutex<Vec<Weak<Process>>>,
    pub cancelled: Arc<AtomicBool>,
}

struct Process {
    child: Mutex<Child>,
    busy: AtomicBool,
}

struct WorkerProcess {
    // Closed first, at which the process exits.
    messages: ChildStdin,
    answers: ChildStdout,
    process: Arc<Process>,
    cancelled: Arc<AtomicBool>,
}

impl WorkerProcesses {
    pub fn start(&self) -> Result<Box<dyn Worker>> {
        let python = variable_or("KINDLING_PYTHON", "python3");
        let cannot_start = |cause: &dyn std::fmt::Display| {
            let python = python.display();
            let message = format!("A Python worker could not be started with `{python}`: {cause}");
            Error::plain(Exception::SparkException, message)
        };
        let mut child = Command::new(&python)
            .args(["-c", PROGRAM])
            // As in Spark, so that all workers hash a string alike.
            .env("PYTHONHASHSEED", variable_or("PYTHONHASHSEED", "0"))
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .spawn()
            .map_err(|error| cannot_start(&error))?;
        let pipes = child.stdin.take().zip(child.stdout.take());
        let (messages, answers) = pipes.ok_or_else(|| cannot_start(&"it has no pipes"))?;
        let process = Arc::new(Process {
            child: Mutex::new(child),
            busy: AtomicBool::new(false),
        });
        let mut started = lock(&self.started);
        started.retain(|process| process.strong_count() > 0);
        started.push(Arc::downgrade(&process));
        Ok(Box::new(WorkerProcess {
            messages,
            answers,
            process,
            cancelled: self.cancelled.clone(),
        }))
    }

    /// A function in an endless loop heeds nothing less.
    pub fn kill_busy(&self) {
        for process in lock(&self.started).iter().filter_map(Weak::upgrade) {
            if process.busy.load(Ordering::SeqCst) {
                lock(&process.child).kill().ok();
            }
        }
    }
}

impl Worker for WorkerProcess {
    fn call(&mut self, message: &[u8], inputs: &mut Inputs) -> Result<Vec<u8>> {
        // Marked first, so that a cancellation either is seen here or sees the mark.
        self.process.busy.store(true, Ordering::SeqCst);
        let is_cancelled = |worker: &Self| worker.cancelled.load(Ordering::SeqCst);
        let answer = (!is_cancelled(self)).then(|| self.exchange(message, inputs));
        self.process.busy.store(false, Ordering::SeqCst);
        match answer {
            _ if is_cancelled(self) => Err(Error::cancelled()),
            Some(Ok(answer)) => Ok(answer),
            _ => Err(self.process.crash()),
        }
    }
}

impl WorkerProcess {
    fn exchange(&mut self, message: &[u8], inputs: &mut Inputs) -> io::Result<Vec<u8>> {
        self.send(message)?;
        loop {
            let mut head = [0; 8];
            self.answers.read_exact(&mut head)?;
            let head = i64::from_le_bytes(head);
            let Ok(length) = u64::try_from(head) else {
                self.send(&inputs(!head as usize))?;
                continue;
            };
            let mut answer = Vec::new();
            let read = (&mut self.answers).take(length).read_to_end(&mut answer)?;
            return match read as u64 == length {
                true => Ok(answer),
                false => Err(io::ErrorKind::UnexpectedEof.into()),
            };
        }
    }

    fn send(&mut self, message: &[u8]) -> io::Result<()> {
        let length = message.len() as u64;
        self.messages.write_all(&length.to_le_bytes())?;
        self.messages.write_all(message)
    }
}

impl Process {
    fn crash(&self) -> Error {
        let message = format!(
            "A Python worker exited unexpectedly ({}). The function may have run out of memory, \
             or a library that it calls may have crashed.",
            self.end()
        );
        Error::plain(Exception::SparkException, message)
    }

    /// Waits for the process to exit, or in the end kills it. Says how it ended.
    fn end(&self) -> String {
        let (mut child, began) = (lock(&self.child), Instant::now());
        while matches!(child.try_wait(), Ok(None)) && began.elapsed() < GRACE {
            thread::sleep(Duration::from_millis(1));
        }
        child.kill().ok();
        (child.wait()).map_or_else(|error| error.to_string(), |status| status.to_string())
    }
}

impl Drop for Process {
    fn drop(&mut self) {
        self.end();
    }
}

fn variable_or(name: &str, default: &str) -> OsString {
    (env::var_os(name).filter(|value| !value.is_empty())).unwrap_or_else(|| default.into())
}
