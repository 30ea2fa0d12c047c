//! Drops every column that nothing above reads, as low in the plan as it can.

use foldhash::HashSet;
use kindling_protocol::Result;

use super::nested_columns::alias_fields;
use crate::{ColumnId, Expr, Generate, Plan, PlanKind, Settings};

type Needed = HashSet<ColumnId>;

pub fn prune_columns(plan: &Plan, settings: &Settings) -> Result<Option<Plan>> {
    let aliased = settings.scans.nested_pruning.then(|| alias_fields(plan));
    let aliased = aliased.transpose()?;
    prune(aliased.as_ref().unwrap_or(plan), &plan.output_ids()).map(Some)
}

/// `plan`, computing no more than is `needed`. It may still pass on other columns.
fn prune(plan: &Plan, needed: &Needed) -> Result<Plan> {
    let plan = drop_unneeded_outputs(plan, needed).unwrap_or_else(|| plan.clone());
    let mut read = Expr::column_ids(plan.expressions());
    match plan.kind() {
        PlanKind::Project(_) => plan.map_children(|input| prune(input, &read)),
        PlanKind::Aggregate { .. } | PlanKind::Expand { .. } | PlanKind::Apply(_) => {
            plan.map_children(|input| narrow(input, &read))
        }
        PlanKind::Union => prune_union(&plan, needed),
        PlanKind::UnionLoop { .. } => plan.map_children(|input| prune(input, &input.output_ids())),
        PlanKind::Window { functions, .. } if functions.is_empty() => {
            prune(&plan.children()[0], needed)
        }
        kind => {
            read.extend(needed);
            // A projection under a filter would only be pushed back over it.
            let step = if matches!(kind, PlanKind::Filter(_)) {
                prune
            } else {
                narrow
            };
            plan.map_children(|input| step(input, &read))
        }
    }
}

/// `plan`, giving only what is `needed`.
fn narrow(plan: &Plan, needed: &Needed) -> Result<Plan> {
    let pruned = prune(plan, needed)?;
    let kept: Vec<_> = pruned
        .output()
        .iter()
        .filter(|column| needed.contains(&column.id))
        .map(Expr::column)
        .collect();
    Ok(if kept.len() == pruned.output().len() {
        pruned
    } else {
        pruned.under(PlanKind::Project(kept), plan.origin())
    })
}

fn drop_unneeded_outputs(plan: &Plan, needed: &Needed) -> Option<Plan> {
    if let PlanKind::Generate(generate) = plan.kind() {
        // The array that is exploded would otherwise be copied into each of its own rows.
        let mut dropped: Vec<_> = generate
            .generator
            .columns()
            .map(|column| column.id)
            .collect();
        dropped.retain(|id| !needed.contains(id));
        let kind = (dropped != generate.dropped).then(|| {
            PlanKind::Generate(Generate {
                dropped,
                ..generate.clone()
            })
        })?;
        return Some(plan.rebuilt(kind, plan.children().to_vec()));
    }
    if plan
        .output()
        .iter()
        .all(|column| needed.contains(&column.id))
    {
        return None;
    }
    let kept = |outputs: &[Expr]| {
        let pairs = outputs.iter().zip(plan.output());
        pairs
            .filter(|(_, column)| needed.contains(&column.id))
            .map(|(output, _)| output.clone())
            .collect()
    };
    let kind = match plan.kind() {
        PlanKind::Project(outputs) => PlanKind::Project(kept(outputs)),
        PlanKind::Aggregate { keys, outputs } => PlanKind::Aggregate {
            keys: keys.clone(),
            outputs: kept(outputs),
        },
        PlanKind::Window {
            functions,
            partition,
            order,
        } => {
            let mut wanted = functions.clone();
            wanted.retain(|function| {
                function
                    .to_attribute()
                    .is_some_and(|column| needed.contains(&column.id))
            });
            if wanted.len() == functions.len() {
                return None;
            }
            PlanKind::Window {
                functions: wanted,
                partition: partition.clone(),
                order: order.clone(),
            }
        }
        PlanKind::Expand {
            projections,
            output,
        } => PlanKind::Expand {
            projections: projections.iter().map(|row| kept(row)).collect(),
            output: output
                .iter()
                .filter(|column| needed.contains(&column.id))
                .cloned()
                .collect(),
        },
        _ => return None,
    };
    Some(plan.input()?.under(kind, plan.origin()))
}

/// A union matches columns by position, so every input must keep the same positions.
fn prune_union(union: &Plan, needed: &Needed) -> Result<Plan> {
    union.map_children(|input| {
        let pairs = input.output().iter().zip(union.output());
        let kept: Vec<_> = pairs
            .filter(|(_, merged)| needed.contains(&merged.id))
            .map(|(own, _)| Expr::column(own))
            .collect();
        let pruned = prune(input, &Expr::column_ids(&kept))?;
        Ok(if pruned.columns() == kept {
            pruned
        } else {
            pruned.under(PlanKind::Project(kept), union.origin())
        })
    })
}
