//! `kindling engine`: answers Python's requests, one at a time, until Python hangs up.
//!
//! A second thread does the reading, so that a cancellation is heard while a request runs.

use std::panic::{self, AssertUnwindSafe};
use std::sync::mpsc::{self, Sender};
use std::sync::{Arc, Mutex};
use std::time::Duration;
use std::{io, process, thread};

use anyhow::{Context, Result};
use kindling_host::{NativeHost, lock};
use kindling_protocol::{Error, Reply};
use kindling_session::Session;

use crate::pipe::Message;
use crate::progress;
use crate::run::variable;

/// Plans and expressions are walked by recursion. Only the part that is used takes memory.
const STACK_BYTES: usize = 64 << 20;

/// How long a request has to tidy up once Python has gone.
const GRACE: Duration = Duration::from_secs(5);

pub fn serve() -> Result<()> {
    let pool = rayon::ThreadPoolBuilder::new()
        .num_threads(thread_count()?)
        .stack_size(STACK_BYTES)
        .build()
        .context("cannot start the engine's threads")?;
    let host = Arc::new(NativeHost::default());
    let session = Session::new(host.clone());
    let cancellation = Arc::new(Cancellation {
        host,
        latest: Mutex::new(0),
    });

    let (queue, requests) = mpsc::channel();
    let listener = cancellation.clone();
    thread::spawn(move || listen(queue, &listener));
    for Message { id, body } in requests {
        cancellation.begin(id);
        let handle = || reply_or_bug(|| pool.install(|| session.handle_json(&body)));
        let body = progress::shown_during(&cancellation.host, handle)?;
        if (Message { id, body }).write(&mut io::stdout()).is_err() {
            break;
        }
    }
    Ok(())
}

/// The size of the pool: `KINDLING_THREADS`, or else one thread for each core.
pub fn thread_count() -> Result<usize> {
    const MAX: usize = 1024;
    let Some(chosen) = variable("KINDLING_THREADS") else {
        return Ok(thread::available_parallelism().map_or(1, usize::from));
    };
    let chosen = chosen.to_string_lossy();
    let count = chosen.parse().ok().filter(|n| (1..=MAX).contains(n));
    count.with_context(|| {
        format!("KINDLING_THREADS must be a number from 1 to {MAX}, not `{chosen}`")
    })
}

fn listen(queue: Sender<Message>, cancellation: &Cancellation) {
    let mut pipe = io::stdin().lock();
    while let Ok(message) = Message::read(&mut pipe) {
        if message.body.is_empty() {
            cancellation.cancel(message.id);
        } else if queue.send(message).is_err() {
            return;
        }
    }
    cancellation.cancel(u64::MAX);
    drop(queue);
    thread::sleep(GRACE);
    process::exit(0);
}

/// Keeps the host's flag true to the running request, even if its cancellation arrived first.
struct Cancellation {
    host: Arc<NativeHost>,
    /// The id of the latest request that was cancelled. Python has given up all before it too.
    latest: Mutex<u64>,
}

impl Cancellation {
    fn cancel(&self, id: u64) {
        let mut latest = lock(&self.latest);
        *latest = id;
        self.host.set_cancelled(true);
    }

    fn begin(&self, id: u64) {
        let latest = lock(&self.latest);
        self.host.set_cancelled(id <= *latest);
    }
}

/// Python is waiting, so a panic must be answered too.
fn reply_or_bug(handle: impl FnOnce() -> Vec<u8>) -> serde_json::Result<Vec<u8>> {
    panic::catch_unwind(AssertUnwindSafe(handle)).or_else(|payload| {
        let formatted = payload.downcast_ref::<String>().map(String::as_str);
        let message = formatted.or_else(|| payload.downcast_ref::<&str>().copied());
        let error = Error::bug(message.unwrap_or("the engine panicked"));
        serde_json::to_vec(&Reply::from(error))
    })
}

#[cfg(test)]
mod tests {
    use kindling_host::Host;
    use kindling_protocol::{Answer, ErrorKind};

    use super::*;

    #[test]
    fn a_panic_in_a_task_is_answered_as_a_bug() {
        let reply = reply_or_bug(|| rayon::join(Vec::new, || panic!("task {} broke", 7)).0);
        let reply: Reply = serde_json::from_slice(&reply.unwrap()).unwrap();
        let Answer::Error(error) = reply.answer else {
            panic!("not an error: {reply:?}");
        };
        assert_eq!(error.kind, ErrorKind::Bug);
        assert!(error.message.ends_with("task 7 broke"), "{error}");
    }

    #[test]
    fn a_cancellation_reaches_its_own_request_and_no_later_one() {
        let cancellation = Cancellation {
            host: Arc::default(),
            latest: Mutex::new(0),
        };
        cancellation.cancel(1);
        cancellation.begin(1);
        assert!(cancellation.host.is_cancelled());
        cancellation.begin(2);
        assert!(!cancellation.host.is_cancelled());
    }
}
