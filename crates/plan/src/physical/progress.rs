//! What a plan remembers of its run: its stages, and the operators that it ended with.

use std::any::Any;
use std::collections::HashMap;
use std::fmt;
use std::sync::{Arc, Mutex, PoisonError};

use super::reuse::{Fingerprint, Reuse};
use super::{Physical, PhysicalPlan, PlannedSubquery};

/// One serves a query and all its subqueries, since they share stages.
#[derive(Debug, Clone, Default)]
pub struct Progress {
    /// Those that adaptive execution has begun, by [`Physical::query_stage_id`].
    pub(super) stages: HashMap<u64, Stage>,
    /// The exchanges that take the rows of another, by their own id.
    pub(super) reuses: HashMap<u64, Reuse>,
    /// Those that others may yet reuse.
    pub(super) originals: Vec<Fingerprint>,
    /// By the id of each adaptive plan that is settled.
    pub(super) endings: HashMap<u64, Ending>,
    pub(super) subqueries: Arc<[PlannedSubquery]>,
    /// What the scheduler keeps for the next run.
    pub kept: Option<Arc<dyn Any + Send + Sync>>,
}

#[derive(Debug, Clone, Copy)]
pub(super) struct Stage {
    pub numbers: Numbers,
    pub has_ended: bool,
    pub size: Option<StageSize>,
    pub read: Option<ReadManner>,
}

/// A stage's own number, and how many runs of fused operators came before its first.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Numbers {
    pub stage: usize,
    pub fused: usize,
}

#[derive(Debug, Clone)]
pub(super) struct Ending {
    pub root: Arc<Physical>,
    pub numbers: Numbers,
}

/// What was measured of the rows that a stage gave.
#[derive(Debug, Clone, Copy, Default)]
pub struct StageSize {
    pub rows: u64,
    /// As Spark would hold the rows in memory.
    pub bytes: u64,
    /// Of a shuffle: how many of its partitions have rows, from 0 to 1.
    pub filled_share: f64,
    /// Of a shuffle: the size of its largest partition, compressed.
    pub largest_bytes: u64,
    /// Of a shuffle: whether a partition is so much larger than the rest that a join would split it.
    pub is_skewed: bool,
    /// Of a broadcast for `NOT IN`.
    pub has_null_key: bool,
}

/// How adaptive execution has a shuffle read, if not by one task for each partition.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum ReadManner {
    Coalesced,
    Skewed,
    CoalescedAndSkewed,
    /// Map task by map task.
    Local,
    /// Its partitions are whole, but are repeated for the parts of those that they are joined with.
    Repeated,
}

impl Progress {
    pub fn has_begun(&self, stage: u64) -> bool {
        self.stages.contains_key(&stage)
    }

    pub fn end_stage(&mut self, stage: u64, size: Option<StageSize>) {
        if let Some(stage) = self.stages.get_mut(&stage) {
            (stage.has_ended, stage.size) = (true, size);
        }
    }

    pub fn note_read(&mut self, stage: u64, manner: Option<ReadManner>) {
        if let Some(stage) = self.stages.get_mut(&stage) {
            stage.read = manner;
        }
    }

    /// The exchange whose rows this one gives: itself, unless it reuses another.
    pub fn source_of(&self, exchange: u64) -> u64 {
        (self.reuses.get(&exchange)).map_or(exchange, |reuse| reuse.source)
    }

    pub fn final_root(&self, plan: &PhysicalPlan) -> Option<Arc<Physical>> {
        Some(self.endings.get(&plan.id)?.root.clone())
    }
}

impl PhysicalPlan {
    /// Where its last run ended, or else where its first begins.
    pub fn progress(&self) -> Progress {
        let last = self.last_run.lock().unwrap_or_else(PoisonError::into_inner);
        last.as_ref().unwrap_or(&self.start).clone()
    }

    /// From now on, the plan and its clones print what ran.
    pub fn remember(&self, progress: Progress) {
        let progress = Progress {
            originals: Vec::new(),
            ..progress
        };
        *self.last_run.lock().unwrap_or_else(PoisonError::into_inner) = Some(progress);
    }

    /// Spark gives the result stage a new number at each action.
    pub fn begin_action(&self) {
        let mut last = self.last_run.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(ending) = last.as_mut().and_then(|it| it.endings.get_mut(&self.id)) {
            ending.numbers.stage += 1;
        }
    }

    /// Frees the shuffle output of its last run. It still prints what ran.
    pub fn forget_outputs(&self) {
        let mut last = self.last_run.lock().unwrap_or_else(PoisonError::into_inner);
        last.iter_mut().for_each(|progress| progress.kept = None);
    }

    pub fn has_run(&self) -> bool {
        (self.last_run.lock()).is_ok_and(|last| last.is_some())
    }

    /// A copy as it was first planned, which remembers its runs by itself.
    pub fn unrun(&self) -> Self {
        Self {
            last_run: Arc::new(Mutex::default()),
            ..self.clone()
        }
    }

    /// The operators that adaptive execution ended with.
    pub fn final_root(&self) -> Option<Arc<Physical>> {
        self.progress().final_root(self)
    }
}

/// The operator's line.
impl fmt::Display for ReadManner {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let manner = match self {
            Self::Coalesced => " coalesced",
            Self::Skewed => " skewed",
            Self::CoalescedAndSkewed => " coalesced and skewed",
            Self::Local => " local",
            Self::Repeated => "",
        };
        write!(f, "AQEShuffleRead{manner}")
    }
}
