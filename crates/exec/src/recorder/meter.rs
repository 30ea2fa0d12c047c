//! What one task measures of itself. Its operators find the meter through their thread.

use std::cell::RefCell;
use std::sync::Arc;
use std::sync::atomic::AtomicU64;
use std::sync::atomic::Ordering::Relaxed;

use kindling_functions::{Batch, Batches};
use kindling_host::Host;

use crate::pipeline::rows_in;

thread_local! {
    static CURRENT: RefCell<Option<Arc<Meter>>> = const { RefCell::new(None) };
}

pub(crate) struct Meter {
    host: Arc<dyn Host>,
    /// The time that operators have taken as their own.
    claimed_micros: AtomicU64,
    /// How many streams of batches were opened. A stream that opens no other is a source.
    streams: AtomicU64,
    rows_read: AtomicU64,
}

impl Meter {
    pub fn new(host: Arc<dyn Host>) -> Arc<Self> {
        Arc::new(Self {
            host,
            claimed_micros: AtomicU64::new(0),
            streams: AtomicU64::new(0),
            rows_read: AtomicU64::new(0),
        })
    }

    /// `None` unless a traced task is running.
    pub fn current() -> Option<Arc<Self>> {
        CURRENT.with_borrow(Clone::clone)
    }

    /// Does part of a task's work. In the browser, some is done on another thread.
    pub fn within<T>(meter: Option<&Arc<Self>>, work: impl FnOnce() -> T) -> T {
        let outer = CURRENT.replace(meter.cloned());
        let result = work();
        CURRENT.set(outer);
        result
    }

    /// Counts the rows of a shuffle, or of another stage, as read by the running task.
    pub fn reading(batches: Batches, is_pickled: bool) -> Batches {
        let Some(meter) = Self::current() else {
            return batches;
        };
        meter.add_stream();
        Box::new(batches.inspect(move |batch| {
            meter.add_read(
                batch
                    .as_ref()
                    .map_or(0, |batch: &Batch| rows_in(batch, is_pickled)),
            );
        }))
    }

    /// Gives the time of `work`, less that of the timed work within it.
    pub fn timed<T>(&self, work: impl FnOnce() -> T) -> (T, u64) {
        let (claimed, start) = (self.claimed_micros(), self.host.elapsed_micros());
        let result = work();
        let elapsed = self.host.elapsed_micros().saturating_sub(start);
        let own = elapsed.saturating_sub(self.claimed_micros() - claimed);
        self.claimed_micros.fetch_add(own, Relaxed);
        (result, own)
    }

    pub fn claimed_micros(&self) -> u64 {
        self.claimed_micros.load(Relaxed)
    }

    pub fn streams(&self) -> u64 {
        self.streams.load(Relaxed)
    }

    pub fn add_stream(&self) {
        self.streams.fetch_add(1, Relaxed);
    }

    pub fn rows_read(&self) -> u64 {
        self.rows_read.load(Relaxed)
    }

    pub fn add_read(&self, rows: u64) {
        self.rows_read.fetch_add(rows, Relaxed);
    }
}
