//! The conditions that every row of a plan is known to meet.

use std::collections::HashMap;
use std::rc::Rc;

use kindling_protocol::Result;

use super::condition_set::Conditions;
use crate::{Attribute, ColumnId, Contents, Expr, ExprKind, JoinKind, Plan, PlanKind};

/// Each alias and each equality can double what is known. Knowing less is always safe.
const MAX_KNOWN: usize = 200;

/// What is known of the rows of an optimized plan, kept for when they are stored without it.
pub struct KnownConditions {
    columns: Vec<ColumnId>,
    conditions: Vec<Expr>,
}

impl KnownConditions {
    pub fn of(plan: &Plan) -> Result<Self> {
        Ok(Self {
            columns: plan.output().iter().map(|column| column.id).collect(),
            conditions: Constraints::default().of(plan)?.to_vec(),
        })
    }

    /// The conditions on these columns, which are in the places of the plan's.
    pub fn on(&self, columns: &[Attribute]) -> Result<Vec<Expr>> {
        let pairs = self
            .columns
            .iter()
            .copied()
            .zip(columns.iter().map(Expr::column));
        let own = HashMap::from_iter(pairs);
        self.conditions
            .iter()
            .map(|condition| condition.substitute(&own))
            .collect()
    }
}

/// Works each plan out once.
#[derive(Default)]
pub(super) struct Constraints {
    /// By the plan's address. Holding the plan keeps that from being reused.
    known: HashMap<usize, (Plan, Rc<Conditions>)>,
}

impl Constraints {
    /// They read only the plan's own columns, and hold no subquery.
    pub fn of(&mut self, plan: &Plan) -> Result<Rc<Conditions>> {
        if let Some((_, known)) = self.known.get(&plan.address()) {
            return Ok(known.clone());
        }
        let mut inputs = Vec::with_capacity(plan.children().len());
        for child in plan.children() {
            inputs.push(self.of(child)?);
        }
        let known = Rc::new(given(plan, &inputs)?);
        self.known
            .insert(plan.address(), (plan.clone(), known.clone()));
        Ok(known)
    }

    /// Whether every row of the plan meets the condition.
    pub fn holds(&mut self, condition: &Expr, plan: &Plan) -> Result<bool> {
        if let Some(("isnotnull", [value])) = condition.as_call()
            && let Some(column) = value.as_column()
            && plan
                .output()
                .iter()
                .any(|own| own.id == column.id && !own.nullable)
        {
            return Ok(true);
        }
        Ok(self.of(plan)?.contains(condition))
    }
}

#[inline(never)]
fn given(plan: &Plan, inputs: &[Rc<Conditions>]) -> Result<Conditions> {
    let mut all = match (plan.kind(), inputs) {
        (PlanKind::Filter(condition), [input]) => implied_by(&[input, &condition.conjuncts()])?,
        (PlanKind::Join(join), [left, right]) => match join.kind {
            JoinKind::Inner | JoinKind::Cross => implied_by(&[left, right, &join.conjuncts()])?,
            JoinKind::LeftSemi => implied_by(&[left, &join.conjuncts()])?,
            JoinKind::RightOuter => right.to_vec(),
            JoinKind::FullOuter => Vec::new(),
            _ => left.to_vec(),
        },
        (PlanKind::Project(outputs) | PlanKind::Aggregate { outputs, .. }, [input]) => {
            under_new_names(input, outputs)?
        }
        (PlanKind::Relation { table, output }, _) => table.constraints(output)?,
        (PlanKind::Union, _) => common_to(plan, inputs)?,
        (PlanKind::Expand { .. } | PlanKind::Apply(_), _) => Vec::new(),
        (_, [input]) => input.to_vec(),
        _ => Vec::new(),
    };
    if !all.is_empty() {
        let visible = plan.output_ids();
        all.retain(|fact| is_usable(fact) && fact.columns().all(|x| visible.contains(&x.id)));
    }
    Ok(all.into_iter().take(MAX_KNOWN).collect())
}

pub(super) fn is_usable(fact: &Expr) -> bool {
    fact.contains(Contents::COLUMN) && !fact.contains(Contents::RANDOM | Contents::SUBQUERY)
}

