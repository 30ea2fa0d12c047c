//! Rules that do the work at once when the rows are already in the plan, or there are none.

use kindling_functions::Batch;
use kindling_protocol::Result;

use super::joins::without_side;
use crate::{Contents, Evaluator, Expr, JoinKind, Plan, PlanKind};

/// Applies a projection, a filter or a limit to rows that the plan holds.
pub fn convert_to_local_relation(plan: &Plan) -> Result<Option<Plan>> {
    let Some((kind, PlanKind::LocalRelation { output, rows })) = plan.pair() else {
        return Ok(None);
    };
    if plan.contains(Contents::SUBQUERY | Contents::PYTHON | Contents::OUTER_COLUMN) {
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
    if let PlanKind::Join(join) = plan.kind() {
        // No row has a match, just as if the side that may be padded were empty.
        let never_matches = join.condition.as_ref().and_then(Expr::truth) == Some(false)
            && join.kind != JoinKind::FullOuter;
        let unmatched = never_matches.then_some(usize::from(join.kind != JoinKind::RightOuter));
        let side = plan.children().iter().position(is_empty).or(unmatched);
        let rest = |side| without_side(plan, &join.kind, side).unwrap_or_else(|| empty_like(plan));
        return Ok(side.map(rest));
    }
    if matches!(plan.kind(), PlanKind::Union) && plan.children().iter().any(is_empty) {
        let inputs = Vec::from_iter(plan.children().iter().filter(|x| !is_empty(x)).cloned());
        return Ok(Some(match &inputs[..] {
            [] => empty_like(plan),
            [only] => only.clone().giving_ids_of(plan),
            _ => plan.with_children(inputs).giving_ids_of(plan),
        }));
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
