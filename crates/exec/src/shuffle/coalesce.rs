//! Adaptive execution's first trick: one task reads several small neighbouring partitions.

use kindling_plan::Settings;
use kindling_plan::physical::{Operator, Physical, ShuffleCause};

use super::reads::{Read, Tasks, Written};

/// Shuffles whose partitions must stay in step, as the two sides of a join.
struct Group {
    shuffles: Vec<u64>,
    /// Whether a join above tries every pair of rows, which makes even a small partition much work.
    multiplies: bool,
}

pub(super) fn merge_neighbours(
    top: &Physical,
    written: &Written,
    tasks: &mut Tasks,
    settings: &Settings,
) {
    let summed = |group: Group| {
        let mut sides = group.shuffles.iter().filter_map(|id| written.get(id));
        let first = sides.next()?.stored.clone();
        let sizes = sides.try_fold(first, |sizes, side| {
            let sums = sizes.iter().zip(&side.stored).map(|(a, b)| a + b);
            (side.stored.len() == sizes.len()).then(|| sums.collect())
        })?;
        Some((group, sizes))
    };
    let groups: Vec<_> = groups(top).into_iter().filter_map(summed).collect();
    let total: u64 = groups.iter().flat_map(|(_, sizes)| sizes).sum();
    let cores = if settings.parallelism_first {
        settings.default_parallelism
    } else {
        1
    };
    let fewest_tasks = settings.adaptation.fewest_partitions.unwrap_or(cores);
    let least = settings.min_partition_bytes;
    for (group, sizes) in groups {
        // The groups share the cores in proportion to their size.
        let bytes = sizes.iter().sum::<u64>();
        let fewest_tasks =
            (fewest_tasks as f64 * bytes as f64 / total.max(1) as f64).round() as u64;
        let most = if group.multiplies {
            least
        } else {
            settings.advisory_partition_bytes
        };
        let target = bytes.div_ceil(fewest_tasks.max(1)).min(most).max(least);
        for id in group.shuffles {
            if let Some(reads) = tasks.get_mut(&id) {
                *reads = merged(reads, &sizes, target, least);
            }
        }
    }
}

/// A partition that several tasks read stays as it is. Those between are merged.
fn merged(reads: &[Read], sizes: &[u64], target: u64, least: u64) -> Vec<Read> {
    let by_partition = Vec::from_iter(reads.chunk_by(|a, b| a.partitions == b.partitions));
    let mut merged = Vec::new();
    for run in by_partition.chunk_by(|a, b| a.len() == 1 && b.len() == 1) {
        let [[first], .., [last]] = run else {
            merged.extend(run.concat());
            continue;
        };
        let (start, end) = (first.partitions.start, last.partitions.end);
        let own = sizes.get(start..end).unwrap_or_default();
        if run.len() < by_partition.len() && own.iter().all(|size| *size == 0) {
            continue;
        }
        let starts = coalesce(own, target, least);
        let ends = starts.iter().copied().skip(1).chain([own.len()]);
        merged.extend(starts.iter().zip(ends).map(|(from, to)| Read {
            maps: first.maps.clone(),
            partitions: start + from..start + to,
        }));
    }
    merged
}

fn groups(top: &Physical) -> Vec<Group> {
    let (mut groups, mut pending) = (Vec::new(), vec![(top, false)]);
    while let Some((node, multiplies)) = pending.pop() {
        if node.stage_id().is_none() && !node.pairs_partitions() {
            let multiplies = multiplies || tries_every_pair(node);
            pending.extend(node.children.iter().map(|child| (child, multiplies)));
        } else if !node.stage_nodes().any(has_fixed_partitions) {
            let shuffles = node.stage_nodes().filter(|node| node.is_exchange());
            groups.push(Group {
                shuffles: shuffles.filter_map(Physical::stage_id).collect(),
                multiplies: multiplies || node.stage_nodes().any(tries_every_pair),
            });
        }
    }
    groups
}

fn tries_every_pair(node: &Physical) -> bool {
    matches!(&node.operator, Operator::Join(join) if join.keys[0].is_empty())
}

fn has_fixed_partitions(node: &Physical) -> bool {
    node.children.is_empty() || node.shuffle_cause() == Some(ShuffleCause::RepartitionByNumber)
}

/// The first partition of each task, given each partition's size in bytes.
fn coalesce(sizes: &[u64], target: u64, least: u64) -> Vec<usize> {
    let mut starts = vec![0];
    // The bytes of the task being filled, and of the one before it.
    let (mut current, mut previous) = (0, 0);
    for (partition, &size) in sizes.iter().enumerate() {
        if partition == 0 || current + size <= target {
            current += size;
        } else if current >= least && current > 0 {
            starts.push(partition);
            (previous, current) = (current, size);
        } else if 0 < previous && previous < size {
            // Too small to stand alone, it joins the smaller of its neighbours.
            starts.pop();
            starts.push(partition);
            (previous, current) = (previous + current, size);
        } else {
            current += size;
        }
    }
    if previous > 0 && current < least.max(1) {
        starts.pop();
    }
    starts
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn neighbours_are_joined_up_to_the_target() {
        assert_eq!(coalesce(&[40, 40, 40, 90, 5, 5, 100], 100, 1), [0, 2, 3, 6]);
    }

    #[test]
    fn a_sliver_joins_its_smaller_neighbour() {
        assert_eq!(coalesce(&[98, 5, 200], 100, 10), [0, 2]);
        assert_eq!(coalesce(&[200, 5, 98], 100, 10), [0, 1]);
        assert_eq!(coalesce(&[98, 5], 100, 10), [0]);
    }

    #[test]
    fn an_empty_shuffle_is_one_task() {
        assert_eq!(coalesce(&[0, 0, 0], 100, 10), [0]);
    }
}
