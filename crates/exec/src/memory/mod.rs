//! Counting memory. A failed allocation ends the process, so operators ask before they grow.

mod spare;

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use arrow_array::cast::AsArray;
use arrow_array::{Array, ArrayRef};
use kindling_functions::Batch;
use kindling_protocol::{Error, Exception, Result};

pub use spare::Spare;
use spare::Spares;

/// The budget that all of a session's queries share.
pub struct Memory {
    budget: u64,
    used: AtomicU64,
    spares: Spares,
}

/// A share of the budget, given back when it is dropped.
pub struct Reservation {
    memory: Arc<Memory>,
    /// What it is for, to finish the sentence "There is not enough memory to ...".
    purpose: &'static str,
    bytes: u64,
}

impl Memory {
    pub fn new(budget: u64) -> Arc<Self> {
        Arc::new(Self {
            budget,
            used: AtomicU64::new(0),
            spares: Spares::default(),
        })
    }

    pub fn reserve(self: &Arc<Self>, purpose: &'static str) -> Reservation {
        Reservation {
            memory: self.clone(),
            purpose,
            bytes: 0,
        }
    }
}

impl Reservation {
    pub fn grow(&mut self, bytes: usize) -> Result<()> {
        let bytes = bytes as u64;
        self.bytes += bytes;
        let Memory {
            budget,
            used,
            spares,
        } = &*self.memory;
        let before = used.fetch_add(bytes, Ordering::Relaxed);
        if before + bytes <= *budget {
            return Ok(());
        }
        while spares.discard_oldest() {
            if used.load(Ordering::Relaxed) <= *budget {
                return Ok(());
            }
        }
        let message = format!(
            "There is not enough memory to {}: the query needs more than {} MB, and Kindling does not spill to disk. \
             Filter or aggregate first, or select fewer columns.",
            self.purpose,
            budget >> 20
        );
        Err(Error::user(
            Exception::SparkException,
            "UNABLE_TO_ACQUIRE_MEMORY",
            "53200",
            message,
        )
        .with("requestedBytes", bytes)
        .with("receivedBytes", budget.saturating_sub(before)))
    }

    pub fn resize(&mut self, bytes: usize) -> Result<()> {
        self.memory
            .used
            .fetch_sub(std::mem::take(&mut self.bytes), Ordering::Relaxed);
        self.grow(bytes)
    }

    /// Counts a batch that is to be kept, after freeing it of the bytes that it does not use.
    pub fn hold(&mut self, batch: Batch) -> Result<Batch> {
        let batch = compacted(batch);
        self.grow(batch.columns.iter().map(held_bytes).sum())?;
        Ok(batch)
    }

    /// Takes in all the batches, as one. `None` if there are no rows.
    pub fn hold_all(
        &mut self,
        batches: impl Iterator<Item = Result<Batch>>,
    ) -> Result<Option<Batch>> {
        let before = self.bytes as usize;
        let mut held = batches
            .map(|batch| self.hold(batch?))
            .collect::<Result<Vec<_>>>()?;
        held.retain(|batch| batch.rows > 0);
        // For a moment the parts and the whole both exist.
        let after = self.bytes as usize;
        self.grow(after - before)?;
        let whole = Batch::concat(&held)?;
        self.resize(after)?;
        Ok(whole)
    }
}

impl Drop for Reservation {
    fn drop(&mut self) {
        self.memory.used.fetch_sub(self.bytes, Ordering::Relaxed);
    }
}

/// The batch, freed of the bytes that it does not use.
pub(crate) fn compacted(batch: Batch) -> Batch {
    Batch::new(batch.columns.into_iter().map(compact).collect(), batch.rows)
}

/// What a batch that is kept for long costs: its own rows, with the long strings that they point to.
pub(crate) fn held_size(batch: &Batch) -> usize {
    let size = |column: &ArrayRef| {
        let texts = column
            .as_string_view_opt()
            .map(|texts| texts.total_buffer_bytes_used());
        let bytes = column
            .as_binary_view_opt()
            .map(|bytes| bytes.total_buffer_bytes_used());
        match column.data_type().is_nested() {
            true => column.get_array_memory_size(),
            false => held_bytes(column) + texts.or(bytes).unwrap_or(0),
        }
    };
    batch.columns.iter().map(size).sum()
}

/// Strings that were filtered or sliced still point into the whole of their old buffers.
fn compact(column: ArrayRef) -> ArrayRef {
    match column.as_string_view_opt() {
        Some(strings) => {
            let kept: usize = strings
                .data_buffers()
                .iter()
                .map(|buffer| buffer.capacity())
                .sum();
            if kept > 0 && kept > 2 * strings.total_buffer_bytes_used() {
                Arc::new(strings.gc())
            } else {
                column
            }
        }
        None => column,
    }
}

/// A slice is charged for its own rows: its neighbours answer for the rest of the buffer.
fn held_bytes(column: &ArrayRef) -> usize {
    column
        .to_data()
        .get_slice_memory_size()
        .unwrap_or_else(|_| column.get_array_memory_size())
}
