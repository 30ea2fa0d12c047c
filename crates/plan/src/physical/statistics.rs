//! The size of a plan's rows, as Spark guesses it when it has no statistics of columns.
//!
//! The guess is crude: a filter keeps everything, and a join multiplies the sizes of its sides.

use kindling_protocol::DataType;

use super::adaptive::Link;
use super::join_keys::JoinKeys;
use super::planner::Planner;
use crate::{Attribute, Contents, Join, JoinKind, Plan, PlanKind};

/// What Spark assumes of a source that it cannot measure.
const UNKNOWN_BYTES: u128 = i64::MAX as u128;

impl Planner<'_> {
    /// In bytes. What a finished stage has measured replaces the guess.
    pub(super) fn estimated_size(&self, plan: &Plan) -> u128 {
        let measured = self.settled.size_of(plan).map(|size| size.bytes.into());
        if let Some(known) = measured.or(self.sizes.borrow().get(&Link::to(plan)).copied()) {
            return known;
        }
        if let Some((relation, size)) = pruned_input(plan) {
            self.sizes
                .borrow_mut()
                .insert(Link::to(relation), size.into());
        }
        let mut inputs = Vec::with_capacity(plan.children().len());
        for child in plan.children() {
            inputs.push(self.estimated_size(child));
        }
        let size = size_given(plan, &inputs);
        self.sizes.borrow_mut().insert(Link::to(plan), size);
        size
    }
}

/// The table under a filter, and the size of the folders that the filter leaves.
fn pruned_input(filter: &Plan) -> Option<(&Plan, u64)> {
    let relation = filter.input()?;
    let (PlanKind::Filter(condition), PlanKind::Relation { table, output }) =
        (filter.kind(), relation.kind())
    else {
        return None;
    };
    let mut filters = condition.conjuncts();
    filters.retain(|part| part.is_deterministic() && !part.contains(Contents::SUBQUERY));
    Some((relation, table.pruned_size(output, &filters)?))
}

/// Spark knows it only at a few sources, and through the operators that plainly keep or set it.
pub(super) fn row_count(plan: &Plan) -> Option<u64> {
    let input = || row_count(plan.children().first()?);
    match plan.kind() {
        PlanKind::Relation { table, .. } => table.row_count(),
        PlanKind::LocalRelation { rows, .. } => Some(rows.rows as u64),
        PlanKind::Range(range) => Some(range.row_count()),
        PlanKind::Aggregate { keys, .. } if keys.is_empty() => Some(1),
        PlanKind::GlobalLimit(_) => {
            let limit = plan.limit_count()? as u64;
            Some(input().map_or(limit, |rows| rows.min(limit)))
        }
        PlanKind::Offset(count) => {
            let skipped: u64 = count.sql().parse().ok()?;
            Some(input().map_or(0, |rows| rows.saturating_sub(skipped)))
        }
        PlanKind::Sample(sample) => {
            Some((input()? as f64 * (sample.upper - sample.lower)).ceil() as u64)
        }
        PlanKind::Join(join) if matches!(join.kind, JoinKind::LeftSemi | JoinKind::LeftAnti) => {
            input()
        }
        PlanKind::LocalLimit(_)
        | PlanKind::Sort { .. }
        | PlanKind::Rebalance { .. }
        | PlanKind::Repartition { .. }
        | PlanKind::RepartitionByExpression { .. } => input(),
        _ => None,
    }
}

fn size_given(plan: &Plan, inputs: &[u128]) -> u128 {
    let row = row_size(plan.output());
    let first = inputs.first().copied().unwrap_or(1);
    let reshaped = || {
        let before = plan.input().map_or(row, |input| row_size(input.output()));
        (first.saturating_mul(row) / before).max(1)
    };
    let product = || {
        inputs.iter().fold(1, |product: u128, size| {
            product.saturating_mul(*size.max(&1))
        })
    };
    match plan.kind() {
        PlanKind::Relation { table, .. } => table.size_in_bytes().map_or(UNKNOWN_BYTES, u128::from),
        PlanKind::LocalRelation { rows, .. } => row * rows.rows as u128,
        PlanKind::Range(range) => 8 * u128::from(range.row_count()),
        PlanKind::OneRowRelation => 1,
        PlanKind::UnionLoop { .. } | PlanKind::UnionLoopRef { .. } => UNKNOWN_BYTES,
        PlanKind::Aggregate { keys, .. } if keys.is_empty() => row,
        PlanKind::GlobalLimit(_) | PlanKind::Offset(_) => {
            (row * u128::from(row_count(plan).unwrap_or(0))).max(1)
        }
        PlanKind::Expand { projections, .. } => {
            reshaped().saturating_mul(projections.len() as u128)
        }
        PlanKind::Sample(sample) => {
            ((first as f64 * (sample.upper - sample.lower)).ceil() as u128).max(1)
        }
        PlanKind::Union => inputs.iter().copied().fold(0, u128::saturating_add),
        PlanKind::Join(join) => match join.kind {
            JoinKind::LeftSemi | JoinKind::LeftAnti => first,
            _ if has_unique_side(join, plan) => {
                inputs.iter().copied().fold(0, u128::saturating_add)
            }
            _ => product(),
        },
        PlanKind::Project(_)
        | PlanKind::Filter(_)
        | PlanKind::Aggregate { .. }
        | PlanKind::Window { .. } => reshaped(),
        _ => product(),
    }
}

/// Whether one side has each value of the join's keys at most once.
fn has_unique_side(join: &Join, plan: &Plan) -> bool {
    let [left, right] = plan.children() else {
        return false;
    };
    JoinKeys::of(join, left.output(), right.output()).is_ok_and(|JoinKeys { keys, .. }| {
        !keys[0].is_empty() && (left.is_unique_by(&keys[0]) || right.is_unique_by(&keys[1]))
    })
}

/// What Spark takes a row of these columns to need.
pub fn row_size(columns: &[Attribute]) -> u128 {
    let values = columns.iter().map(|column| typical_size(&column.data_type));
    8 + values.sum::<u128>()
}

/// A collection is taken to hold one element.
pub(super) fn typical_size(data_type: &DataType) -> u128 {
    match data_type {
        DataType::Null | DataType::Boolean | DataType::Byte => 1,
        DataType::Short => 2,
        DataType::Int | DataType::Float | DataType::Date | DataType::YearMonthInterval { .. } => 4,
        DataType::Decimal {
            precision: 19.., ..
        }
        | DataType::CalendarInterval => 16,
        DataType::String | DataType::Char(_) | DataType::Varchar(_) => 20,
        DataType::Binary => 100,
        DataType::Variant => 2048,
        DataType::Array { element, .. } => typical_size(element),
        DataType::Map { key, value, .. } => typical_size(key) + typical_size(value),
        DataType::Struct(schema) => schema
            .iter()
            .map(|field| typical_size(&field.data_type))
            .sum(),
        DataType::UserDefined { storage, .. } => typical_size(storage),
        _ => 8,
    }
}
