//! Whether two plans give the same rows, whatever their columns' ids and names.
//!
//! The answer errs towards no: plans that differ in form may still give the same rows.

use std::collections::HashMap;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::mem::discriminant;
use std::sync::Arc;

use crate::{Attribute, BoundCall, ColumnId, Expr, ExprKind, Plan, PlanKind};

impl Plan {
    /// Both plans must be analyzed.
    pub fn same_result(&self, other: &Plan) -> bool {
        Pairing::default().plans(self, other)
    }

    /// Whether the two are the same tree, down to the ids of their columns.
    pub(crate) fn is_copy_of(&self, other: &Plan) -> bool {
        let mut pending = vec![(self, other)];
        while let Some((ours, theirs)) = pending.pop() {
            if ours.is_same_node(theirs) {
                continue;
            }
            if !same_operator(ours.kind(), theirs.kind())
                || !pairwise(ours.output(), theirs.output(), |a, b| a.id == b.id)
                || ours.expressions() != theirs.expressions()
                || ours.children().len() != theirs.children().len()
            {
                return false;
            }
            pending.extend(ours.children().iter().zip(theirs.children()));
        }
        true
    }

    /// Whether the operator only says something about its child, and passes its rows on.
    pub fn is_label(&self) -> bool {
        matches!(
            self.kind(),
            PlanKind::SubqueryAlias(_)
                | PlanKind::View { .. }
                | PlanKind::Hint(_)
                | PlanKind::With(_)
                | PlanKind::CommonTable(_)
        )
    }

    /// Equal for plans that have the same result.
    pub fn semantic_hash(&self) -> i32 {
        let mut hasher = DefaultHasher::new();
        for node in self.nodes().filter(|node| !node.is_label()) {
            discriminant(node.kind()).hash(&mut hasher);
            for column in node.output() {
                column.data_type.to_string().hash(&mut hasher);
            }
            if let PlanKind::Range(range) = node.kind() {
                (range.start, range.end, range.step).hash(&mut hasher);
            }
            let parts = node.expressions().into_iter().flat_map(Expr::nodes);
            let literals = parts.filter(|part| part.as_literal().is_some());
            let mut literals: Vec<_> = literals.map(Expr::sql).collect();
            literals.sort();
            literals.hash(&mut hasher);
        }
        hasher.finish() as i32
    }
}

/// For each column of the left plan, the one in its place in the right plan.
#[derive(Default)]
struct Pairing(HashMap<ColumnId, ColumnId>);

impl Pairing {
    fn plans(&mut self, left: &Plan, right: &Plan) -> bool {
        let (left, right) = (unlabelled(left), unlabelled(right));
        if left.is_same_node(right) {
            return true;
        }
        let same_type = |a: &Attribute, b: &Attribute| a.data_type == b.data_type;
        if !pairwise(left.output(), right.output(), same_type)
            || !same_operator(left.kind(), right.kind())
            || left.children().len() != right.children().len()
        {
            return false;
        }
        for (ours, theirs) in left.children().iter().zip(right.children()) {
            if !self.plans(ours, theirs) {
                return false;
            }
            self.pair(ours.output(), theirs.output());
        }
        // Only their ids tell which columns a generator drops.
        if let (PlanKind::Generate(ours), PlanKind::Generate(theirs)) = (left.kind(), right.kind())
            && !(ours.dropped.iter())
                .all(|id| theirs.dropped.contains(self.0.get(id).unwrap_or(id)))
        {
            return false;
        }
        pairwise(&left.expressions(), &right.expressions(), |a, b| {
            self.expressions(a, b)
        })
    }

    fn pair(&mut self, left: &[Attribute], right: &[Attribute]) {
        self.0
            .extend(left.iter().zip(right).map(|(a, b)| (a.id, b.id)));
    }

