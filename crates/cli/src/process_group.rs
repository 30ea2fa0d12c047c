//! A child process that is ended, with all that it started, when it is dropped.

use std::io::Read;
use std::process::{Child, Command, ExitStatus, Stdio};
use std::sync::Once;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, Receiver};
use std::thread;
use std::time::Duration;

use anyhow::{Context, Result, ensure};

use crate::run::cannot_start;

/// How much of the end of its standard error is kept.
const TAIL_BYTES: usize = 4096;

/// A process that left the group may hold standard error open for ever.
const TAIL_PATIENCE: Duration = Duration::from_secs(1);

static INTERRUPTED: AtomicBool = AtomicBool::new(false);

pub struct ProcessGroup {
    leader: Child,
    tail: Receiver<Vec<u8>>,
}

impl ProcessGroup {
    pub fn start(mut command: Command) -> Result<Self> {
        // Ctrl-C does not reach another group, so we must live long enough to end it.
        static HANDLER: Once = Once::new();
        HANDLER.call_once(|| {
            let _ = ctrlc::set_handler(|| INTERRUPTED.store(true, Ordering::Relaxed));
        });
        #[cfg(unix)]
        std::os::unix::process::CommandExt::process_group(&mut command, 0);
        command.stdin(Stdio::null()).stdout(Stdio::null());
        let spawned = command.stderr(Stdio::piped()).spawn();
        let mut leader = spawned.with_context(|| cannot_start(&command))?;
        let (sender, tail) = mpsc::channel();
        if let Some(pipe) = leader.stderr.take() {
            thread::spawn(move || sender.send(read_tail(pipe)));
        }
        Ok(Self { leader, tail })
    }

    /// Fails once the user has pressed Ctrl-C.
    pub fn ended(&mut self) -> Result<Option<ExitStatus>> {
        ensure!(!INTERRUPTED.load(Ordering::Relaxed), "interrupted");
        Ok(self.leader.try_wait()?)
    }

    /// Ends the group, and gives the last line of its standard error.
    pub fn last_words(&mut self) -> Option<String> {
        self.kill();
        let tail = self.tail.recv_timeout(TAIL_PATIENCE).ok()?;
        let text = String::from_utf8_lossy(&tail);
        text.trim().lines().last().map(str::to_string)
    }

    /// Errors are ignored: they mean that there is nothing left to end.
    fn kill(&mut self) {
        #[cfg(unix)]
        {
            use rustix::process::{Pid, Signal, kill_process_group};
            let _ = kill_process_group(Pid::from_child(&self.leader), Signal::KILL);
        }
        let _ = self.leader.kill();
        let _ = self.leader.wait();
    }
}

impl Drop for ProcessGroup {
    fn drop(&mut self) {
        self.kill();
    }
}

fn read_tail(mut pipe: impl Read) -> Vec<u8> {
    let (mut tail, mut chunk) = (Vec::new(), [0; TAIL_BYTES]);
    while let Ok(length @ 1..) = pipe.read(&mut chunk) {
        tail.extend(chunk.iter().take(length));
        tail.drain(..tail.len().saturating_sub(TAIL_BYTES));
    }
    tail
}
