//! How an aggregate function runs: in two halves, on either side of a shuffle.

use arrow_array::ArrayRef;
use kindling_protocol::{Field, Result};

pub trait Aggregate: Send + Sync {
    /// The partial result of one group, under Spark's names: `avg` has `sum` and `count`.
    ///
    /// The types decide the operator, as in Spark: fixed-width ones allow `HashAggregate`, and any
    /// other needs `SortAggregate`.
    fn buffer(&self) -> Vec<Field>;

    /// Whether Spark keeps the partial result as an object, under `ObjectHashAggregate`.
    fn keeps_objects(&self) -> bool {
        false
    }

    fn accumulator(&self) -> Box<dyn Accumulator>;
}

/// The running state of one aggregate function for many groups, numbered from 0.
///
/// `groups[i]` is the group of row `i`, and `group_count` the number of groups so far. A group
/// may have seen no row at all: the one group of an empty table.
pub trait Accumulator: Send {
    /// Takes in rows of the function's arguments.
    fn update(&mut self, arguments: &[ArrayRef], groups: &[u32], group_count: usize) -> Result<()>;

    /// Takes in rows of partial results.
    fn merge(&mut self, buffer: &[ArrayRef], groups: &[u32], group_count: usize) -> Result<()>;

    /// The partial results, a row for each group.
    fn into_buffer(self: Box<Self>, group_count: usize) -> Result<Vec<ArrayRef>>;

    /// The final results, a row for each group.
    fn finish(self: Box<Self>, group_count: usize) -> Result<ArrayRef>;

    /// About how many bytes it holds. Asked after every batch, so it must be quick.
    fn memory_size(&self) -> usize;
}
