//! Dynamic partition pruning: a join reads only those partitions of a table whose values the other
//! side turns out to have.

use std::collections::HashMap;

use kindling_protocol::Result;

use crate::{Contents, Expr, JoinKind, Plan, PlanKind, Settings, Subquery, SubqueryKind};

/// The other side is copied into the filter, which could double a plan at each join.
const MAX_COPIED_NODES: usize = 200;

pub fn prune_partitions(plan: &Plan, settings: &Settings) -> Result<Option<Plan>> {
    (settings.operators.prunes_partitions)
        .then(|| prune_joins(plan, settings))
        .transpose()
}

fn prune_joins(plan: &Plan, settings: &Settings) -> Result<Plan> {
    if !plan.contains(Contents::JOIN) {
        return Ok(plan.clone());
    }
    let plan = plan.map_children(|child| prune_joins(child, settings))?;
    Ok(prune_join(&plan, settings)?.unwrap_or(plan))
}

fn prune_join(plan: &Plan, settings: &Settings) -> Result<Option<Plan>> {
    let (PlanKind::Join(join), [left, right]) = (plan.kind(), plan.children()) else {
        return Ok(None);
    };
    let sides = [left, right];
    let may_prune = match join.kind {
        JoinKind::Inner | JoinKind::LeftSemi => [true, true],
        JoinKind::RightOuter => [true, false],
        JoinKind::LeftOuter => [false, true],
        _ => return Ok(None),
    };
    if !sides.iter().any(|side| side.nodes().any(is_partitioned)) {
        return Ok(None);
    }
    let keys = Vec::from_iter(join.conjuncts().iter().filter_map(|part| {
        let ("=", [a, b]) = part.as_call()? else {
            return None;
        };
        let reads = |key: &Expr, side: &Plan| !key.is_constant() && key.reads_only(side.output());
        let mut pairs = [[a, b], [b, a]].into_iter();
        let pair = pairs.find(|[a, b]| reads(a, left) && reads(b, right))?;
        Some(pair.map(Expr::clone))
    }));
    let mut inputs = sides.map(Plan::clone);
    for (index, pair) in keys.iter().enumerate() {
        for own in (0..2).filter(|own| may_prune[*own] && is_selective(sides[1 - own])) {
            let named = keys.iter().map(|pair| pair[1 - own].alias("key"));
            let source = Source {
                keys: sides[1 - own].giving(named.collect()),
                index,
                settings,
            };
            if let Some(pruned) = source.prune(&inputs[own], &pair[own])? {
                inputs[own] = pruned;
                break;
            }
        }
    }
    let is_unchanged = inputs[0].is_same_node(left) && inputs[1].is_same_node(right);
    Ok((!is_unchanged).then(|| plan.with_children(inputs.into())))
}

/// Where the values come from.
struct Source<'a> {
    keys: Plan,
    index: usize,
    settings: &'a Settings,
}