/// The facts, what follows from them across equalities, and the values that they show not to be NULL.
pub(super) fn implied_by(facts: &[&[Expr]]) -> Result<Vec<Expr>> {
    let mut all = Conditions::from_iter(facts.concat());
    if all.len() <= MAX_KNOWN {
        all.extend(across_equalities(&all)?);
    }
    let present = Conditions::from_iter(all.iter().flat_map(cannot_be_null));
    for value in present.iter().filter(|value| value.is_nullable()) {
        all.insert(value.passed_to("isnotnull")?);
    }
    Ok(all.to_vec())
}

/// If `a = b` and `a > 1`, then `b > 1`.
fn across_equalities(facts: &[Expr]) -> Result<Vec<Expr>> {
    let is_column = |value: &Expr| value.as_column().is_some();
    let is_cast_column = |value: &Expr| {
        matches!(value.kind(), ExprKind::Cast(_)) && value.children().iter().all(is_column)
    };
    let mut implied = Vec::new();
    for equality in facts {
        let Some(("=", [a, b])) = equality.as_call() else {
            continue;
        };
        // 0.0 equals -0.0, yet a test may tell them apart.
        if kindling_functions::holds(a.data_type(), |part| part.is_floating()) {
            continue;
        }
        for (from, to) in [(a, b), (b, a)] {
            if !is_column(from) || !(is_column(to) || is_cast_column(to)) {
                continue;
            }
            let carries = |fact: &&Expr| {
                !fact.is_same_node(equality)
                    && is_usable(fact)
                    && !matches!(fact.as_call(), Some(("isnotnull", _)))
            };
            for fact in facts.iter().filter(carries) {
                implied.extend(with_value_as(fact, from, to)?);
            }
        }
    }
    Ok(implied)
}

/// `fact` with `to` in the place of `from`, if it holds that.
fn with_value_as(fact: &Expr, from: &Expr, to: &Expr) -> Result<Option<Expr>> {
    let copy = fact.replace(&mut |node| Ok((node == from).then(|| to.clone())))?;
    Ok((!copy.is_same_node(fact)).then_some(copy))
}

/// The columns and fields that are not NULL wherever the condition holds: `a` for `a > 1`.
fn cannot_be_null(condition: &Expr) -> Vec<Expr> {
    let mut pending = match condition.as_call() {
        Some(("isnotnull", [value])) => vec![value],
        _ => vec![condition],
    };
    let mut found = Vec::new();
    while let Some(value) = pending.pop() {
        if value.is_path() {
            found.push(value.clone());
        } else if value.passes_on_nulls() {
            pending.extend(value.children().iter().rev());
        }
    }
    found
}

/// What is known of a value is known of its alias too.
fn under_new_names(facts: &Conditions, outputs: &[Expr]) -> Result<Vec<Expr>> {
    if facts.is_empty() {
        return Ok(Vec::new());
    }
    let aliases = || outputs.iter().filter(|output| output.as_column().is_none());
    // Some rules give a new value the id of the column that it replaces.
    let redefined = foldhash::HashSet::from_iter(aliases().filter_map(|x| Some(x.identity()?.0)));
    let mut all = facts.to_vec();
    all.retain(|fact| fact.columns().all(|column| !redefined.contains(&column.id)));
    for alias in aliases().filter(|alias| is_usable(alias) && !alias.has_aggregate()) {
        let (value, column) = (alias.unaliased(), alias.reference());
        for index in 0..all.len().min(MAX_KNOWN) {
            let renamed = with_value_as(&all[index], value, &column)?;
            all.extend(renamed);
        }
    }
    Ok(all)
}

/// What holds of every input of a union, in terms of its own columns.
fn common_to(union: &Plan, inputs: &[Rc<Conditions>]) -> Result<Vec<Expr>> {
    let mut common = inputs
        .first()
        .map(|first| first.to_vec())
        .unwrap_or_default();
    for (input, known) in union.children().iter().zip(inputs).skip(1) {
        let mut kept = Vec::new();
        for fact in common {
            if known.contains(&super::unions::rebind(&fact, union, input)?) {
                kept.push(fact);
            }
        }
        common = kept;
    }
    Ok(common)
}
