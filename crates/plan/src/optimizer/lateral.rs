//! Turns a lateral join into a plain one, or into more work on each row of its left side.

use kindling_protocol::Result;

use super::decorrelation::{self, Joinable};
use super::subqueries::rewrite;
use crate::{Attribute, Expr, Generate, Join, JoinKind, Plan, PlanKind};

pub(super) fn as_join(join: &Join, left: &Plan, right: &Plan) -> Result<Plan> {
    let origin = right.origin();
    // Without an `ON`, Spark drops the rows for which a generator gives none, even in a left join.
    let keeps_unmatched = join.kind == JoinKind::LeftOuter && join.condition.is_some();
    if (join
        .conjuncts()
        .iter()
        .all(|part| *part == Expr::literal(true))
        || !keeps_unmatched)
        && let Some(extended) = for_each_row(right, left, keeps_unmatched)?
    {
        let filtered = extended.filtered(&join.conjuncts(), origin)?;
        return Ok(rewrite(&filtered)?.unwrap_or(filtered));
    }
    let Joinable {
        plan, conditions, ..
    } = decorrelation::rows(right, left)?;
    let joined = left.joined(
        &plan,
        join.kind.clone(),
        &[conditions, join.conjuncts()].concat(),
        origin,
    )?;
    Ok(rewrite(&joined)?.unwrap_or(joined))
}

/// A lateral query that reads no table, such as `explode(t.items)`, is just more work on each row.
fn for_each_row(query: &Plan, left: &Plan, keeps_unmatched: bool) -> Result<Option<Plan>> {
    let input = match query.input() {
        // What a padded row would compute must be NULL, so only plain columns may follow a generator.
        Some(_)
            if keeps_unmatched
                && !query.expressions().iter().all(|x| {
                    x.unaliased().as_column().is_some()
                        || x.role().is_some()
                        || x.as_python().is_some_and(|call| !call.is_scalar())
                }) =>
        {
            None
        }
        Some(input) => for_each_row(input, left, keeps_unmatched)?,
        None => return Ok(matches!(query.kind(), PlanKind::OneRowRelation).then(|| left.clone())),
    };
    let Some(input) = input else { return Ok(None) };
    Ok(match query.kind() {
        PlanKind::Project(outputs) => {
            let outputs = outputs
                .iter()
                .map(decorrelation::as_plain_columns)
                .collect::<Result<_>>()?;
            Some(input.giving([left.columns(), outputs].concat()))
        }
        PlanKind::Generate(generate) if !keeps_unmatched || input.is_same_node(left) => {
            let padded = |column: &Attribute| {
                column.with(|it| it.nullable = column.nullable || keeps_unmatched)
            };
            let generate = Generate {
                generator: decorrelation::as_plain_columns(&generate.generator)?,
                outer: generate.outer || keeps_unmatched,
                generated: generate.generated.iter().map(padded).collect(),
                dropped: Vec::new(),
            };
            Some(input.under(PlanKind::Generate(generate), query.origin()))
        }
        _ => None,
    })
}
