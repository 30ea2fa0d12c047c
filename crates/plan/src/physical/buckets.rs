//! Changing how a table with buckets is read, to suit the operators above it.

use super::{JoinMethod, Joining, Operator, Partitioning, Physical, Side};
use crate::Settings;

/// Reading by bucket limits a scan to one task for each, so Spark gives it up where no operator
/// gains by it. This is its `DisableUnnecessaryBucketedScan`.
pub(super) fn drop_unneeded(root: &mut Physical, settings: &Settings) {
    if settings.scans.auto_bucketed_scan {
        visit(root, Above::default());
    }
}

/// What lies above an operator, up to the nearest one that needs its rows grouped.
#[derive(Clone, Copy, Default)]
struct Above {
    needs_groups: bool,
    has_exchange: bool,
    /// Anything but a projection, a filter, a sort or a partial aggregate.
    has_other: bool,
}

/// Gives whether the rows of `node` are now in other partitions.
fn visit(node: &mut Physical, above: Above) -> bool {
    let is_exchange = node.stage_id().is_some();
    let below = match &node.operator {
        Operator::Scan(scan) => {
            let is_wasted = !above.needs_groups || (above.has_exchange && !above.has_other);
            let plain = (is_wasted && node.ordering.is_empty()).then(|| scan.regrouped(None));
            let Some(plain) = plain.flatten() else {
                return false;
            };
            (node.operator, node.partitioning) = (Operator::Scan(plain), Partitioning::Unknown);
            return true;
        }
        _ if needs_groups(node) => Above {
            needs_groups: true,
            ..Above::default()
        },
        _ if is_exchange => Above {
            has_exchange: true,
            ..above
        },
        Operator::Project(_)
        | Operator::Filter(_)
        | Operator::Sort { .. }
        | Operator::Aggregate(_)
        | Operator::ColumnarToRow => above,
        _ => Above {
            has_other: true,
            ..above
        },
    };
    let mut has_moved = false;
    for child in &mut node.children {
        has_moved |= visit(child, below);
    }
    has_moved &= !is_exchange && node.partitioning != Partitioning::Single;
    if has_moved {
        node.partitioning = Partitioning::Unknown;
    }
    has_moved
}

fn needs_groups(node: &Physical) -> bool {
    node.relies_on_partitioning()
        && match (&node.operator, node.children.as_slice()) {
            (Operator::Sort { .. }, _) => false,
            // The first step of a `DISTINCT` looks like the last, but comes before the shuffle.
            (Operator::Aggregate(step), [input]) if step.results.is_none() => {
                let keys: Vec<_> = step
                    .keys
                    .iter()
                    .map(|key| key.unaliased().clone())
                    .collect();
                input.partitioning.clusters(&keys)
            }
            _ => true,
        }
}

/// Where one side of a join has a multiple of the other's buckets, reads several of them in each
/// task, so that neither is shuffled. This is Spark's `CoalesceBucketsInJoin`.
pub(super) fn coalesce(inputs: &mut [Physical; 2], join: &Joining, settings: &Settings) {
    let count = |side: Side| {
        let input = side.of(inputs);
        let count = input
            .partitioning
            .count_if_hashed_by(side.of(&join.keys).as_slice());
        count.filter(|_| settings.scans.coalesce_buckets && is_bucket_scan(input))
    };
    let (Some(left), Some(right)) = (count(Side::Left), count(Side::Right)) else {
        return;
    };
    let (finer, few, many) = match left > right {
        true => (Side::Left, right, left),
        false => (Side::Right, left, right),
    };
    // Larger partitions might not fit in a hash table.
    let is_held = join.method == JoinMethod::ShuffledHash && join.build == finer;
    if few < many
        && many.is_multiple_of(few)
        && many / few <= settings.scans.max_bucket_ratio
        && !is_held
    {
        let input = &mut inputs[finer as usize];
        regroup(input, few);
        input.partitioning = Partitioning::Hash {
            keys: finer.of(&join.keys).clone(),
            partitions: few,
        };
    }
}

fn is_bucket_scan(node: &Physical) -> bool {
    node.nodes().all(|node| match &node.operator {
        Operator::Scan(scan) => scan.regrouped(None).is_some(),
        other => matches!(
            other,
            Operator::Project(_) | Operator::Filter(_) | Operator::ColumnarToRow
        ),
    })
}

fn regroup(node: &mut Physical, partitions: usize) {
    (node.partitioning, node.ordering) = (Partitioning::Unknown, Vec::new());
    if let Operator::Scan(scan) = &mut node.operator
        && let Some(regrouped) = scan.regrouped(Some(partitions))
    {
        *scan = regrouped;
    }
    for child in &mut node.children {
        regroup(child, partitions);
    }
}
