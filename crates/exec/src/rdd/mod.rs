//! RDDs: partitions of elements that only Python understands, and the lineage that computes them.
//!
//! Elements travel in batches like any rows, most often as pickled groups, so that the scheduler
//! and the shuffle are those of DataFrames. `scheduler/rdds.rs` runs them.

mod adjusting;
mod blocks;
mod layout;
mod scan;

use std::fmt;
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, Mutex};

use kindling_functions::Batch;
use kindling_plan::Scan;
use kindling_plan::physical::{PhysicalPlan, partition_count};
use kindling_protocol::{
    Error, Exception, Layout, Origin, Pairing, Pickle, Placing, Result, SourceLine,
};

use crate::lock;
use crate::memory::{Memory, held_size};
use crate::pipeline::Open;
use crate::shuffle::Shuffle;

use adjusting::Give;
pub use blocks::Blocks;
pub(crate) use layout::{elements, groups, schema_of};
pub use layout::{pickled_batch, pickles};
pub use scan::{RddScan, existing_rdd_arguments};

/// A lineage is walked by recursion.
const MAX_DEPTH: usize = 2000;

const MAX_PARTITIONS: usize = 1_000_000;

pub struct Rdd {
    pub(crate) id: u64,
    pub label: Label,
    pub layout: Layout,
    pub partitions: usize,
    /// A checkpoint replaces it.
    lineage: Mutex<Lineage>,
    /// `None` unless it is persisted.
    blocks: Mutex<Option<Arc<Blocks>>>,
}

/// How an RDD shows in the trace.
#[derive(Debug, Clone, Default)]
pub struct Label {
    pub name: String,
    pub summary: String,
    pub origin: Origin,
    /// Of each of its steps.
    pub lines: Vec<SourceLine>,
    /// The Python object that unpacks its elements.
    pub coding: Option<Pickle>,
    /// Whether its function was made for just the partitions that it has.
    pub counts_partitions: bool,
}

#[derive(Clone)]
struct Lineage {
    source: Arc<Source>,
    parents: Vec<Arc<Rdd>>,
    depth: usize,
    give: Give,
    /// Of the collections and functions in it.
    bytes: usize,
}

/// How an RDD's partitions are made, from those of its parents if it has any.
pub enum Source {
    /// For each partition its batch, or the error that reading it raises.
    Collection(Vec<Result<Batch>>),
    Scan(Arc<dyn Scan>),
    Frame(FrameRows),
    Python {
        function: Pickle,
        pairing: Pairing,
    },
    Shuffle(Shuffled),
    Union {
        aligned: bool,
    },
    Coalesce(usize),
}

/// A DataFrame's last stage. [`crate::Job::rows_for_rdd`] makes one.
pub struct FrameRows {
    pub(crate) plan: Box<PhysicalPlan>,
    pub(crate) partitions: usize,
    /// The stage itself, if it reads earlier ones. They then need not run again.
    pub(crate) kept: Option<Open>,
}

/// What the map tasks wrote is kept, so that later jobs skip their stage.
pub struct Shuffled {
    partitions: usize,
    pub(crate) placing: Placing,
    pub(crate) written: Mutex<Option<Arc<Shuffle>>>,
}

impl Source {
    pub fn shuffle(partitions: usize, placing: Placing) -> Result<Self> {
        Ok(Self::Shuffle(Shuffled {
            partitions: partition_count(partitions as i64)?,
            placing,
            written: Mutex::default(),
        }))
    }

    fn partitions(&self, parents: &[Arc<Rdd>]) -> Result<usize> {
        let mut counts = parents.iter().map(|parent| parent.partitions);
        let count = match self {
            Self::Collection(batches) => batches.len(),
            Self::Scan(scan) => scan.partition_count(),
            Self::Frame(rows) => rows.partitions,
            Self::Shuffle(shuffled) => shuffled.partitions,
            Self::Coalesce(wanted) => counts.sum::<usize>().min((*wanted).max(1)),
            Self::Union { aligned: false } => counts.fold(0, usize::saturating_add),
            Self::Python {
                pairing: Pairing::Cartesian,
                ..
            } => counts.fold(1, usize::saturating_mul),
            Self::Python { .. } | Self::Union { .. } => {
                let first = counts.next().unwrap_or(0);
                if let Some(other) = counts.find(|count| *count != first) {
                    let message =
                        format!("RDDs of {first} and {other} partitions cannot be paired.");
                    return Err(Error::plain(Exception::IllegalArgumentException, message));
                }
                first
            }
        };
        if count > MAX_PARTITIONS {
            let feature = format!("an RDD of more than {MAX_PARTITIONS} partitions");
            return Err(Error::unsupported(feature).advise("Use `coalesce` on its parents."));
        }
        Ok(count)
    }

