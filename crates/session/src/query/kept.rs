//! A DataFrame keeps its plan, as in Spark. `explain`, `collect` and `rdd` share it, so the second
//! action skips the stages of the first, and `explain` shows what ran.
//!
//! Other actions, such as `show` and `count`, are queries of their own.

use std::collections::VecDeque;

use kindling_protocol::{FrameId, Origin, Result};

use super::{Prepared, Query, Recipe};
use crate::{Session, lock};

/// A DataFrame that is not among the latest this many to be used is planned afresh.
const MOST_KEPT: usize = 64;

/// The least recently used first.
#[derive(Default)]
pub(crate) struct KeptPlans(VecDeque<KeptPlan>);

#[derive(Clone)]
struct KeptPlan {
    frame: FrameId,
    recipe: Recipe,
    prepared: Prepared,
}

impl KeptPlans {
    pub fn retain(&mut self, is_held: impl Fn(FrameId) -> bool) {
        self.0.retain(|kept| is_held(kept.frame));
    }

    fn find(&self, frame: FrameId) -> Option<KeptPlan> {
        self.0.iter().find(|kept| kept.frame == frame).cloned()
    }

    fn add(&mut self, plan: KeptPlan) {
        self.retain(|frame| frame != plan.frame);
        if self.0.len() == MOST_KEPT {
            self.0.pop_front();
        }
        self.0.push_back(plan);
    }
}

impl Session {
    /// The DataFrame's own query.
    pub(crate) fn query_of<'a>(&'a self, frame: FrameId, origin: &'a Origin) -> Result<Query<'a>> {
        let kept = lock(&self.frames).plans.find(frame);
        let query = match kept {
            None => self.query(self.frame(frame)?, origin)?,
            Some(KeptPlan {
                recipe, prepared, ..
            }) => Query {
                session: self,
                spark: self.spark()?,
                origin,
                started_micros: self.host.elapsed_micros(),
                // Spark lists a table's files only when it first reads them.
                prepared: match prepared.physical.has_run() {
                    true => prepared,
                    false => recipe.prepare(self.is_tracing())?,
                },
                recipe,
            },
        };
        lock(&self.frames).plans.add(KeptPlan {
            frame,
            recipe: query.recipe.clone(),
            prepared: query.prepared.clone(),
        });
        Ok(query)
    }
}
