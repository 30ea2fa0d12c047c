//! Conditions that follow from those written. They give sources cheap tests to apply early.

use foldhash::HashSet;
use kindling_protocol::Result;

use super::constants::passes_on_nulls;
use super::distinct_aggregates::unique;
use crate::{Contents, Expr, JoinKind, Plan, PlanKind};

pub fn infer_filters(plan: &Plan) -> Result<Option<Plan>> {
    match (plan.kind(), plan.children()) {
        (PlanKind::Filter(condition), [input]) => {
            let mut inferred = not_null_tests(condition)?;
            let written = HashSet::from_iter(condition.conjuncts());
            inferred.retain(|test| !written.contains(test));
            if inferred.is_empty() {
                return Ok(None);
            }
            input
                .filtered(
                    &[Expr::all_of(&inferred)?, condition.clone()],
                    plan.origin(),
                )
                .map(Some)
        }
        (PlanKind::Join(join), [_, _]) => {
            // Only a side whose unmatched rows are dropped can drop them sooner.
            let droppable = match join.kind {
                JoinKind::Inner | JoinKind::Cross | JoinKind::LeftSemi => [true, true],
                JoinKind::RightOuter => [true, false],
                JoinKind::LeftOuter | JoinKind::LeftAnti | JoinKind::LeftSingle => [false, true],
                _ => return Ok(None),
            };
            let Some(condition) = &join.condition else {
                return Ok(None);
            };
            let implied = [
                across_equalities(condition, plan)?,
                not_null_tests(condition)?,
            ]
            .concat();
            let mut sides = droppable.into_iter();
            let narrowed = plan.map_children(|side| {
                let (mut own, known) = (implied.clone(), HashSet::from_iter(known_of(side)));
                let allowed = sides.next() == Some(true);
                own.retain(|test| {
                    allowed && test.reads_only(side.output()) && !known.contains(test)
                });
                side.filtered(&own, plan.origin())
            })?;
            Ok(Some(narrowed))
        }
        // An empty or NULL array gives no row.
        (PlanKind::Generate(generate), [input]) if !generate.outer => {
            let Some(("explode" | "posexplode" | "inline", [values])) =
                generate.generator.as_call()
            else {
                return Ok(None);
            };
            if values.as_column().is_none() {
                return Ok(None);
            }
            let size = Expr::call("size", std::slice::from_ref(values))?;
            let tests = [
                Expr::call(">", &[size, Expr::literal(0)])?,
                Expr::call("isnotnull", std::slice::from_ref(values))?,
            ];
            Ok(Some(plan.with_children(vec![
                input.filtered(&tests, plan.origin())?,
            ])))
        }
        _ => Ok(None),
    }
}

/// The columns that are not NULL wherever the condition holds: `a` for `a > 1`.
pub(super) fn cannot_be_null(condition: &Expr) -> Vec<Expr> {
    let mut columns = Vec::new();
    for part in condition
        .conjuncts()
        .iter()
        .filter(|part| part.is_deterministic())
    {
        let mut pending = match part.as_call() {
            Some(("isnotnull", [value])) => vec![value],
            _ => vec![part],
        };
        while let Some(value) = pending.pop() {
            if passes_on_nulls(value) {
                pending.extend(value.children().iter().rev());
            } else if value.as_column().is_some() {
                columns.push(value.clone());
            }
        }
    }
    unique(columns)
}

fn not_null_tests(condition: &Expr) -> Result<Vec<Expr>> {
    let nullable = cannot_be_null(condition)
        .into_iter()
        .filter(Expr::is_nullable);
    nullable
        .map(|column| Expr::call("isnotnull", &[column]))
        .collect()
}

/// If `a = b` joins two sides and one has kept only `a > 1`, then the other needs only `b > 1`.
fn across_equalities(condition: &Expr, join: &Plan) -> Result<Vec<Expr>> {
    let known: Vec<_> = join.children().iter().flat_map(known_of).collect();
    let mut implied = Vec::new();
    for part in condition.conjuncts() {
        let Some(("=", [a, b])) = part.as_call() else {
            continue;
        };
        // 0.0 equals -0.0, yet a test may tell them apart.
        if a.data_type().is_floating() {
            continue;
        }
        for (from, to) in [(a, b), (b, a)]
            .into_iter()
            .filter(|(from, to)| from.as_column().and(to.as_column()).is_some())
        {
            let carries = |test: &&Expr| {
                let is_plain = !test.contains(!Contents::COLUMN)
                    && !matches!(test.as_call(), Some(("isnotnull", _)));
                is_plain
                    && test.contains(Contents::COLUMN)
                    && test.columns().all(|column| Expr::column(column) == *from)
            };
            for test in known.iter().filter(carries) {
                implied.push(test.replace(&mut |node| Ok((node == from).then(|| to.clone())))?);
            }
        }
    }
    Ok(implied)
}

/// Conditions that every row of the plan has met.
fn known_of(plan: &Plan) -> Vec<Expr> {
    let passes_rows = |plan: &Plan| match plan.kind() {
        PlanKind::Project(_) | PlanKind::Filter(_) => true,
        PlanKind::Join(join) => !matches!(join.kind, JoinKind::RightOuter | JoinKind::FullOuter),
        _ => false,
    };
    let chain = std::iter::successors(Some(plan), |plan| {
        plan.children().first().filter(|_| passes_rows(plan))
    });
    let conditions = chain.filter_map(|plan| match plan.kind() {
        PlanKind::Filter(condition) => Some(condition.conjuncts()),
        _ => None,
    });
    conditions.flatten().collect()
}
