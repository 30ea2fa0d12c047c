//! Planning limits and offsets, which Spark merges with each other and with a sort below them.

use kindling_protocol::{Origin, Result};

use super::partitioning::Distribution;
use super::planner::{ColumnOrder, Planner};
use super::{Operator, Partitioning, Physical};
use crate::{Expr, Plan, PlanKind};

/// The rows from `offset` up to `limit`, which counts the skipped rows too.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Cut {
    pub offset: usize,
    pub limit: Option<usize>,
}

impl Cut {
    /// How many rows must be read.
    pub fn end(self) -> usize {
        self.limit.unwrap_or(usize::MAX)
    }
}

impl Planner<'_> {
    /// A cut at the root of a query needs no shuffle: partitions are read until it has enough.
    pub(super) fn collect_limit(&self, plan: &Plan) -> Option<Result<Physical>> {
        let (cut, input) = cut_input(plan)?;
        if self.is_few(cut) && sorted_input(input).is_some() {
            return None;
        }
        Some(self.plan(input).map(|input| {
            input
                .needing_only(cut.limit)
                .under(Operator::CollectLimit(cut), plan.origin())
                .arranged(Partitioning::Single)
        }))
    }

    /// A limit over a sort keeps the best rows as it goes.
    pub(super) fn take_ordered(&self, plan: &Plan) -> Option<Result<Physical>> {
        let (cut, projected) = cut_input(plan).filter(|(cut, _)| self.is_few(*cut))?;
        let (order, input) = sorted_input(projected)?;
        let outputs = match projected.kind() {
            PlanKind::Project(outputs) => outputs.clone(),
            _ => input.columns(),
        };
        // Spark would lose the order of the columns if it planned this again without their projection.
        let columns = match self.settings.adaptive && outputs == input.columns() {
            true => ColumnOrder::Kept,
            false => ColumnOrder::Any,
        };
        Some(
            self.plan_in(input, columns)
                .map(|input| input.first_in_order(cut, order, &outputs, projected.origin())),
        )
    }

    /// A cut anywhere else brings the rows into one partition.
    pub(super) fn global_limit(&self, plan: &Plan) -> Option<Result<Physical>> {
        let (cut, input) = global_cut(plan)?;
        self.may_shuffle.set(true);
        Some(self.plan(input).map(|input| {
            let (settings, origin) = (self.settings, plan.origin());
            let rows = input.distributed(Distribution::Clustered(&[]), settings, origin);
            // A shuffle does not promise to keep the order in which the cut is to be made.
            let order = match rows.children.first().filter(|_| rows.is_exchange()) {
                Some(sorted) => sorted.global_order().to_vec(),
                None => Vec::new(),
            };
            rows.sorted(&order, false, settings, origin)
                .under(Operator::GlobalLimit(cut), origin)
        }))
    }

    fn is_few(&self, cut: Cut) -> bool {
        (cut.limit).is_some_and(|limit| limit < self.settings.operators.top_k_limit)
    }
}

impl Physical {
    /// The keys of the sort of all rows that these come from, if they are still to be had.
    fn global_order(&self) -> &[Expr] {
        let mut node = self;
        loop {
            match (&node.operator, node.children.as_slice()) {
                (
                    Operator::Sort {
                        order,
                        global: true,
                    },
                    _,
                ) if order.len() == self.ordering.len() => {
                    return &self.ordering;
                }
                (
                    Operator::LocalLimit(_)
                    | Operator::Filter(_)
                    | Operator::Project(_)
                    | Operator::EvalPython(_),
                    [input],
                ) => node = input,
                _ => return &[],
            }
        }
    }

    pub(super) fn first_in_order(
        self,
        cut: Cut,
        order: &[Expr],
        outputs: &[Expr],
        origin: &Origin,
    ) -> Self {
        let operator = Operator::TakeOrdered {
            cut,
            order: order.to_vec(),
            outputs: outputs.to_vec(),
        };
        let taken = self.under(operator, origin).arranged(Partitioning::Single);
        Self {
            ordering: order.to_vec(),
            ..taken
        }
        .giving(outputs)
    }

    /// Lets a recursive query stop once it has this many rows, so that it need not have an end.
    pub(super) fn needing_only(mut self, rows: Option<usize>) -> Self {
        let mut node = &mut self;
        while let (Operator::Project(_), true) = (&node.operator, node.children.len() == 1) {
            node = &mut node.children[0];
        }
        if let Operator::UnionLoop { limit, .. } = &mut node.operator {
            *limit = rows;
        }
        self
    }
}

/// A global limit, an offset, or one right over the other; and what is below.
fn global_cut(plan: &Plan) -> Option<(Cut, &Plan)> {
    let (count, input) = (plan.limit_count()?, plan.input()?);
    let inner = input.limit_count().zip(input.input());
    let (offset, limit, input) = match (plan.kind(), input.kind(), inner) {
        (PlanKind::GlobalLimit(_), PlanKind::Offset(_), Some((offset, below))) => {
            (offset, Some(count.saturating_add(offset)), below)
        }
        (PlanKind::Offset(_), PlanKind::GlobalLimit(_), Some((limit, below))) => {
            (count, Some(limit), below)
        }
        (PlanKind::GlobalLimit(_), ..) => (0, Some(count), input),
        (PlanKind::Offset(_), ..) => (count, None, input),
        _ => return None,
    };
    Some((Cut { offset, limit }, input))
}

/// A whole cut, with the local limit that goes with it; and what is below.
fn cut_input(plan: &Plan) -> Option<(Cut, &Plan)> {
    let (cut, local) = global_cut(plan)?;
    let Some(limit) = cut.limit else {
        return Some((cut, local));
    };
    let (PlanKind::LocalLimit(_), Some(input)) = (local.kind(), local.input()) else {
        return None;
    };
    if local.limit_count()? < limit {
        return None;
    }
    Some(
        match (input.kind(), input.limit_count().zip(input.input())) {
            (PlanKind::Offset(_), Some((skipped, below))) => {
                let (offset, limit) = (
                    cut.offset.saturating_add(skipped),
                    limit.saturating_add(skipped),
                );
                (
                    Cut {
                        offset,
                        limit: Some(limit),
                    },
                    below,
                )
            }
            _ => (cut, input),
        },
    )
}

/// The keys and the input of a global sort, which may be under a projection.
fn sorted_input(plan: &Plan) -> Option<(&[Expr], &Plan)> {
    let sort = if let PlanKind::Project(_) = plan.kind() {
        plan.input()?
    } else {
        plan
    };
    let PlanKind::Sort {
        order,
        global: true,
    } = sort.kind()
    else {
        return None;
    };
    Some((order, sort.input()?))
}
