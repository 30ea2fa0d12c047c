//! Things that are only nice to have. They are dropped before any query goes short.

use std::collections::VecDeque;
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, Mutex, Weak};

use super::Memory;
use crate::lock;

/// Spares take at most one part in this many of the budget.
const PARTS: u64 = 4;

/// A value that the memory may take back at any time.
pub struct Spare<T>(Arc<Slot<T>>);

#[derive(Default)]
pub(super) struct Spares {
    /// Oldest first.
    slots: Mutex<VecDeque<Weak<dyn Discard>>>,
    bytes: AtomicU64,
}

struct Slot<T>(Mutex<Option<(Arc<T>, Share)>>);

struct Share {
    memory: Arc<Memory>,
    bytes: u64,
}

trait Discard: Send + Sync {
    fn discard(&self);
}

impl Memory {
    /// Keeps a value if there is room, at the cost of older spares. `bytes` is what it holds
    /// that no reservation counts.
    pub fn spare<T: Send + Sync + 'static>(self: &Arc<Self>, value: T, bytes: usize) -> Spare<T> {
        let (bytes, most) = (bytes as u64, self.budget / PARTS);
        let is_crowded = || self.spares.bytes.load(Ordering::Relaxed) + bytes > most;
        while bytes <= most && is_crowded() && self.spares.discard_oldest() {}
        if is_crowded() || self.used.load(Ordering::Relaxed) + bytes > self.budget {
            return Spare(Arc::new(Slot(Mutex::new(None))));
        }
        self.used.fetch_add(bytes, Ordering::Relaxed);
        self.spares.bytes.fetch_add(bytes, Ordering::Relaxed);
        let memory = self.clone();
        let slot = Arc::new(Slot(Mutex::new(Some((
            Arc::new(value),
            Share { memory, bytes },
        )))));
        let mut slots = lock(&self.spares.slots);
        if slots.len() == slots.capacity() {
            slots.retain(|slot| slot.strong_count() > 0);
        }
        slots.push_back(Arc::<Slot<T>>::downgrade(&slot));
        Spare(slot)
    }
}

impl<T> Spare<T> {
    pub fn get(&self) -> Option<Arc<T>> {
        lock(&self.0.0).as_ref().map(|(value, _)| value.clone())
    }
}

impl<T> Clone for Spare<T> {
    fn clone(&self) -> Self {
        Self(self.0.clone())
    }
}

impl Spares {
    /// `false` if there was none.
    pub fn discard_oldest(&self) -> bool {
        let Some(oldest) = lock(&self.slots).pop_front() else {
            return false;
        };
        oldest.upgrade().inspect(|slot| slot.discard());
        true
    }
}

impl<T: Send + Sync> Discard for Slot<T> {
    fn discard(&self) {
        // The value is dropped after the lock, as it may hold other spares.
        let _held = lock(&self.0).take();
    }
}

impl Drop for Share {
    fn drop(&mut self) {
        self.memory.used.fetch_sub(self.bytes, Ordering::Relaxed);
        (self.memory.spares.bytes).fetch_sub(self.bytes, Ordering::Relaxed);
    }
}
