//! Aggregates of distinct values. The physical planner handles one set of distinct arguments;
//! here several sets are reduced to none.

use std::hash::Hash;

use foldhash::HashSet;
use kindling_protocol::{DataType, Field, Result};

use crate::{Attribute, BoundCall, Expr, ExprKind, Plan, PlanKind};

/// `DISTINCT` changes nothing if the function is blind to repeats, or if there are none.
pub fn eliminate_distinct(plan: &Plan) -> Result<Option<Plan>> {
    let (PlanKind::Aggregate { .. }, Some(input)) = (plan.kind(), plan.input()) else {
        return Ok(None);
    };
    let mut eliminate = |node: &Expr| {
        let ExprKind::Call(call) = node.kind() else {
            return Ok(None);
        };
        let (mut arguments, distinct) = (node.children().to_vec(), call.distinct);
        let filter = arguments.pop_if(|_| call.filtered);
        let is_idle = distinct && (is_blind_to_repeats(node) || input.is_unique_by(&arguments));
        Ok(is_idle.then(|| node.over_all_rows(arguments, filter)))
    };
    plan.map_expressions(|expr| expr.replace(&mut eliminate))
}

pub(super) fn is_blind_to_repeats(call: &Expr) -> bool {
    const NAMES: [&str; 7] = [
        "min",
        "max",
        "collect_set",
        "bit_and",
        "bit_or",
        "bool_and",
        "bool_or",
    ];
    call.as_call()
        .is_some_and(|(name, _)| NAMES.contains(&name))
}

/// `FILTER (WHERE true)` keeps every row.
pub fn eliminate_filter(expr: &Expr) -> Result<Option<Expr>> {
    let (ExprKind::Call(call), [arguments @ .., condition]) = (expr.kind(), expr.children()) else {
        return Ok(None);
    };
    Ok((call.filtered && condition.truth() == Some(true))
        .then(|| unfiltered(expr, call, arguments.to_vec())))
}

fn unfiltered(expr: &Expr, call: &BoundCall, arguments: Vec<Expr>) -> Expr {
    let call = BoundCall {
        filtered: false,
        ..call.clone()
    };
    Expr::new(ExprKind::Call(call), arguments, expr.origin().clone())
}

/// Leaves an aggregate with at most one set of distinct arguments, and with no `FILTER` on those.
pub fn rewrite(plan: &Plan) -> Result<Option<Plan>> {
    if !matches!(plan.kind(), PlanKind::Aggregate { .. }) {
        return Ok(None);
    }
    let moved = plan.map_expressions(|expr| expr.replace(&mut move_filter_inside))?;
    Ok(rewrite_several(moved.as_ref().unwrap_or(plan))?.or(moved))
}

/// `count(DISTINCT a) FILTER (WHERE c)` is `count(DISTINCT if(c, a, NULL))`, as aggregates skip NULLs.
fn move_filter_inside(expr: &Expr) -> Result<Option<Expr>> {
    let (ExprKind::Call(call), [value, rest @ .., condition]) = (expr.kind(), expr.children())
    else {
        return Ok(None);
    };
    if !call.distinct || !call.filtered {
        return Ok(None);
    }
    let children = [&[condition.then_or_null(value)?], rest].concat();
    Ok(Some(unfiltered(expr, call, children)))
}

