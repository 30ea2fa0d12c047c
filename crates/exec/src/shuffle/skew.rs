//! Splitting a partition that is too large among several tasks, each of which reads it from only
//! some of the map tasks.

use std::ops::Range;

use kindling_plan::Settings;

use super::Sizes;
use super::reads::Read;

/// Two neighbouring parts are one if that is under this many times the target.
const MERGED_SHARE: f64 = 1.2;

/// A part of a join's partition does not stand alone if it is under this share of the target.
const SMALL_SHARE: f64 = 0.2;

/// For each partition, its reads: several if a join should split it.
pub(super) fn for_join(sizes: &Sizes, settings: &Settings) -> Vec<Vec<Read>> {
    let by_median = (sizes.median() as f64 * settings.adaptation.skew_factor) as u64;
    let threshold = settings.adaptation.skew_bytes.max(by_median);
    let usual = sizes.stored.iter().filter(|size| **size <= threshold);
    let average = usual.clone().sum::<u64>() / usual.count().max(1) as u64;
    let target = settings.advisory_partition_bytes.max(average);
    split(sizes, threshold, target, SMALL_SHARE)
}

pub(super) fn for_rebalance(sizes: &Sizes, settings: &Settings) -> Vec<Vec<Read>> {
    let target = settings.advisory_partition_bytes;
    split(
        sizes,
        target,
        target,
        settings.adaptation.small_rebalanced_share,
    )
}

pub(super) fn unsplit(sizes: &Sizes) -> Vec<Vec<Read>> {
    split(sizes, u64::MAX, u64::MAX, 0.0)
}

fn split(sizes: &Sizes, threshold: u64, target: u64, small_share: f64) -> Vec<Vec<Read>> {
    let reads = |(partition, size): (usize, &u64)| {
        let read = |maps| Read {
            maps,
            partitions: partition..partition + 1,
        };
        if *size <= threshold {
            return vec![read(0..sizes.maps)];
        }
        let parts = parts(&sizes.blocks_of(partition), target, small_share);
        parts.into_iter().map(read).collect()
    };
    sizes.stored.iter().enumerate().map(reads).collect()
}

/// Runs of blocks of about `target` bytes.
fn parts(blocks: &[u64], target: u64, small_share: f64) -> Vec<Range<usize>> {
    let mut filled: Vec<(Range<usize>, u64)> = Vec::new();
    for (index, size) in blocks.iter().enumerate() {
        match filled.last_mut() {
            Some((run, bytes)) if *bytes + size <= target => {
                (run.end, *bytes) = (index + 1, *bytes + size)
            }
            _ => filled.push((index..index + 1, *size)),
        }
    }
    let is_under = |bytes: u64, share: f64| (bytes as f64) < target as f64 * share;
    filled.dedup_by(|(later, more), (run, bytes)| {
        let merges =
            is_under(*bytes + *more, MERGED_SHARE) || is_under(*more.min(bytes), small_share);
        if merges {
            (run.end, *bytes) = (later.end, *bytes + *more);
        }
        merges
    });
    filled.into_iter().map(|(run, _)| run).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn blocks_are_gathered_up_to_the_target() {
        assert_eq!(
            parts(&[50, 50, 90, 300, 60], 100, 0.2),
            [0..2, 2..3, 3..4, 4..5]
        );
    }

    #[test]
    fn a_sliver_stays_with_a_neighbour() {
        assert_eq!(parts(&[10, 200, 200, 10], 100, 0.2), [0..2, 2..4]);
        assert_eq!(parts(&[60, 55, 100], 100, 0.2), [0..2, 2..3]);
    }
}
