//! Planning a limit on the rank of rows. It applies twice: before the shuffle, and again after it.

use std::sync::Arc;

use kindling_protocol::Origin;

use super::partitioning::{Distribution, ascending};
use super::planner::Planner;
use super::{Operator, Physical};
use crate::GroupLimit;

impl Planner<'_> {
    pub(super) fn limit_groups(
        &self,
        input: Physical,
        limit: GroupLimit,
        origin: &Origin,
    ) -> Physical {
        let (order, limit) = (
            [ascending(&limit.partition), limit.order.clone()].concat(),
            Arc::new(limit),
        );
        let step = |input: Physical, is_final| {
            let operator = Operator::WindowGroupLimit {
                limit: limit.clone(),
                is_final,
            };
            input
                .sorted(&order, false, self.settings, origin)
                .under(operator, origin)
        };
        let together = Distribution::Clustered(&limit.partition);
        match input.is_distributed(&together) {
            true => step(input, true),
            false => step(
                step(input, false).distributed(together, self.settings, origin),
                true,
            ),
        }
    }
}
