//! What the trace knows of a stage before it runs.

use std::sync::Arc;

use super::BlockLog;
use crate::rdd::Blocks;

/// The nodes of a stage that has yet to run, and the stages that it reads.
#[derive(Clone, Default)]
pub(crate) struct StageOutline {
    /// The node whose rows come out on top.
    pub top: Option<usize>,
    pub nodes: Vec<usize>,
    pub parents: Vec<usize>,
    /// The skipped stages that it reads, by their places in the recording.
    pub skipped: Vec<usize>,
    pub needs: Vec<Need>,
    /// For the next node: the cache that it reads, and the time it took in an earlier stage.
    pub blocks: Option<Arc<BlockLog>>,
    pub owed_micros: u64,
}

/// What must be there for a stage to run again.
#[derive(Clone)]
pub(crate) enum Need {
    Stage(usize),
    /// These blocks, or else what computes them.
    Cached(Arc<Blocks>, Arc<[Need]>),
}

impl StageOutline {
    /// For a stage that starts from the rows of `top`, which ended the stage `parent`.
    pub fn reading(parent: usize, top: Option<usize>) -> Self {
        Self {
            top,
            parents: vec![parent],
            needs: vec![Need::Stage(parent)],
            ..Self::default()
        }
    }

    /// Takes in another input of the same stage.
    pub fn absorb(&mut self, other: Self) {
        self.nodes.extend(other.nodes);
        self.parents.extend(other.parents);
        self.skipped.extend(other.skipped);
        self.needs.extend(other.needs);
        self.owed_micros += other.owed_micros;
    }
}
