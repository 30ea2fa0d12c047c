//! Rules that put a subquery in a simpler form, before any becomes a join.

use kindling_protocol::Result;

use super::decorrelation::pull_up;
use super::distinct_aggregates::unique;
use super::subqueries::{needs_join, rewrite};
use super::with_plan;
use crate::{Contents, Expr, Plan, PlanKind, Subquery, SubqueryKind};

/// An `EXISTS` that reads no outer column is settled by one row.
pub fn exists_as_one_row(expr: &Expr) -> Result<Option<Expr>> {
    let Some(subquery) = expr.as_subquery() else {
        return Ok(None);
    };
    if subquery.kind != SubqueryKind::Exists || !expr.children().is_empty() {
        return Ok(None);
    }
    let (one, origin) = (Expr::literal(1), expr.origin());
    let rows = subquery.plan.giving(vec![one.alias("col")]);
    let first = (rows.under(PlanKind::LocalLimit(one.clone()), origin))
        .under(PlanKind::GlobalLimit(one), origin);
    let value = Subquery::expr(SubqueryKind::Scalar, first, Vec::new());
    value
        .with_origin(origin.clone())
        .passed_to("isnotnull")
        .map(Some)
}

/// `(SELECT 1 + 2)` is just its value.
pub fn inline_single_values(plan: &Plan) -> Result<Option<Plan>> {
    let mut inline = |node: &Expr| {
        let scalar = node
            .as_subquery()
            .filter(|it| it.kind == SubqueryKind::Scalar);
        Ok(match scalar.and_then(|subquery| subquery.plan.pair()) {
            Some((PlanKind::Project(outputs), PlanKind::OneRowRelation)) => {
                let value = outputs.first().filter(|value| value.is_constant());
                value.map(|value| value.unaliased().clone())
            }
            _ => None,
        })
    };
    plan.map_expressions_where(
        |expr| expr.contains(Contents::SUBQUERY),
        |expr| expr.rewrite_up(&mut inline),
    )
}

/// Lifts the conditions on the outer row to the top of each `EXISTS` and `IN`, so that the rest can
/// be optimized by itself while the test moves with its filter. Those that do not allow this are
/// joined at once.
pub fn pull_up_conditions(plan: &Plan) -> Result<Option<Plan>> {
    let holders = Vec::from_iter(plan.expressions().into_iter().filter(|x| needs_join(x)));
    if holders.is_empty()
        || holders
            .iter()
            .flat_map(|x| x.nodes())
            .any(Expr::is_correlated_scalar)
        || matches!(plan.kind(), PlanKind::LateralJoin(_))
    {
        return Ok(None);
    }
    let mut can_wait = matches!(plan.kind(), PlanKind::Filter(_) | PlanKind::Project(_))
        && !plan.contains(Contents::OUTER_COLUMN);
    let mut lift = |node: &Expr| {
        let test = node
            .as_subquery()
            .filter(|it| it.kind != SubqueryKind::Scalar);
        let Some(subquery) = test.filter(|_| !node.children().is_empty()) else {
            return Ok(None);
        };
        let pulled = pull_up(&subquery.plan)?.filter(|(_, conditions)| {
            !node.children().iter().any(needs_join)
                && !conditions
                    .iter()
                    .any(|part| part.contains(Contents::SUBQUERY))
        });
        let Some((rows, conditions)) = pulled else {
            can_wait = false;
            return Ok(None);
        };
        if conditions.is_empty() {
            return Ok(None);
        }
        let outputs = match subquery.kind {
            SubqueryKind::Exists => Vec::new(),
            _ => subquery.plan.columns(),
        };
        let read = outputs.iter().chain(&conditions).flat_map(Expr::columns);
        let rows = rows.giving(unique(read.map(Expr::column)));
        let lifted = rows.filtered(&conditions, subquery.plan.origin())?;
        Ok(Some(with_plan(node, subquery, lifted.giving(outputs))))
    };
    let lifted = plan.map_expressions_where(needs_join, |expr| expr.rewrite_up(&mut lift))?;
    if can_wait { Ok(lifted) } else { rewrite(plan) }
}
