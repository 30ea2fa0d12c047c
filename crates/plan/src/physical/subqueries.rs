//! Planning the subqueries that run by themselves: scalar ones, and those that prune partitions.

use kindling_protocol::{Error, Result};

use super::partitioning::next_plan_id;
use super::planner::plan_tree;
use super::reuse::Fingerprint;
use super::{JoinMethod, Operator, Physical, PhysicalPlan, Progress};
use crate::{ColumnId, Contents, Expr, Plan, PlanKind, Settings, Subquery, SubqueryKind};

#[derive(Debug, Clone)]
pub struct PlannedSubquery {
    pub id: ColumnId,
    pub plan: PhysicalPlan,
    pub purpose: Purpose,
    /// The one whose rows it takes: itself, unless an earlier one gives the same.
    source: ColumnId,
    /// The `id` that its line shows.
    pub(super) number: u64,
}

#[derive(Debug, Clone)]
pub enum Purpose {
    /// It gives one value.
    Scalar,
    /// The values of this expression over its rows are those of the partitions to read.
    Pruning(Expr),
    /// It would prune partitions, but is not worth running.
    Unused,
}

impl Progress {
    /// The subquery expressions that an operator holds.
    pub fn subqueries_of(&self, node: &Physical) -> Vec<Expr> {
        match self.subqueries.is_empty() {
            true => Vec::new(),
            false => held_by(node),
        }
    }

    /// The subquery that runs for this expression, if any does.
    pub fn subquery(&self, expr: &Expr) -> Option<&PlannedSubquery> {
        let source = self.own_subquery(expr)?.source;
        let planned = self.subqueries.iter().find(|other| other.id == source)?;
        (!matches!(planned.purpose, Purpose::Unused)).then_some(planned)
    }

    pub(super) fn own_subquery(&self, expr: &Expr) -> Option<&PlannedSubquery> {
        let id = expr.as_subquery()?.id;
        self.subqueries.iter().find(|planned| planned.id == id)
    }
}

/// Adds the subqueries of a plan, and theirs.
pub(super) fn plan_all(
    query: &PhysicalPlan,
    settings: &Settings,
    planned: &mut Vec<PlannedSubquery>,
) -> Result<()> {
    if !query.logical.contains(Contents::SUBQUERY) {
        return Ok(());
    }
    for expr in query.root.nodes().flat_map(held_by) {
        let Some(subquery) = expr.as_subquery() else {
            continue;
        };
        if planned.iter().any(|known| known.id == subquery.id) {
            continue;
        }
        let (mut plan, purpose) = match subquery.kind {
            SubqueryKind::Pruning { key, pays } => {
                pruning(subquery, key, pays, &query.root, settings)?
            }
            _ => (plan_tree(&subquery.plan, settings)?, Purpose::Scalar),
        };
        plan.adaptive = settings.adaptive;
        plan_all(&plan, settings, planned)?;
        let gives_the_same = |other: &&PlannedSubquery| {
            let has_same_purpose = match (&purpose, &other.purpose) {
                (Purpose::Scalar, Purpose::Scalar) => true,
                (Purpose::Pruning(ours), Purpose::Pruning(theirs)) => ours == theirs,
                _ => false,
            };
            settings.operators.reuses_subqueries
                && has_same_purpose
                && other.plan.logical.same_result(&plan.logical)
        };
        let source = (planned.iter().find(gives_the_same)).map_or(subquery.id, |it| it.source);
        planned.push(PlannedSubquery {
            id: subquery.id,
            plan,
            purpose,
            source,
            number: next_plan_id(),
        });
    }
    Ok(())
}

/// The other side of the join that a pruning subquery comes from, and that side's keys.
pub(super) fn pruning_side(subquery: &Subquery) -> Option<(&Plan, Vec<Expr>)> {
    let keys = subquery.plan.expressions().into_iter();
    let keys = keys.map(|key| key.unaliased().clone()).collect();
    Some((subquery.plan.input()?, keys))
}

/// The keys come free with the join's broadcast. Without one they take a query of their own.
fn pruning(
    subquery: &Subquery,
    key: usize,
    pays: bool,
    root: &Physical,
    settings: &Settings,
) -> Result<(PhysicalPlan, Purpose)> {
    let malformed = || Error::bug("a pruning subquery has no key");
    let (side, keys) = pruning_side(subquery).ok_or_else(malformed)?;
    let key = keys.get(key).ok_or_else(malformed)?.clone();
    let mut plan = plan_tree(side, settings)?;
    let broadcast = plan.root.clone().broadcast(keys, false, side.origin());
    let wanted = Fingerprint::of(&broadcast).filter(|_| settings.operators.reuses_exchanges);
    let broadcasts = root.nodes().filter_map(|node| match &node.operator {
        Operator::Join(join) if join.method == JoinMethod::BroadcastHash => {
            Fingerprint::of(node.children.get(join.build as usize)?)
        }
        _ => None,
    });
    if wanted.is_some_and(|wanted| {
        Vec::from_iter(broadcasts)
            .iter()
            .any(|it| it.matches(&wanted))
    }) {
        plan.root = broadcast;
        return Ok((plan, Purpose::Pruning(key)));
    }
    if settings.operators.prunes_by_broadcast_only || !pays {
        return Ok((plan, Purpose::Unused));
    }
    let named = key.alias(key.to_string());
    let column = Expr::column(&named.to_attribute().ok_or_else(malformed)?);
    let distinct = PlanKind::Aggregate {
        keys: vec![column.clone()],
        outputs: vec![column.clone()],
    };
    let values = side.giving(vec![named]).under(distinct, side.origin());
    Ok((plan_tree(&values, settings)?, Purpose::Pruning(column)))
}

fn held_by(node: &Physical) -> Vec<Expr> {
    let exprs = node.expressions();
    let holders = exprs.iter().filter(|it| it.contains(Contents::SUBQUERY));
    let subqueries = (holders.flat_map(Expr::nodes)).filter(|it| it.as_subquery().is_some());
    subqueries.cloned().collect()
}