    fn expressions(&mut self, left: &Expr, right: &Expr) -> bool {
        use ExprKind::{Call, Column, Lambda, LambdaParameter, OuterColumn, Subquery};
        let (left, right) = (left.unaliased(), right.unaliased());
        let same_node = match (left.kind(), right.kind()) {
            (Column(a), Column(b))
            | (OuterColumn(a), OuterColumn(b))
            | (LambdaParameter(a), LambdaParameter(b)) => {
                *self.0.get(&a.id).unwrap_or(&a.id) == b.id
            }
            (Lambda(a), Lambda(b)) => {
                self.pair(a, b);
                a.len() == b.len()
            }
            (Subquery(a), Subquery(b)) => a.kind == b.kind && self.plans(&a.plan, &b.plan),
            (Call(a), Call(b)) => a == b && (left.is_deterministic() || same_seed(a, b)),
            (a, b) => a == b,
        };
        same_node
            && pairwise(left.children(), right.children(), |a, b| {
                self.expressions(a, b)
            })
    }
}

/// `rand` shows its seed among its arguments. Others keep theirs in their binding.
fn same_seed(left: &BoundCall, right: &BoundCall) -> bool {
    use kindling_functions::Implementation::PerPartition;
    !matches!(left.binding.implementation, PerPartition(_))
        || matches!(left.function.name, "rand" | "randn")
        || Arc::ptr_eq(&left.binding, &right.binding)
}

/// Whether two operators are alike in all but their expressions and children.
fn same_operator(left: &PlanKind, right: &PlanKind) -> bool {
    use PlanKind::*;
    match (left, right) {
        (Relation { table: a, .. }, Relation { table: b, .. }) => a.same_rows_as(&**b),
        (LocalRelation { rows: a, .. }, LocalRelation { rows: b, .. }) => a == b,
        (Range(a), Range(b)) => {
            (a.start, a.end, a.step, a.partitions) == (b.start, b.end, b.step, b.partitions)
        }
        (GlobalLimit(a), GlobalLimit(b))
        | (LocalLimit(a), LocalLimit(b))
        | (Offset(a), Offset(b)) => a == b,
        (Sort { global: a, .. }, Sort { global: b, .. })
        | (Intersect { all: a }, Intersect { all: b })
        | (Except { all: a }, Except { all: b }) => a == b,
        (Join(a), Join(b)) | (LateralJoin(a), LateralJoin(b)) => {
            discriminant(&a.kind) == discriminant(&b.kind)
        }
        (Window { partition: a, .. }, Window { partition: b, .. }) => a.len() == b.len(),
        (WindowGroupLimit(a), WindowGroupLimit(b)) => {
            (a.partition.len(), a.limit) == (b.partition.len(), b.limit)
        }
        (Rebalance { partitions: a, .. }, Rebalance { partitions: b, .. }) => a == b,
        (Generate(a), Generate(b)) => a.outer == b.outer,
        (Apply(a), Apply(b)) => a.is_like(b),
        (Sample(a), Sample(b)) => a == b,
        (UnionLoop { id: a, .. }, UnionLoop { id: b, .. })
        | (UnionLoopRef { id: a, .. }, UnionLoopRef { id: b, .. }) => a == b,
        (
            Repartition {
                partitions: a,
                shuffle: x,
            },
            Repartition {
                partitions: b,
                shuffle: y,
            },
        ) => (a, x) == (b, y),
        (
            RepartitionByExpression { partitions: a, .. },
            RepartitionByExpression { partitions: b, .. },
        ) => a == b,
        (
            OneRowRelation
            | Project(_)
            | Filter(_)
            | Aggregate { .. }
            | Expand { .. }
            | EvalPython(_)
            | Distinct
            | Deduplicate(_)
            | Union,
            _,
        ) => discriminant(left) == discriminant(right),
        _ => false,
    }
}

fn unlabelled(mut plan: &Plan) -> &Plan {
    while let Some(input) = plan.input().filter(|_| plan.is_label()) {
        plan = input;
    }
    plan
}

fn pairwise<T>(left: &[T], right: &[T], mut same: impl FnMut(&T, &T) -> bool) -> bool {
    left.len() == right.len() && left.iter().zip(right).all(|(a, b)| same(a, b))
}
