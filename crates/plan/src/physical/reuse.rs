//! Finding the exchanges that would give the same rows as another, so that only one of them runs.

use std::collections::HashMap;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::mem::discriminant;

use super::{Detail, Operator, Physical, Progress};
use crate::{ColumnId, Expr, Plan};

#[derive(Debug, Clone)]
pub(super) struct Reuse {
    /// The exchange that runs, and its line.
    pub source: u64,
    pub line: String,
}

/// What tells an exchange from others, whatever the ids of its columns.
#[derive(Debug, Clone)]
pub(super) struct Fingerprint {
    exchange: Reuse,
    /// A hash of the kinds of all the operators below.
    shape: u64,
    /// The nearest logical node below, and the operators that planning has put over it, upwards.
    base: Plan,
    steps: Vec<Physical>,
}

impl Progress {
    /// Whether an exchange repeats an earlier one. If not, later ones may repeat it.
    pub(super) fn try_to_reuse(&mut self, exchange: &Physical) -> bool {
        let Some(own) = Fingerprint::of(exchange) else {
            return false;
        };
        let Some(original) = self.originals.iter().find(|other| other.matches(&own)) else {
            self.originals.push(own);
            return false;
        };
        (self.reuses).insert(own.exchange.source, original.exchange.clone());
        true
    }

    /// Finds all the repeats at once, for a plan that is not adaptive.
    pub(super) fn reuse_within(&mut self, node: &Physical, met: &mut Vec<ColumnId>) {
        for child in &node.children {
            self.reuse_within(child, met);
        }
        for subquery in self.subqueries_of(node) {
            if let Some(planned) = self
                .subquery(&subquery)
                .filter(|it| !met.contains(&it.id))
                .cloned()
            {
                met.push(planned.id);
                self.reuse_within(&planned.plan.root, met);
            }
        }
        self.try_to_reuse(node);
    }

    /// The line of an exchange that takes the rows of another.
    pub fn reuse_line(&self, exchange: &Physical) -> Option<String> {
        let Reuse { line, .. } = self.reuses.get(&exchange.stage_id()?)?;
        let output = crate::list(&*exchange.output, ", ");
        Some(match exchange.output.is_empty() {
            true => format!("ReusedExchange {line}"),
            false => format!("ReusedExchange [{output}], {line}"),
        })
    }
}

impl Fingerprint {
    pub fn of(exchange: &Physical) -> Option<Self> {
        let source = exchange.stage_id()?;
        let (mut steps, mut node) = (Vec::new(), exchange);
        while node.logical.is_none() || node.stage_id().is_some() {
            let [child] = node.children.as_slice() else {
                return None;
            };
            steps.insert(0, node.shallow());
            node = child;
        }
        let mut shape = DefaultHasher::new();
        for node in exchange.nodes() {
            (discriminant(&node.operator), node.output.len()).hash(&mut shape);
            if let Operator::Join(join) = &node.operator {
                (join.method as u8, join.build as u8).hash(&mut shape);
            }
        }
        Some(Self {
            exchange: Reuse {
                source,
                line: exchange.describe(Detail::Simple),
            },
            shape: shape.finish(),
            base: node.logical.clone()?,
            steps,
        })
    }

    pub fn matches(&self, other: &Self) -> bool {
        if self.shape != other.shape || self.steps.len() != other.steps.len() {
            return false;
        }
        let mut ours_for_theirs = HashMap::new();
        let mut same_step = |(ours, theirs): (&Physical, &Physical)| {
            let columns = |step: &Physical| {
                let inputs = step.children.iter().flat_map(|input| input.output.to_vec());
                Vec::from_iter(inputs)
            };
            let pairs = columns(theirs).into_iter().zip(columns(ours));
            ours_for_theirs.extend(pairs.map(|(theirs, ours)| (theirs.id, Expr::column(&ours))));
            let same = |(ours, theirs): (&Expr, &Expr)| {
                let theirs = theirs.substitute(&ours_for_theirs);
                ours.is_deterministic()
                    && theirs.is_ok_and(|theirs| theirs.unaliased() == ours.unaliased())
            };
            let exprs = [ours, theirs].map(Physical::expressions);
            same_operator(ours, theirs)
                && exprs[0].len() == exprs[1].len()
                && exprs[0].iter().zip(&exprs[1]).all(same)
        };
        self.steps.iter().zip(&other.steps).all(&mut same_step)
            && self.base.same_result(&other.base)
    }
}

/// Whether two operators that planning has added are alike in all but their expressions.
fn same_operator(ours: &Physical, theirs: &Physical) -> bool {
    use Operator::{Aggregate, Broadcast, Exchange, Sort, WindowGroupLimit};
    match (&ours.operator, &theirs.operator) {
        (Exchange { cause: a, .. }, Exchange { cause: b, .. }) => {
            let (ours, theirs) = (&ours.partitioning, &theirs.partitioning);
            (a, discriminant(ours), ours.count()) == (b, discriminant(theirs), theirs.count())
        }
        (Broadcast { null_aware: a, .. }, Broadcast { null_aware: b, .. })
        | (Sort { global: a, .. }, Sort { global: b, .. }) => a == b,
        (Aggregate(a), Aggregate(b)) => {
            let modes = [a, b].map(|step| Vec::from_iter(step.calls.iter().map(|call| call.mode)));
            (a.strategy, a.keys.len(), &modes[0]) == (b.strategy, b.keys.len(), &modes[1])
        }
        (WindowGroupLimit { limit: a, .. }, WindowGroupLimit { limit: b, .. }) => {
            (a.limit, a.partition.len()) == (b.limit, b.partition.len())
        }
        _ => false,
    }
}