impl Source<'_> {
    /// The plan with a filter over each table in which `key` is made of partition columns.
    fn prune(&self, plan: &Plan, key: &Expr) -> Result<Option<Plan>> {
        if !key.is_deterministic()
            || key.contains(Contents::SUBQUERY | Contents::PYTHON | Contents::AGGREGATE)
            || key.columns().next().is_none()
            || !key.reads_only(plan.output())
            || !plan.expressions().into_iter().all(Expr::is_deterministic)
        {
            return Ok(None);
        }
        let in_input = |index: usize, key: &Expr| {
            let mut inputs = plan.children().to_vec();
            let Some(input) = inputs.get_mut(index) else {
                return Ok(None);
            };
            let Some(pruned) = self.prune(input, key)? else {
                return Ok(None);
            };
            *input = pruned;
            Ok(Some(plan.with_children(inputs)))
        };
        match (plan.kind(), plan.input()) {
            (PlanKind::Relation { .. }, _) => self.filter(plan, key, Vec::new(), plan),
            (PlanKind::Filter(condition), Some(input)) if is_partitioned(input) => {
                self.filter(input, key, condition.conjuncts(), plan)
            }
            (PlanKind::Aggregate { keys, .. }, _) if keys.is_empty() => Ok(None),
            (PlanKind::Project(outputs) | PlanKind::Aggregate { outputs, .. }, _) => {
                in_input(0, &replaced(key, plan, outputs)?)
            }
            (
                PlanKind::Filter(_)
                | PlanKind::Sort { .. }
                | PlanKind::Repartition { .. }
                | PlanKind::RepartitionByExpression { .. },
                _,
            ) => in_input(0, key),
            (PlanKind::Join(join), _) => match join.kind {
                JoinKind::FullOuter => Ok(None),
                JoinKind::RightOuter => in_input(1, key),
                JoinKind::Inner | JoinKind::Cross => Ok(in_input(0, key)?.or(in_input(1, key)?)),
                _ => in_input(0, key),
            },
            (PlanKind::Union, _) => {
                let pruned = plan.map_children(|input| {
                    let key = replaced(key, plan, &input.columns())?;
                    Ok(self.prune(input, &key)?.unwrap_or_else(|| input.clone()))
                })?;
                Ok((!pruned.is_same_node(plan)).then_some(pruned))
            }
            _ => Ok(None),
        }
    }

    /// The relation under `conditions` and one more. That takes the place of `top`.
    fn filter(
        &self,
        relation: &Plan,
        key: &Expr,
        mut conditions: Vec<Expr>,
        top: &Plan,
    ) -> Result<Option<Plan>> {
        let PlanKind::Relation { table, output } = relation.kind() else {
            return Ok(None);
        };
        let columns = table.partition_columns().into_iter();
        let columns = Vec::from_iter(columns.filter_map(|place| output.get(place).cloned()));
        let saved =
            table.size_in_bytes().unwrap_or(0) as f64 * self.settings.operators.pruned_share;
        let pays = saved > self.bytes_read();
        if !key.reads_only(&columns) || !(pays || self.settings.operators.reuses_exchanges) {
            return Ok(None);
        }
        let kind = SubqueryKind::Pruning {
            key: self.index,
            pays,
        };
        conditions.push(Subquery::expr(kind, self.keys.clone(), vec![key.clone()]));
        relation.filtered(&conditions, top.origin()).map(Some)
    }

    fn bytes_read(&self) -> f64 {
        let leaves = self.keys.nodes().filter(|node| node.children().is_empty());
        let sizes = leaves.map(|leaf| crate::physical::estimate(leaf, self.settings).bytes as f64);
        sizes.sum()
    }
}

/// `key`, with `values` in the place of the plan's columns.
fn replaced(key: &Expr, plan: &Plan, values: &[Expr]) -> Result<Expr> {
    let pairs = plan.output().iter().zip(values);
    let pairs = pairs.map(|(column, value)| (column.id, value.unaliased().clone()));
    key.substitute(&HashMap::from_iter(pairs))
}

fn is_partitioned(plan: &Plan) -> bool {
    matches!(plan.kind(), PlanKind::Relation { table, .. } if !table.partition_columns().is_empty())
}

/// Whether a filter is likely to leave it few keys. They must be the same each time it runs.
fn is_selective(plan: &Plan) -> bool {
    let filters = |node: &Plan| matches!(node.kind(), PlanKind::Filter(it) if drops_many(it));
    plan.size() <= MAX_COPIED_NODES && !plan.contains(Contents::RANDOM) && plan.nodes().any(filters)
}

fn drops_many(condition: &Expr) -> bool {
    const TESTS: [&str; 13] = [
        "=",
        "<=>",
        "!=",
        "<",
        "<=",
        ">",
        ">=",
        "in",
        "like",
        "rlike",
        "startswith",
        "endswith",
        "contains",
    ];
    match condition.as_call() {
        Some(("not" | "and", parts)) => parts.iter().any(drops_many),
        Some(("or", parts)) => parts.iter().all(drops_many),
        call => call.is_some_and(|(name, _)| TESTS.contains(&name)),
    }
}
