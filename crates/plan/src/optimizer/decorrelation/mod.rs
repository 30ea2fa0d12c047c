//! Makes a subquery independent of the outer row, so that the two can be joined.
//!
//! Usually its conditions on outer columns can be pulled up, to become the join's. Where they cannot,
//! `domain` runs it for every different value of those columns at once.

mod domain;

use kindling_functions::{Implementation, Scalar};
use kindling_protocol::Result;

use super::aggregates::definitions;
use crate::{Attribute, Contents, Evaluator, Expr, ExprKind, Plan, PlanKind};

pub(super) struct Joinable {
    pub plan: Plan,
    /// Which of its rows belong to an outer row.
    pub conditions: Vec<Expr>,
    /// The subquery's columns, as they are computed after the join.
    pub outputs: Vec<Expr>,
    /// Whether an outer row is known to have no more than one.
    pub at_most_one: bool,
}

/// For a join that keeps the subquery's own columns.
pub(super) fn rows(subquery: &Plan, outer: &Plan) -> Result<Joinable> {
    let (plan, conditions) = match pull_up(subquery)? {
        Some((plan, conditions)) => (
            plan,
            conditions
                .iter()
                .map(as_plain_columns)
                .collect::<Result<_>>()?,
        ),
        None => domain::for_all_values(subquery, outer)?,
    };
    Ok(Joinable {
        plan,
        conditions,
        outputs: subquery.columns(),
        at_most_one: subquery.has_at_most(1),
    })
}

/// For a left join, after which the one output is NULL where the subquery has no row.
pub(super) fn scalar(subquery: &Plan, outer: &Plan) -> Result<Joinable> {
    let (mut outputs, mut top) = (subquery.columns(), subquery);
    while let (PlanKind::Project(lower), Some(input)) = (top.kind(), top.input()) {
        outputs = outputs
            .iter()
            .map(|output| output.substitute(&definitions(lower)))
            .collect::<Result<_>>()?;
        top = input;
    }
    let whole = |plan: Plan, conditions: &[Expr], outputs: &[Expr]| {
        let plain = |exprs: &[Expr]| exprs.iter().map(as_plain_columns).collect::<Result<_>>();
        Ok(Joinable {
            plan,
            conditions: plain(conditions)?,
            outputs: plain(outputs)?,
            at_most_one: true,
        })
    };
    match (top.kind(), top.input()) {
        (PlanKind::OneRowRelation, _) => return whole(top.clone(), &[], &outputs),
        (
            PlanKind::Aggregate {
                keys,
                outputs: lower,
            },
            Some(input),
        ) if keys.is_empty() && !is_correlated(top) => {
            if let Some((rows, conditions)) = pull_up(input)?
                && let Some(Keyed {
                    keys,
                    conditions,
                    rows,
                }) = as_keys(&conditions, &rows)?
            {
                let values = outputs
                    .iter()
                    .map(|output| output.substitute(&definitions(lower)))
                    .collect::<Result<Vec<_>>>()?;
                let (groups, outputs) = match (&values[..], subquery.output()) {
                    ([value], [column]) if !value.contains(!PLAIN_AGGREGATE) => {
                        group_whole_value(&rows, keys, &value.alias(column.name.clone()))?
                    }
                    _ => group_for_left_join(&rows, keys, &values)?,
                };
                return whole(groups, &conditions, &outputs);
            }
        }
        _ => {}
    }
    let joinable = rows(subquery, outer)?;
    Ok(Joinable {
        outputs: joinable.outputs.iter().map(padded).collect(),
        ..joinable
    })
}

