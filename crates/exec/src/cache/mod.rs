//! The rows of a cached DataFrame. Each partition is kept when a task first needs it.

mod scan;
mod sizes;

use std::collections::HashMap;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, OnceLock};

use kindling_functions::Batches;
use kindling_plan::physical::PhysicalPlan;

use crate::rdd::Blocks;
use crate::{Memory, lock};
pub use scan::{CacheScan, InMemoryRelation};

pub struct CachedRows {
    /// What computes them.
    pub(crate) plan: PhysicalPlan,
    budgets: Vec<Arc<Memory>>,
    /// How many partitions there are is known only once the plan's earlier stages have run.
    blocks: OnceLock<Arc<Blocks>>,
    /// The bytes and the rows of each partition that was computed to its end.
    sizes: Mutex<HashMap<usize, (u64, u64)>>,
    is_released: AtomicBool,
}

impl CachedRows {
    pub fn new(plan: PhysicalPlan, budgets: &[Arc<Memory>]) -> Self {
        Self {
            plan,
            budgets: budgets.to_vec(),
            blocks: OnceLock::new(),
            sizes: Mutex::default(),
            is_released: AtomicBool::new(false),
        }
    }

    /// Frees the rows for good. A plan that still reads them computes them each time.
    pub fn release(&self) {
        self.is_released.store(true, Ordering::Relaxed);
        self.blocks.get().inspect(|blocks| blocks.clear());
        self.plan.forget_outputs();
    }

    /// Whether a query has read any of it.
    pub fn has_begun(&self) -> bool {
        self.blocks.get().is_some()
    }

    /// The bytes and the rows as Spark counts them, once every partition has been computed.
    pub fn size(&self) -> Option<(u64, u64)> {
        let (count, sizes) = (self.blocks()?.partition_count(), lock(&self.sizes));
        let add = |(bytes, rows), part: &(u64, u64)| (bytes + part.0, rows + part.1);
        (sizes.len() == count).then(|| sizes.values().fold((0, 0), add))
    }

    /// Whether a partition was computed, and found no room.
    pub fn overflows(&self) -> bool {
        let computed = lock(&self.sizes).len();
        self.blocks()
            .is_some_and(|blocks| blocks.size().0 < computed)
    }

    pub(crate) fn blocks(&self) -> Option<&Arc<Blocks>> {
        self.blocks.get()
    }

    pub(crate) fn make_room(&self, partitions: usize) -> &Arc<Blocks> {
        self.blocks
            .get_or_init(|| Arc::new(Blocks::new(partitions, &self.budgets)))
    }

    pub(crate) fn is_released(&self) -> bool {
        self.is_released.load(Ordering::Relaxed)
    }

    /// The batches of a partition on their way in, counted and freed of the bytes they do not use.
    pub(crate) fn admitted(self: Arc<Self>, partition: usize, mut batches: Batches) -> Batches {
        let mut size = (0, 0);
        Box::new(std::iter::from_fn(move || {
            let Some(batch) = batches.next() else {
                lock(&self.sizes).insert(partition, size);
                // The shuffles that fed it would hold the same rows a second time.
                self.size().inspect(|_| self.plan.forget_outputs());
                return None;
            };
            Some(batch.map(|batch| {
                size.0 += sizes::in_spark(&batch);
                size.1 += batch.rows as u64;
                crate::memory::compacted(batch)
            }))
        }))
    }
}
