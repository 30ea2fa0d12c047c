//! Reading by bucket limits a scan to one task for each, so Spark gives it up where no operator
//! gains by it. This is its `DisableUnnecessaryBucketedScan`.

use super::{Operator, Partitioning, Physical};
use crate::Settings;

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
