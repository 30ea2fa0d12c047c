//! Rules that do the work at once when the rows are already in the plan, or there are none.

use kindling_functions::Batch;
use kindling_protocol::Result;

use super::joins::without_side;
use crate::{Contents, Evaluator, Plan, PlanKind};

/// Applies a projection, a filter or a limit to rows that the plan holds.
pub fn convert_to_local_relation(plan: &Plan) -> Result<Option<Plan>> {
    let Some((kind, PlanKind::LocalRelation { output, rows })) = plan.pair() else {
        return Ok(None);
    };
    if plan.contains(Contents::SUBQUERY | Contents::PYTHON) {
        return Ok(None);
    }
    let rows = match (kind, plan.limit_count()) {
        (PlanKind::Offset(_), _) => return Ok(None),
        (PlanKind::Project(outputs), _) => Evaluator::new(outputs, output, 0)?.evaluate(rows)?,
        (PlanKind::Filter(condition), _) => {
            Evaluator::new(std::slice::from_ref(condition), output, 0)?.filter(rows)?
        }
        (_, Some(count)) => rows.slice(0, count),
        _ => return Ok(None),
    };
    Ok(Some(holding(plan, rows)))
}

/// No rows in, no rows out: except from an aggregate of the whole table, which gives one.
pub fn propagate_empty_relation(plan: &Plan) -> Result<Option<Plan>> {
    let is_empty = |input: &Plan| matches!(input.kind(), PlanKind::LocalRelation { rows, .. } if rows.rows == 0);
    if let (PlanKind::Join(join), Some(side)) =
        (plan.kind(), plan.children().iter().position(is_empty))
    {
        return Ok(Some(
            without_side(plan, &join.kind, side).unwrap_or_else(|| empty_like(plan)),
        ));
    }
    let always_gives_a_row =
        matches!(plan.kind(), PlanKind::Aggregate { keys, .. } if keys.is_empty());
    let starved = !plan.children().is_empty() && plan.children().iter().all(is_empty);
    Ok((starved && !always_gives_a_row).then(|| empty_like(plan)))
}

pub(super) fn empty_like(plan: &Plan) -> Plan {
    holding(
        plan,
        Batch::empty(plan.output().iter().map(|column| &column.data_type)),
    )
}

fn holding(plan: &Plan, rows: Batch) -> Plan {
    Plan::analyzed(
        PlanKind::LocalRelation {
            output: plan.output().to_vec(),
            rows,
        },
        Vec::new(),
        plan.origin(),
    )
}
