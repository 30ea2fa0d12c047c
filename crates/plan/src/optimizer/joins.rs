//! Rules about joins: their hints, their kind, their order and their keys.

use foldhash::HashSet;
use kindling_protocol::{DataType, Result};

use super::aggregates::ignores_repeats;
use super::join_conditions::fits_in_join;
use crate::{ColumnId, Contents, Evaluator, Expr, Join, JoinHint, JoinKind, Plan, PlanKind};

/// Moves each hint into the nearest join above it, and drops one that has none.
pub fn absorb_hints(plan: &Plan) -> Result<Option<Plan>> {
    let (PlanKind::Join(join), [left, right]) = (plan.kind(), plan.children()) else {
        let is_hint = |plan: &&Plan| matches!(plan.kind(), PlanKind::Hint(_));
        let Some(mut hinted) = Some(plan).filter(is_hint).and_then(Plan::input) else {
            return Ok(None);
        };
        while let Some(input) = Some(hinted).filter(is_hint).and_then(Plan::input) {
            hinted = input;
        }
        return Ok(Some(
            absorb_hints(hinted)?.unwrap_or_else(|| hinted.clone()),
        ));
    };
    let hints = [hint_in(left), hint_in(right)];
    let is_new = hints != [None; 2] && hints != join.hints;
    Ok(is_new.then(|| {
        plan.rebuilt(
            PlanKind::Join(Join {
                hints,
                ..join.clone()
            }),
            plan.children().to_vec(),
        )
    }))
}

fn hint_in(side: &Plan) -> Option<JoinHint> {
    let first_of_set = |plan: &Plan| {
        matches!(
            plan.kind(),
            PlanKind::Intersect { .. } | PlanKind::Except { .. }
        )
    };
    let mut chain = std::iter::successors(Some(side), |plan| {
        if first_of_set(plan) {
            plan.children().first()
        } else {
            plan.input()
        }
    });
    chain.find_map(|plan| match plan.kind() {
        PlanKind::Hint(hint) => Some(*hint),
        _ => None,
    })
}

/// Makes an outer join inner if its padded rows are dropped, and removes one that adds nothing.
pub fn eliminate_outer_join(plan: &Plan) -> Result<Option<Plan>> {
    match plan.kind() {
        PlanKind::Filter(condition) => without_padding(plan, condition),
        PlanKind::Aggregate { outputs, .. } if ignores_repeats(outputs) => {
            let Some((node, projection)) = plan.input_past_projection() else {
                return Ok(None);
            };
            let reader = projection.unwrap_or(plan);
            let direct = kept_side(reader, node).map(|(kept, _)| reader.over(kept.clone()));
            Ok(direct.map(|direct| {
                if projection.is_some() {
                    plan.over(direct)
                } else {
                    direct
                }
            }))
        }
        PlanKind::Project(_) => {
            let node = &plan.children()[0];
            let sides =
                kept_side(plan, node).filter(|(kept, other)| matches_once(node, kept, other));
            Ok(sides.map(|(kept, _)| plan.over(kept.clone())))
        }
        _ => Ok(None),
    }
}

/// The side of an outer join that keeps all its rows, and the other, if `reader` reads only the first.
fn kept_side<'a>(reader: &Plan, node: &'a Plan) -> Option<(&'a Plan, &'a Plan)> {
    let (kept, other) = match (node.kind(), node.children()) {
        (PlanKind::Join(join), [left, right]) if join.kind == JoinKind::LeftOuter => (left, right),
        (PlanKind::Join(join), [left, right]) if join.kind == JoinKind::RightOuter => (right, left),
        _ => return None,
    };
    let read = Expr::column_ids(reader.expressions());
    read.is_subset(&kept.output_ids()).then_some((kept, other))
}

/// Whether a row of `kept` matches at most one of `other`.
fn matches_once(node: &Plan, kept: &Plan, other: &Plan) -> bool {
    let parts = Vec::from_iter(node.expressions().into_iter().flat_map(Expr::conjuncts));
    let keys = parts.iter().filter_map(|part| match part.as_comparison()? {
        ("=" | "<=>", a, b) if a.reads_only(kept.output()) => Some(b.clone()),
        ("=" | "<=>", a, b) if b.reads_only(kept.output()) => Some(a.clone()),
        _ => None,
    });
    other.is_unique_by(&Vec::from_iter(keys))
}

/// Whether the condition fails for a row in which all the columns of `side` are NULL.
fn drops_padding(condition: &Expr, side: &Plan) -> bool {
    let is_null = |node: &Expr| {
        let mut pending = vec![node];
        while let Some(next) = pending.pop() {
            if next.as_column().is_some() && next.reads_only(side.output()) {
                return true;
            }
            pending.extend(next.children().iter().filter(|_| next.passes_on_nulls()));
        }
        false
    };
    if is_null(condition) {
        return true;
    }
    if condition.contains(!Contents::COLUMN) || !condition.reads_only(side.output()) {
        return false;
    }
    let padded =
        condition.replace(&mut |node| Ok(node.as_column().map(|x| Expr::null(&x.data_type))));
    let answer = padded.and_then(|padded| Evaluator::constant(&padded));
    answer.is_ok_and(|answer| answer.as_bool() != Some(true))
}

