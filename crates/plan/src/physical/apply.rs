//! Planning a function from tables to tables. One that takes groups needs each in one run of rows.

use std::sync::Arc;

use kindling_protocol::{Error, Result};

use super::partitioning::{Distribution, ascending};
use super::planner::Planner;
use super::{Operator, Physical};
use crate::{Apply, Plan};

impl Planner<'_> {
    pub(super) fn apply(
        &self,
        plan: &Plan,
        apply: &Apply,
        mut inputs: Vec<Physical>,
    ) -> Result<Physical> {
        let origin = plan.origin();
        if apply.is_grouped() {
            self.may_shuffle.set(true);
            inputs = match apply.inputs.as_slice() {
                [left, right] if !left.keys.is_empty() => {
                    let sides = (inputs.try_into())
                        .map_err(|_| Error::bug("a cogroup needs two inputs"))?;
                    let keys = [left.keys.clone(), right.keys.clone()];
                    self.partitioned_alike(sides, &keys, origin).into()
                }
                _ => inputs,
            };
            let arranged = inputs.into_iter().zip(&apply.inputs).map(|(rows, input)| {
                rows.distributed(Distribution::Clustered(&input.keys), self.settings, origin)
                    .sorted(&ascending(&input.keys), false, self.settings, origin)
            });
            inputs = arranged.collect();
        }
        let mut node = Physical::leaf(
            Operator::Apply(Arc::new(apply.clone())),
            plan.output(),
            origin,
        );
        if let Some(first) = inputs.first() {
            node.partitioning = first.partitioning.through(&[]);
        }
        node.children = inputs;
        Ok(node)
    }
}
