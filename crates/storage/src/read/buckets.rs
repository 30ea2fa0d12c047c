//! Buckets: files that each hold the rows whose keys hash to one number, which is in their name.

use std::collections::BTreeSet;

use arrow_array::Int32Array;
use kindling_functions::{Scalar, downcast};
use kindling_plan::{Attribute, Evaluator, Expr};
use kindling_protocol::Result;

use super::Split;
use crate::format::Decoder;
use crate::paths::file_name;
use crate::stream::DataFile;

/// The start of this many files is looked at, where others may have written them.
const CHECKED_FILES: usize = 16;

/// How a scan deals with the buckets of its table.
#[derive(Clone)]
pub struct Bucketing {
    pub count: usize,
    pub keys: Vec<Expr>,
    /// The columns that each file is sorted by, as far as they are read.
    pub sort_by: Vec<Expr>,
    /// The only buckets whose rows can meet the filters.
    pub selected: Option<BTreeSet<usize>>,
    pub layout: Layout,
}

#[derive(Clone, Copy)]
pub enum Layout {
    /// This many partitions, of whole buckets. It divides their count.
    ByBucket(usize),
    /// Partitions by size, as for any files, for this reason.
    BySize(&'static str),
}

impl Bucketing {
    pub fn selects(&self, file: &DataFile) -> bool {
        let buckets = self.selected.as_ref().zip(bucket_of(file));
        buckets.is_none_or(|(selected, bucket)| selected.contains(&bucket))
    }

    pub fn selected_count(&self) -> usize {
        self.selected.as_ref().map_or(self.count, BTreeSet::len)
    }
}

/// The `3` of `part-00000-id_00003.c000.snappy.parquet`.
pub fn bucket_of(file: &DataFile) -> Option<usize> {
    file_name(&file.path).rsplit('_').find_map(|part| {
        let digits = part.split_once('.').map_or(part, |(digits, _)| digits);
        digits.parse().ok()
    })
}

/// A partition for each bucket, or for several where there are to be fewer partitions.
pub fn partitions<'a>(files: impl Iterator<Item = &'a DataFile>, count: usize) -> Vec<Vec<Split>> {
    let mut partitions = vec![Vec::new(); count];
    for file in files.filter(|file| file.size > 0) {
        let place = bucket_of(file).and_then(|bucket| bucket.checked_rem(count));
        if let Some(partition) = place.and_then(|place| partitions.get_mut(place)) {
            partition.push(Split::whole(file));
        }
    }
    partitions
}

/// Whether the first rows of some files are in the buckets that their names say.
pub fn are_in_place(
    files: &[DataFile],
    decoder: &std::sync::Arc<dyn Decoder>,
    read: &[Attribute],
    bucketing: &Bucketing,
) -> Result<bool> {
    let mut evaluator = Evaluator::new(&[bucket_for(&bucketing.keys, bucketing.count)?], read, 0)?;
    let files = files.iter().filter(|file| file.size > 0);
    for file in files.take(CHECKED_FILES) {
        let Some(batch) = decoder.clone().read(&Split::whole(file))?.next() else {
            continue;
        };
        for column in evaluator.evaluate(&batch?)?.columns {
            let buckets = downcast::<Int32Array>(&column)?.values();
            if (buckets.iter()).any(|bucket| usize::try_from(*bucket).ok() != bucket_of(file)) {
                return Ok(false);
            }
        }
    }
    Ok(true)
}

/// The buckets that rows which meet all of `filters` can be in. `None` for any.
pub fn select(filters: &[Expr], key: &Expr, count: usize) -> Option<BTreeSet<usize>> {
    let each = filters.iter().filter_map(|one| meeting(one, key, count));
    each.reduce(|left, right| &left & &right)
}

fn meeting(filter: &Expr, key: &Expr, count: usize) -> Option<BTreeSet<usize>> {
    let is_key = |tested: &Expr| {
        let columns = tested.as_column().zip(key.as_column());
        columns.is_some_and(|(tested, key)| tested.id == key.id)
    };
    let holding = |values: &[Expr]| -> Option<BTreeSet<usize>> {
        let bucket = |value: &Expr| {
            // Equal numbers of two types have different hashes.
            value
                .as_literal()
                .filter(|_| value.data_type() == key.data_type())?;
            let bucket =
                Evaluator::constant(&bucket_for(std::slice::from_ref(value), count).ok()?).ok()?;
            usize::try_from(
                *downcast::<Int32Array>(&bucket.array)
                    .ok()?
                    .values()
                    .first()?,
            )
            .ok()
        };
        values.iter().map(bucket).collect()
    };
    match filter.as_call()? {
        ("=" | "<=>", [tested, value]) | ("=" | "<=>", [value, tested]) if is_key(tested) => {
            holding(std::slice::from_ref(value))
        }
        ("in", [tested, values @ ..]) if is_key(tested) => holding(values),
        ("isnull", [tested]) if is_key(tested) => {
            holding(&[Expr::literal(Scalar::null(key.data_type().clone()))])
        }
        ("and", both) => select(both, key, count),
        ("or", [left, right]) => Some(&meeting(left, key, count)? | &meeting(right, key, count)?),
        _ => None,
    }
}

fn bucket_for(keys: &[Expr], count: usize) -> Result<Expr> {
    Expr::call(
        "pmod",
        &[Expr::call("hash", keys)?, Expr::literal(count as i32)],
    )
}