/// `plan` without its conditions on outer columns, and those conditions. It gives all they read.
pub(super) fn pull_up(plan: &Plan) -> Result<Option<(Plan, Vec<Expr>)>> {
    if !plan.contains(Contents::OUTER_COLUMN) {
        return Ok(Some((plan.clone(), Vec::new())));
    }
    let (mut inputs, mut conditions) = (Vec::new(), Vec::new());
    for child in plan.children() {
        let Some((input, pulled)) = pull_up(child)? else {
            return Ok(None);
        };
        inputs.push(input);
        conditions.extend(pulled);
    }
    let mut pull = |parts: Vec<Expr>| {
        let (pulled, own): (Vec<_>, Vec<_>) = parts
            .into_iter()
            .partition(|part| part.contains(Contents::OUTER_COLUMN));
        conditions.extend(pulled);
        own
    };
    let rewritten = match (plan.kind(), &inputs[..]) {
        (PlanKind::Filter(condition), [input]) => {
            input.filtered(&pull(condition.conjuncts()), plan.origin())?
        }
        (PlanKind::Join(join), _) if join.kind.is_inner() => {
            plan.rebuilt(PlanKind::Join(join.on(&pull(join.conjuncts()))?), inputs)
        }
        _ if is_correlated(plan) => return Ok(None),
        (PlanKind::Project(outputs), _) => plan.rebuilt(
            PlanKind::Project(with_columns_of(outputs, &conditions)),
            inputs,
        ),
        (PlanKind::Sort { .. } | PlanKind::Generate(_), _) => plan.with_children(inputs),
        (PlanKind::Aggregate { keys, outputs }, [input]) if !keys.is_empty() => {
            let Some(Keyed {
                keys: added,
                conditions: equalities,
                rows: input,
            }) = as_keys(&conditions, input)?
            else {
                return Ok(None);
            };
            conditions = equalities;
            let kind = PlanKind::Aggregate {
                keys: with_columns_of(keys, &added),
                outputs: with_columns_of(outputs, &added),
            };
            plan.rebuilt(kind, vec![input])
        }
        _ => return Ok(None),
    };
    Ok(Some((rewritten, conditions)))
}

struct Keyed {
    keys: Vec<Expr>,
    /// The conditions, now on the keys.
    conditions: Vec<Expr>,
    /// The input, which gives the keys too.
    rows: Plan,
}

/// If each condition is `inner = outer`, an outer row meets whole groups of equal inner values. This
/// makes columns of those values.
fn as_keys(conditions: &[Expr], input: &Plan) -> Result<Option<Keyed>> {
    let (mut keys, mut rewritten, mut outputs) = (Vec::new(), Vec::new(), input.columns());
    for condition in conditions {
        let Some(("=" | "<=>", [a, b])) = condition.as_call() else {
            return Ok(None);
        };
        let (inner, outer) = if a.contains(Contents::OUTER_COLUMN) {
            (b, a)
        } else {
            (a, b)
        };
        if inner.contains(Contents::OUTER_COLUMN) || outer.contains(Contents::COLUMN) {
            return Ok(None);
        }
        let mut key = inner.clone();
        if inner.as_column().is_none() {
            outputs.push(inner.alias(inner.sql()));
            key = outputs[outputs.len() - 1].reference();
        }
        let side = |side: &Expr| Ok(if side.is_same_node(inner) { &key } else { side }.clone());
        rewritten.push(condition.map_children(side)?);
        keys.extend((!keys.contains(&key)).then_some(key));
    }
    Ok(Some(Keyed {
        keys,
        conditions: rewritten,
        rows: input.giving(outputs),
    }))
}

/// What a value may hold, if the aggregate is to compute it whole.
const PLAIN_AGGREGATE: Contents = Contents::AGGREGATE.union(Contents::COLUMN);

