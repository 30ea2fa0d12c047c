//! Planning a union. If its inputs are partitioned alike, Spark joins their partitions one to one,
//! so that an operator above need not shuffle them again.

use super::planner::Planner;
use super::{Operator, Partitioning, Physical};
use crate::{Expr, Plan};

impl Planner<'_> {
    pub(super) fn union(&self, union: &Plan, inputs: Vec<Physical>) -> Physical {
        let columns = union.columns();
        let in_common_terms = |input: &Physical| {
            let renamed = input.output.iter().zip(&columns);
            let renamed: Vec<_> = renamed
                .map(|(own, column)| Expr::column(own).named_as(column))
                .collect();
            input.partitioning.through(&renamed)
        };
        let mut each = inputs.iter().map(in_common_terms);
        let partitioning = match each.next() {
            Some(first @ (Partitioning::Single | Partitioning::Hash { .. }))
                if self.settings.operators.aligns_unions && each.all(|other| other == first) =>
            {
                first
            }
            _ => Partitioning::Unknown,
        };
        let over = |children| Physical {
            children,
            partitioning,
            ..Physical::leaf(Operator::Union, union.output(), union.origin())
        };
        if !(inputs.iter()).all(|input| matches!(input.operator, Operator::ColumnarToRow)) {
            return over(inputs);
        }
        over(inputs.into_iter().map(Physical::unconverted).collect())
            .under(Operator::ColumnarToRow, union.origin())
    }
}

impl Physical {
    /// Whether each of its partitions is made from the same partition of several inputs.
    pub fn pairs_partitions(&self) -> bool {
        match &self.operator {
            Operator::Union => self.partitioning != Partitioning::Unknown,
            Operator::Join(join) => join.method.is_shuffled(),
            Operator::Apply(_) => self.children.len() > 1,
            _ => false,
        }
    }
}
