//! A pipeline: the operators of one stage, ready to be opened for any of its partitions.

use std::sync::Arc;

use kindling_functions::{Batch, Batches};
use kindling_host::Host;
use kindling_protocol::Result;

use crate::rdd;
use crate::recorder::StageOutline;

pub(crate) type Open = Arc<dyn Fn(usize) -> Result<Batches> + Send + Sync>;

pub(crate) struct Pipeline {
    pub partitions: usize,
    pub open: Open,
    /// Whether a row is a pickled group of an RDD's elements. It is those that are counted.
    pub is_pickled: bool,
    /// Empty unless the run is traced.
    pub outline: StageOutline,
}

impl Pipeline {
    pub fn new(
        partitions: usize,
        open: impl Fn(usize) -> Result<Batches> + Send + Sync + 'static,
    ) -> Self {
        Self {
            partitions,
            open: Arc::new(open),
            is_pickled: false,
            outline: StageOutline::default(),
        }
    }

    /// Rows that are at hand, in partitions of about equal size.
    pub fn sliced(rows: Batch, partitions: usize) -> Self {
        Self::new(partitions, move |partition| {
            let own = share(rows.rows, partitions, partition);
            Ok(stream(Some(rows.slice(own.start, own.len()))))
        })
    }

    /// Adds an operator, which is given each partition's batches and its index.
    pub fn then(
        self,
        operator: impl Fn(Batches, usize) -> Result<Batches> + Send + Sync + 'static,
    ) -> Self {
        let input = self.open;
        Self {
            open: Arc::new(move |partition| operator(input(partition)?, partition)),
            ..self
        }
    }

    /// The partitions of each input in turn.
    pub fn union(inputs: Vec<Pipeline>) -> Self {
        let (mut outline, mut partitions) = (StageOutline::default(), Vec::new());
        for input in inputs {
            outline.absorb(input.outline);
            partitions.extend((0..input.partitions).map(|index| (input.open.clone(), index)));
        }
        let count = partitions.len();
        let union = Self::new(count, move |partition| {
            let (open, index) = &partitions[partition];
            open(*index)
        });
        Self { outline, ..union }
    }

    /// Each partition is that partition of each input in turn. The inputs have equally many.
    pub fn zip(inputs: Vec<Pipeline>) -> Self {
        let count = inputs.len();
        let union = Self::union(inputs);
        let (open, each) = (union.open, union.partitions / count.max(1));
        let zipped = Self::new(each, move |partition| {
            let open = open.clone();
            Ok(flatten(
                (0..count).map(move |input| open(input * each + partition)),
            ))
        });
        Self {
            outline: union.outline,
            ..zipped
        }
    }

    /// At most `wanted` partitions, each a run of neighbours. No rows are shuffled.
    pub fn coalesce(self, wanted: usize) -> Self {
        let (before, input) = (self.partitions, self.open);
        let after = wanted.min(before).max(1);
        let coalesced = Self::new(after, move |partition| {
            let input = input.clone();
            Ok(flatten(
                share(before, after, partition).map(move |index| input(index)),
            ))
        });
        Self {
            outline: self.outline,
            ..coalesced
        }
    }
}

/// Which of `total` items fall to part `index` of `parts`, as Spark slices a collection.
fn share(total: usize, parts: usize, index: usize) -> std::ops::Range<usize> {
    let boundary = |index: usize| (total as u64 * index as u64 / parts as u64) as usize;
    boundary(index)..boundary(index + 1)
}

/// The rows of a batch, if there is one, as a stream.
pub(crate) fn stream(batch: Option<Batch>) -> Batches {
    Box::new(batch.into_iter().flat_map(Batch::chunks).map(Ok))
}

/// One stream after another. Each is made only when it is reached.
pub(crate) fn flatten(streams: impl Iterator<Item = Result<Batches>> + Send + 'static) -> Batches {
    Box::new(
        streams
            .flat_map(|stream| stream.unwrap_or_else(|error| Box::new([Err(error)].into_iter()))),
    )
}

/// Ends with an error once the user has asked to stop.
pub(crate) fn stoppable(batches: Batches, host: &Arc<dyn Host>) -> Batches {
    let host = host.clone();
    Box::new(batches.map(move |batch| host.check_cancelled().and(batch)))
}

/// Computes the rows, and keeps none.
pub(crate) fn drain(mut batches: Batches) -> Result<()> {
    batches.try_for_each(|batch| batch.map(drop))
}

/// A batch's rows, or the elements of its groups.
pub(crate) fn rows_in(batch: &Batch, is_pickled: bool) -> u64 {
    match is_pickled {
        true => rdd::elements(batch),
        false => batch.rows as u64,
    }
}

/// An error passes too, so that a filter does not hide it.
pub(crate) fn has_rows(batch: &Result<Batch>) -> bool {
    !batch.as_ref().is_ok_and(|batch| batch.rows == 0)
}