fn without_padding(plan: &Plan, condition: &Expr) -> Result<Option<Plan>> {
    let node = &plan.children()[0];
    let PlanKind::Join(join) = node.kind() else {
        return Ok(None);
    };
    if !matches!(
        join.kind,
        JoinKind::LeftOuter | JoinKind::RightOuter | JoinKind::FullOuter
    ) {
        return Ok(None);
    }
    let parts = condition.conjuncts();
    let is_required = |side: usize| {
        parts
            .iter()
            .any(|part| drops_padding(part, &node.children()[side]))
    };
    let kind = match (&join.kind, is_required(0), is_required(1)) {
        (JoinKind::RightOuter, true, _)
        | (JoinKind::LeftOuter, _, true)
        | (JoinKind::FullOuter, true, true) => JoinKind::Inner,
        (JoinKind::FullOuter, true, _) => JoinKind::LeftOuter,
        (JoinKind::FullOuter, _, true) => JoinKind::RightOuter,
        _ => return Ok(None),
    };
    let narrower = node.rebuilt(
        PlanKind::Join(Join {
            kind,
            ..join.clone()
        }),
        node.children().to_vec(),
    );
    Ok(Some(plan.with_children(vec![narrower])))
}

/// In `FROM a, b, c WHERE ...`, joins next a table that some condition ties to those so far, rather
/// than pair every row with every row.
pub fn reorder(plan: &Plan) -> Result<Option<Plan>> {
    let (mut tables, mut conditions, mut first) = (Vec::new(), Vec::new(), plan);
    loop {
        first = match (first.kind(), first.children()) {
            (PlanKind::Filter(condition), [input])
                if condition.is_deterministic() && is_plain_inner(input) =>
            {
                conditions.splice(0..0, condition.conjuncts());
                input
            }
            (PlanKind::Join(join), [left, right]) if is_plain_inner(first) => {
                conditions.splice(0..0, join.conjuncts());
                tables.insert(0, (right, first, join));
                left
            }
            _ => break,
        };
    }
    if tables.len() < 2 || conditions.is_empty() {
        return Ok(None);
    }
    let with_reads = |part: Expr| (Expr::column_ids([&part]), part);
    let mut conditions = Vec::from_iter(conditions.into_iter().map(with_reads));
    let (mut joined, mut so_far) = (first.clone(), first.output_ids());
    while !tables.is_empty() {
        let is_tied = |table: &Plan| {
            let own = table.output_ids();
            let ties = |reads: &HashSet<ColumnId>| {
                reads
                    .iter()
                    .all(|id| so_far.contains(id) || own.contains(id))
                    && !reads.is_subset(&so_far)
                    && !reads.is_subset(&own)
            };
            conditions.iter().any(|(reads, _)| ties(reads))
        };
        let next = tables.iter().position(|(table, ..)| is_tied(table));
        let (table, node, join) = tables.remove(next.unwrap_or(0));
        so_far.extend(table.output_ids());
        let own = conditions.extract_if(.., |(reads, part)| {
            reads.is_subset(&so_far) && fits_in_join(part)
        });
        let own = Vec::from_iter(own.map(|(_, part)| part));
        joined = node.rebuilt(PlanKind::Join(join.on(&own)?), vec![joined, table.clone()]);
    }
    let rest = Vec::from_iter(conditions.into_iter().map(|(_, part)| part));
    let mut reordered = joined.filtered(&rest, plan.origin())?;
    if reordered.columns() != plan.columns() {
        reordered = reordered.giving(plan.columns());
    }
    Ok((!reordered.is_copy_of(plan)).then_some(reordered))
}

fn is_plain_inner(plan: &Plan) -> bool {
    matches!(plan.kind(), PlanKind::Join(join) if join.kind.is_inner() && join.hints == [None; 2])
}

/// What a join gives when one of its sides is known to be empty, if it gives anything.
pub(super) fn without_side(plan: &Plan, kind: &JoinKind, empty: usize) -> Option<Plan> {
    let survives = match kind {
        JoinKind::Inner | JoinKind::Cross | JoinKind::LeftSemi => false,
        JoinKind::FullOuter => true,
        JoinKind::RightOuter => empty == 0,
        _ => empty == 1,
    };
    let kept = plan.children().get(1 - empty).filter(|_| survives)?;
    let output = |column: Expr| match kind {
        _ if column.reads_only(kept.output()) => column,
        JoinKind::Existence(_) => Expr::literal(false).named_as(&column),
        _ => Expr::null(column.data_type()).named_as(&column),
    };
    Some(kept.giving(plan.columns().into_iter().map(output).collect()))
}

/// Rows are hashed by the bytes of their keys, in which 0.0 and -0.0 differ.
pub fn normalize_floating_keys(plan: &Plan) -> Result<Option<Plan>> {
    let normalized = |key: &Expr| match key.data_type() {
        DataType::Float | DataType::Double => key.passed_to("normalizenanandzero"),
        _ => Ok(key.clone()),
    };
    match (plan.kind(), plan.children()) {
        (PlanKind::Join(_), [left, right]) => {
            let is_key = |value: &Expr, side: &Plan| {
                value.contains(Contents::COLUMN) && value.reads_only(side.output())
            };
            let mut in_equality = |node: &Expr| match node.as_call() {
                Some(("and", _)) => Ok(None),
                Some(("=" | "<=>", [a, b]))
                    if (is_key(a, left) && is_key(b, right))
                        || (is_key(b, left) && is_key(a, right)) =>
                {
                    node.map_children(normalized).map(Some)
                }
                _ => Ok(Some(node.clone())),
            };
            plan.map_expressions(|condition| condition.replace(&mut in_equality))
        }
        (
            PlanKind::Window {
                functions,
                partition,
                order,
            },
            inputs,
        ) if partition.iter().any(|key| key.data_type().is_floating()) => {
            let kind = PlanKind::Window {
                functions: functions.clone(),
                partition: partition.iter().map(normalized).collect::<Result<_>>()?,
                order: order.clone(),
            };
            Ok(Some(plan.rebuilt(kind, inputs.to_vec())))
        }
        _ => Ok(None),
    }
}