    fn own_bytes(&self) -> usize {
        match self {
            Self::Collection(batches) => batches.iter().flatten().map(held_size).sum(),
            Self::Python { function, .. } => function.0.len(),
            _ => 0,
        }
    }
}

impl Rdd {
    pub fn new(
        label: Label,
        layout: Layout,
        source: Source,
        parents: Vec<Arc<Rdd>>,
    ) -> Result<Arc<Self>> {
        Ok(Arc::new(Self {
            id: fresh_id(),
            layout,
            partitions: source.partitions(&parents)?,
            lineage: Mutex::new(Lineage::new(source, parents, &label)?),
            label,
            blocks: Mutex::default(),
        }))
    }

    /// Keeps each partition from when it is next computed, if it fits in all the budgets.
    pub fn persist(&self, budgets: &[Arc<Memory>]) {
        lock(&self.blocks).get_or_insert_with(|| Arc::new(Blocks::new(self.partitions, budgets)));
    }

    pub fn is_persisted(&self) -> bool {
        lock(&self.blocks).is_some()
    }

    /// The `source` of the trace's nodes that store or read its partitions.
    pub fn cache_name(&self) -> String {
        format!("cache of RDD {}", self.id)
    }

    /// About how much its lineage holds that no budget counts.
    pub fn own_bytes(&self) -> usize {
        lock(&self.lineage).bytes
    }

    pub fn unpersist(&self) {
        *lock(&self.blocks) = None;
    }

    /// How many partitions are kept, and their bytes.
    pub fn kept(&self) -> (usize, u64) {
        self.blocks().map_or((0, 0), |blocks| blocks.size())
    }

    /// Forgets the parents, and reads `checkpoint` in their place.
    pub fn cut_lineage(&self, checkpoint: Arc<Rdd>) -> Result<()> {
        let fits = checkpoint.partitions == self.partitions && checkpoint.layout == self.layout;
        if !fits || checkpoint.descends_from(self) {
            return Err(Error::bug("a checkpoint does not fit its RDD"));
        }
        *lock(&self.lineage) = Lineage::new(
            Source::Union { aligned: false },
            vec![checkpoint],
            &self.label,
        )?;
        Ok(())
    }

    pub(crate) fn lineage(&self) -> (Arc<Source>, Vec<Arc<Rdd>>) {
        let lineage = lock(&self.lineage).clone();
        (lineage.source, lineage.parents)
    }

    pub(crate) fn blocks(&self) -> Option<Arc<Blocks>> {
        lock(&self.blocks).clone()
    }

    fn descends_from(&self, other: &Self) -> bool {
        std::ptr::eq(self, other)
            || self
                .lineage()
                .1
                .iter()
                .any(|parent| parent.descends_from(other))
    }
}

impl Lineage {
    fn new(source: Source, parents: Vec<Arc<Rdd>>, label: &Label) -> Result<Self> {
        let below = parents.iter().map(|parent| lock(&parent.lineage).depth);
        let own = match &source {
            Source::Frame(rows) => rows.depth(),
            _ => 1,
        };
        let depth = own + below.max().unwrap_or(0);
        if depth > MAX_DEPTH {
            return Err(
                Error::unsupported(format!("a lineage of more than {MAX_DEPTH} RDDs"))
                    .advise("Cut it with `checkpoint()` and an action every so many steps."),
            );
        }
        // Parents often share their ancestors, so only the largest is counted.
        let inherited = parents.iter().map(|parent| parent.own_bytes()).max();
        Ok(Self {
            give: Give::of(&source, &parents, label.counts_partitions),
            bytes: source.own_bytes().saturating_add(inherited.unwrap_or(0)),
            source: Arc::new(source),
            parents,
            depth,
        })
    }
}

impl FrameRows {
    /// Of its plan, and of any lineage under that.
    fn depth(&self) -> usize {
        let scanned = self.plan.root.nodes().filter_map(RddScan::of);
        let below = scanned.map(|scan| lock(&scan.rdd.lineage).depth);
        self.plan.logical.depth() + below.max().unwrap_or(0)
    }
}

/// No two RDDs, and no two sets of blocks, have the same.
fn fresh_id() -> u64 {
    static NEXT: AtomicU64 = AtomicU64::new(0);
    NEXT.fetch_add(1, Ordering::Relaxed)
}

impl fmt::Debug for Rdd {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.label.name)
    }
}
