//! The partitions that a cache keeps. Each is kept when a task first needs it.

use std::sync::{Arc, Mutex};

use kindling_functions::{Batch, Batches};
use kindling_protocol::Result;

use crate::lock;
use crate::memory::{Memory, Reservation, held_size};

pub struct Blocks {
    pub(crate) id: u64,
    budgets: Vec<Arc<Memory>>,
    partitions: Vec<Mutex<Option<Block>>>,
}

struct Block {
    batches: Vec<Batch>,
    shares: Vec<Reservation>,
}

impl Blocks {
    pub fn new(partitions: usize, budgets: &[Arc<Memory>]) -> Self {
        Self {
            id: super::fresh_id(),
            budgets: budgets.to_vec(),
            partitions: (0..partitions).map(|_| Mutex::default()).collect(),
        }
    }

    /// A partition, from `compute` unless it is kept. A second task that wants it waits for the first.
    pub fn read(
        &self,
        partition: usize,
        compute: impl FnOnce() -> Result<Batches>,
    ) -> Result<Batches> {
        let mut kept = lock(&self.partitions[partition]);
        if let Some(block) = &*kept {
            return Ok(block.stream());
        }
        let shares = self
            .budgets
            .iter()
            .map(|budget| budget.reserve("keep the rows"));
        let mut block = Block {
            batches: Vec::new(),
            shares: shares.collect(),
        };
        let mut rest = compute()?;
        while let Some(batch) = rest.next().transpose()? {
            let fits = (block.shares.iter_mut()).all(|share| share.grow(held_size(&batch)).is_ok());
            block.batches.push(batch);
            // As in Spark, a partition that does not fit is computed again each time.
            if !fits {
                return Ok(Box::new(block.stream().chain(rest)));
            }
        }
        Ok(kept.insert(block).stream())
    }

    pub fn partition_count(&self) -> usize {
        self.partitions.len()
    }

    /// Drops every partition.
    pub fn clear(&self) {
        self.lose(|_| true);
    }

    /// Drops some partitions, and says how many of them were kept.
    pub(crate) fn lose(&self, is_lost: impl Fn(usize) -> bool) -> usize {
        let lost = self
            .partitions
            .iter()
            .enumerate()
            .filter(|(partition, _)| is_lost(*partition));
        lost.filter_map(|(_, block)| lock(block).take()).count()
    }

    /// `None` unless the partition is kept.
    pub(crate) fn bytes(&self, partition: usize) -> Option<u64> {
        let block = lock(self.partitions.get(partition)?);
        Some(
            block
                .as_ref()?
                .batches
                .iter()
                .map(|batch| held_size(batch) as u64)
                .sum(),
        )
    }

    pub fn are_all_kept(&self) -> bool {
        self.partitions.iter().all(|block| lock(block).is_some())
    }

    /// How many partitions are kept, and their bytes.
    pub fn size(&self) -> (usize, u64) {
        let sizes = (0..self.partitions.len()).filter_map(|partition| self.bytes(partition));
        sizes.fold((0, 0), |(count, bytes), size| (count + 1, bytes + size))
    }
}

impl Block {
    fn stream(&self) -> Batches {
        Box::new(self.batches.clone().into_iter().map(Ok))
    }
}
