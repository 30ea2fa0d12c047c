//! Running a plan while another is built, for the methods whose columns depend on the data.

use kindling_functions::Batch;
use kindling_plan::{Expr, Plan};
use kindling_protocol::Result;

use super::Builder;

impl Builder<'_> {
    /// All the rows of a plan. `action` is what the trace calls the query.
    pub fn rows(&self, plan: &Plan, action: &str) -> Result<Batch> {
        let frame = self.analyzed(plan.clone())?;
        let empty = Batch::empty(frame.analyzed.output().iter().map(|x| &x.data_type));
        let query = self.session.query(frame, self.origin)?;
        Ok(Batch::concat(&query.run(action, |job, plan| job.collect(plan))?)?.unwrap_or(empty))
    }

    /// All the rows of a plan, or `None` if there are more than `most`.
    pub(super) fn at_most(&self, most: usize, plan: &Plan, action: &str) -> Result<Option<Batch>> {
        let limit = i32::try_from(most.saturating_add(1)).unwrap_or(i32::MAX);
        let rows = self.rows(
            &plan.limit(Expr::literal(limit), self.origin.clone()),
            action,
        )?;
        Ok((rows.rows <= most).then_some(rows))
    }
}
