//! What outlives a job: cached partitions, and the shuffle output of RDDs.
//!
//! A replay adds to neither. It keeps what it computes to itself.

use std::collections::{HashMap, HashSet};
use std::sync::Arc;

use kindling_protocol::trace::Block;
use kindling_protocol::{Error, Result};

use super::Job;
use crate::lock;
use crate::pipeline::{Open, Pipeline};
use crate::rdd::{Blocks, Rdd};
use crate::recorder::{BlockLog, Need, StageOutline};
use crate::shuffle::{Addressing, Shuffle};

/// What earlier jobs had left for a job, so that its replay can start from the same.
#[derive(Debug, Clone, Default)]
pub struct Past {
    /// For each RDD that it met, by its id, whether it was persisted.
    persisted: HashMap<u64, bool>,
    /// The ids of the blocks that were all there, and of the RDDs whose shuffle output was.
    found: HashSet<u64>,
}

#[derive(Default)]
pub(super) struct Reuse {
    pub met: Past,
    /// `None` unless this is a replay.
    replayed: Option<Past>,
    /// A replay's stand-ins for the session's blocks, by the id of what they stand in for.
    own: HashMap<u64, Arc<Blocks>>,
    /// How each cache that has been met is computed, by its id.
    computing: HashMap<u64, (Open, StageOutline)>,
    /// The shuffles that this job has written, by the id of their RDD, and how to read each.
    pub shuffles: HashMap<u64, (Arc<Shuffle>, StageOutline)>,
    /// What each RDD that feeds a shuffle tells its workers, by its id.
    pub addressing: HashMap<u64, Addressing>,
    /// Whether a replay could give this job's RDDs other partition counts.
    pub adjusts_rdds: bool,
}

impl Job<'_> {
    /// Makes this the replay of a job that found `past`.
    pub fn replaying(mut self, past: Past) -> Self {
        self.reuse.replayed = Some(past);
        self
    }

    /// A pipeline that reads cached partitions, and the trace's nodes below it. `compute` is called
    /// only if one is missing. The next node that is recorded on it is the cache's.
    pub(super) fn kept(
        &mut self,
        blocks: &Arc<Blocks>,
        compute: impl FnOnce(&mut Self) -> Result<Pipeline>,
    ) -> Result<(Pipeline, Vec<usize>)> {
        let (id, blocks) = (blocks.id, self.usable(blocks));
        // A lineage that forks and meets again is walked once, or it could take for ever.
        let (open, mut outline) = match self.reuse.computing.get(&id).cloned() {
            Some((open, outline)) => (Some(open), outline),
            None if blocks.are_all_kept() => {
                self.reuse.met.found.insert(id);
                (None, StageOutline::default())
            }
            None => {
                let (open, outline) = self.computing(&blocks, compute)?;
                let mut again = StageOutline::default();
                (again.parents, again.needs) = (outline.parents.clone(), outline.needs.clone());
                again.parents.sort_unstable();
                again.parents.dedup();
                self.reuse.computing.insert(id, (open.clone(), again));
                (Some(open), outline)
            }
        };
        let log = self.recorder.is_some().then(Arc::<BlockLog>::default);
        outline.blocks = log.clone();
        let below = Vec::from_iter(outline.top);
        let lost = || Error::bug("a cached partition was lost");
        let cached = Pipeline::new(blocks.partition_count(), move |partition| {
            let mut is_new = false;
            let batches = blocks.read(partition, || {
                is_new = true;
                open.as_ref().ok_or_else(lost)?(partition)
            })?;
            if let Some((log, bytes)) = log
                .as_ref()
                .and_then(|log| Some((log, blocks.bytes(partition)?)))
            {
                let block = Block {
                    partition,
                    bytes,
                    ..Block::default()
                };
                lock(log).entry(partition).or_insert(block).is_new |= is_new;
            }
            Ok(batches)
        });
        Ok((Pipeline { outline, ..cached }, below))
    }

    /// `None` unless the RDD is persisted, or was when the job that is replayed ran.
    pub(super) fn blocks_of(&mut self, rdd: &Rdd) -> Option<Arc<Blocks>> {
        let replayed = self.reuse.replayed.as_ref();
        let blocks = match (
            replayed.and_then(|past| past.persisted.get(&rdd.id)),
            rdd.blocks(),
        ) {
            (Some(false), _) => None,
            (Some(true), None) => Some(self.stand_in(rdd.id, rdd.partitions)),
            (_, blocks) => blocks,
        };
        if self.recorder.is_some() {
            self.reuse.met.persisted.insert(rdd.id, blocks.is_some());
        }
        blocks
    }

    fn computing(
        &mut self,
        blocks: &Arc<Blocks>,
        compute: impl FnOnce(&mut Self) -> Result<Pipeline>,
    ) -> Result<(Open, StageOutline)> {
        let Pipeline {
            partitions,
            open,
            mut outline,
            ..
        } = compute(self)?;
        if partitions != blocks.partition_count() {
            return Err(Error::bug(
                "a cache was computed in other partitions than it has",
            ));
        }
        let below = std::mem::take(&mut outline.needs);
        outline
            .needs
            .push(Need::Cached(blocks.clone(), below.into()));
        Ok((open, outline))
    }

    /// A replay reads the session's blocks only where the job that it repeats found them all.
    fn usable(&mut self, blocks: &Arc<Blocks>) -> Arc<Blocks> {
        let is_whole = || self.reuse.may_find(blocks.id) && blocks.are_all_kept();
        match self.reuse.is_replay() && !is_whole() {
            true => self.stand_in(blocks.id, blocks.partition_count()),
            false => blocks.clone(),
        }
    }

    fn stand_in(&mut self, id: u64, partitions: usize) -> Arc<Blocks> {
        let budgets = std::slice::from_ref(&self.context.memory);
        let new = || Arc::new(Blocks::new(partitions, budgets));
        self.reuse.own.entry(id).or_insert_with(new).clone()
    }
}

impl Reuse {
    pub fn is_replay(&self) -> bool {
        self.replayed.is_some()
    }

    /// Whether the job may use what an earlier one left under this id.
    pub fn may_find(&self, id: u64) -> bool {
        (self.replayed.as_ref()).is_none_or(|past| past.found.contains(&id))
    }

    pub fn find_nothing(&mut self) {
        self.replayed.get_or_insert_default().found.clear();
    }

    pub fn has_found(&self, id: u64) -> bool {
        self.met.found.contains(&id)
    }

    pub fn note_found(&mut self, id: u64) {
        self.met.found.insert(id);
    }

    pub fn own_blocks(&self) -> impl Iterator<Item = &Arc<Blocks>> {
        self.own.values()
    }
}
