//! The partitions that a persisted RDD keeps. Each is kept when a task first needs it.

use std::sync::{Arc, Mutex};

use kindling_functions::{Batch, Batches};
use kindling_protocol::Result;

use crate::lock;
use crate::memory::{Memory, Reservation};

pub(crate) struct Blocks {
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
            .map(|budget| budget.reserve("keep the RDD"));
        let mut block = Block {
            batches: Vec::new(),
            shares: shares.collect(),
        };
        let mut rest = compute()?;
        while let Some(batch) = rest.next().transpose()? {
            let fits =
                (block.shares.iter_mut()).all(|share| share.grow(batch.memory_size()).is_ok());
            block.batches.push(batch);
            // As in Spark, a partition that does not fit is computed again each time.
            if !fits {
                return Ok(Box::new(block.stream().chain(rest)));
            }
        }
        Ok(kept.insert(block).stream())
    }

    pub fn are_all_kept(&self) -> bool {
        self.partitions.iter().all(|block| lock(block).is_some())
    }

    /// How many partitions are kept, and their bytes.
    pub fn size(&self) -> (usize, u64) {
        let size = |block: &Block| block.batches.iter().map(Batch::memory_size).sum::<usize>();
        let sizes = self
            .partitions
            .iter()
            .filter_map(|block| lock(block).as_ref().map(size));
        sizes.fold((0, 0), |(count, bytes), size| {
            (count + 1, bytes + size as u64)
        })
    }
}

impl Block {
    fn stream(&self) -> Batches {
        Box::new(self.batches.clone().into_iter().map(Ok))
    }
}