/// Rewrites `count(DISTINCT a), count(DISTINCT b), sum(c)` as two aggregates over an `Expand`.
///
/// `Expand` copies each row once for each set of distinct arguments, and once for the ordinary
/// aggregates, tagging the copies with a `gid`. The first aggregate groups by the keys, the
/// distinct arguments and the tag, which removes repeats. The second lets each function see only
/// the rows with its tag.
fn rewrite_several(plan: &Plan) -> Result<Option<Plan>> {
    let (PlanKind::Aggregate { keys, outputs }, Some(input)) = (plan.kind(), plan.input()) else {
        return Ok(None);
    };
    let (distinct, ordinary): (Vec<_>, Vec<_>) = Expr::aggregate_calls(outputs)
        .into_iter()
        .partition(Expr::is_distinct);
    let sets = unique(distinct.iter().map(Expr::children));
    if sets.len() < 2 {
        return Ok(None);
    }
    let distinct_slots = Slots::for_values(sets.iter().copied().flatten());
    let ordinary_slots = Slots::for_values(
        ordinary
            .iter()
            .flat_map(Expr::children)
            .filter(|value| !value.is_constant()),
    );
    let tag = Attribute::fresh(&Field::new("gid", DataType::Int, false));

    let copy = |gid: usize, distinct: &[Expr], ordinary: &[Expr]| {
        let tag = vec![Expr::literal(gid as i32)];
        [
            keys.clone(),
            distinct_slots.filled_with(distinct),
            tag,
            ordinary_slots.filled_with(ordinary),
        ]
        .concat()
    };
    let ordinary_copy = (!ordinary.is_empty()).then(|| copy(0, &[], &ordinary_slots.values));
    let distinct_copies = sets
        .iter()
        .enumerate()
        .map(|(index, set)| copy(index + 1, set, &[]));
    let first_keys = [
        keys.clone(),
        distinct_slots.columns.clone(),
        vec![Expr::column(&tag)],
    ]
    .concat();
    let output = first_keys
        .iter()
        .chain(&ordinary_slots.columns)
        .filter_map(Expr::to_attribute)
        .collect();
    let projections = ordinary_copy.into_iter().chain(distinct_copies).collect();
    let expanded = input.under(
        PlanKind::Expand {
            projections,
            output,
        },
        plan.origin(),
    );

    let partial: Vec<_> = ordinary
        .iter()
        .map(|call| {
            call.with_children(ordinary_slots.read(call.children()))
                .alias(call.full_sql())
        })
        .collect();
    let first = PlanKind::Aggregate {
        keys: first_keys.clone(),
        outputs: [first_keys, partial.clone()].concat(),
    };

    let tagged = |gid: usize| Expr::call("=", &[Expr::column(&tag), Expr::literal(gid as i32)]);
    let mut second_half = |node: &Expr| {
        if let Some(index) = sets
            .iter()
            .position(|set| node.is_distinct() && *set == node.children())
        {
            return Ok(Some(node.over_all_rows(
                distinct_slots.read(node.children()),
                Some(tagged(index + 1)?),
            )));
        }
        let computed = ordinary
            .iter()
            .position(|call| call == node)
            .and_then(|index| partial[index].to_attribute());
        let Some(computed) = computed else {
            return Ok(None);
        };
        let picked = Expr::call("first", &[Expr::column(&computed), Expr::literal(true)])?;
        let picked = picked.over_all_rows(picked.children().to_vec(), Some(tagged(0)?));
        // An empty table has no row to pick, yet its count is 0.
        node.or_value_of_no_rows(&picked).map(Some)
    };
    let outputs = outputs
        .iter()
        .map(|output| output.replace(&mut second_half))
        .collect::<Result<_>>()?;
    let second = PlanKind::Aggregate {
        keys: keys.clone(),
        outputs,
    };
    Ok(Some(
        expanded
            .under(first, plan.origin())
            .under(second, plan.origin()),
    ))
}

/// Columns of the `Expand`, each holding its value in some copies and NULL in the others.
struct Slots {
    values: Vec<Expr>,
    columns: Vec<Expr>,
}

impl Slots {
    fn for_values<'a>(values: impl Iterator<Item = &'a Expr>) -> Self {
        let values = unique(values.cloned());
        let column = |value: &Expr| {
            Expr::column(&Attribute::fresh(&Field::new(
                value.full_sql(),
                value.data_type().clone(),
                true,
            )))
        };
        Self {
            columns: values.iter().map(column).collect(),
            values,
        }
    }

    fn filled_with(&self, present: &[Expr]) -> Vec<Expr> {
        let fill = |value: &Expr| match present.contains(value) {
            true => value.clone(),
            false => Expr::null(value.data_type()),
        };
        self.values.iter().map(fill).collect()
    }

    /// The arguments, read from their slots.
    fn read(&self, arguments: &[Expr]) -> Vec<Expr> {
        let slot = |argument: &Expr| self.values.iter().position(|value| value == argument);
        arguments
            .iter()
            .map(|argument| {
                slot(argument)
                    .map_or(argument, |index| &self.columns[index])
                    .clone()
            })
            .collect()
    }
}

/// The first of each set of equal items, in their order.
pub(super) fn unique<T: Eq + Hash + Clone>(items: impl IntoIterator<Item = T>) -> Vec<T> {
    let mut seen = HashSet::default();
    let items = items.into_iter();
    items.filter(|item| seen.insert(item.clone())).collect()
}

impl Expr {
    /// The different aggregate calls within a select list, in order of appearance.
    pub(crate) fn aggregate_calls(outputs: &[Expr]) -> Vec<Expr> {
        let nodes = outputs.iter().flat_map(Expr::nodes);
        unique(nodes.filter(|node| node.is_aggregate()).cloned())
    }

    pub(crate) fn is_distinct(&self) -> bool {
        matches!(self.kind(), ExprKind::Call(call) if call.distinct)
    }

    /// This aggregate function without DISTINCT, of other arguments, on the rows that pass `filter`.
    fn over_all_rows(&self, mut arguments: Vec<Expr>, filter: Option<Expr>) -> Expr {
        let ExprKind::Call(call) = self.kind() else {
            return self.clone();
        };
        let call = BoundCall {
            distinct: false,
            filtered: filter.is_some(),
            ..call.clone()
        };
        arguments.extend(filter);
        Expr::new(ExprKind::Call(call), arguments, self.origin().clone())
    }
}