/// [`group_for_left_join`] for one value that reads no outer column. The aggregate computes it all.
fn group_whole_value(rows: &Plan, keys: Vec<Expr>, value: &Expr) -> Result<(Plan, Vec<Expr>)> {
    let mut of_no_rows = |node: &Expr| {
        let null = Expr::null(node.data_type());
        node.is_aggregate()
            .then(|| node.or_value_of_no_rows(&null))
            .transpose()
    };
    let unmatched = value.unaliased().replace(&mut of_no_rows)?;
    let (mut outputs, mut result) = (
        [std::slice::from_ref(value), &keys].concat(),
        padded(&value.reference()),
    );
    if !Evaluator::constant(&unmatched).is_ok_and(|none| none.is_null()) {
        let mark = Expr::literal(true).alias("alwaysTrue");
        let is_unmatched = padded(&mark.reference()).passed_to("isnull")?;
        result = Expr::call("if", &[is_unmatched, unmatched, result])?;
        outputs.push(mark);
    }
    let groups = rows.under(PlanKind::Aggregate { keys, outputs }, rows.origin());
    Ok((groups, vec![result]))
}

/// Groups `rows`, and gives `values` as they are computed after a left join with the groups. Where there
/// is no group, an aggregate has the value that it has for no rows: a count is 0, not NULL.
fn group_for_left_join(rows: &Plan, keys: Vec<Expr>, values: &[Expr]) -> Result<(Plan, Vec<Expr>)> {
    let calls: Vec<_> = Expr::aggregate_calls(values)
        .iter()
        .map(|call| call.alias(call.sql()))
        .collect();
    let mut after_join = |node: &Expr| {
        let Some(call) = calls.iter().find(|call| call.unaliased() == node) else {
            return Ok(None);
        };
        node.or_value_of_no_rows(&padded(&call.reference()))
            .map(Some)
    };
    let values = values
        .iter()
        .map(|value| value.replace(&mut after_join))
        .collect::<Result<_>>()?;
    let outputs = [&calls[..], &keys].concat();
    Ok((
        rows.under(PlanKind::Aggregate { keys, outputs }, rows.origin()),
        values,
    ))
}

impl Expr {
    /// `result`, or where that is NULL, what this aggregate function gives for no rows.
    pub(super) fn or_value_of_no_rows(&self, result: &Expr) -> Result<Expr> {
        let ExprKind::Call(call) = self.kind() else {
            return Ok(result.clone());
        };
        let Implementation::Aggregate(aggregate) = &call.binding.implementation else {
            return Ok(result.clone());
        };
        match Scalar::new(self.data_type().clone(), aggregate.accumulator().finish(1)?) {
            none if none.is_null() => Ok(result.clone()),
            value => Expr::call("coalesce", &[result.clone(), Expr::literal(value)]),
        }
    }
}

fn padded(column: &Expr) -> Expr {
    column.as_column().map_or_else(
        || column.clone(),
        |own| Expr::column(&own.with(|it| it.nullable = true)),
    )
}

/// Whether the operator's own expressions read an outer column.
fn is_correlated(plan: &Plan) -> bool {
    plan.expressions()
        .iter()
        .any(|expr| expr.contains(Contents::OUTER_COLUMN))
}

/// `list`, and then each column that `readers` read and that it lacks.
fn with_columns_of(list: &[Expr], readers: &[Expr]) -> Vec<Expr> {
    let mut list = list.to_vec();
    for column in readers.iter().flat_map(Expr::columns).map(Expr::column) {
        if !list.contains(&column) {
            list.push(column);
        }
    }
    list
}

/// For after the join, where the outer columns are columns like any other.
pub(super) fn as_plain_columns(expr: &Expr) -> Result<Expr> {
    replace_outer(expr, &mut |column| Ok(Some(Expr::column(column))))
}

type Replacer<'a> = &'a mut dyn FnMut(&Attribute) -> Result<Option<Expr>>;

fn replace_outer(expr: &Expr, replace: Replacer) -> Result<Expr> {
    expr.replace(&mut |node| match node.kind() {
        ExprKind::OuterColumn(column) => replace(column),
        _ => Ok(None),
    })
}

pub(super) fn map_outer_columns(plan: &Plan, replace: Replacer) -> Result<Plan> {
    super::where_found(plan, Contents::OUTER_COLUMN, &mut |expr| {
        replace_outer(expr, replace)
    })
}
