//! A recursive query. Each round is planned and run when the one before has ended.

use kindling_functions::Batch;
use kindling_plan::{ColumnId, Plan, PlanKind, physical};
use kindling_protocol::{Error, Exception, Result};

use super::Job;
use crate::operators;
use crate::pipeline::{Pipeline, stream};
use crate::recorder::StageOutline;

impl Job<'_> {
    /// The rows of every round, and the trace's nodes for the first two. It stops at `limit` rows.
    pub(super) fn recurse(
        &mut self,
        plan: &Plan,
        limit: Option<usize>,
    ) -> Result<(Pipeline, Vec<usize>)> {
        let (PlanKind::UnionLoop { id, max_levels, .. }, [anchor, step]) =
            (plan.kind(), plan.children())
        else {
            return Err(Error::bug("a recursive query needs two parts"));
        };
        let most_rows = self.settings.recursion_rows;
        let wanted = limit.unwrap_or(usize::MAX).min(most_rows.saturating_add(1));
        let mut reservation = self
            .context
            .memory
            .reserve("hold the rows of a recursive query");
        let (mut rounds, mut total, mut next) = (Vec::new(), 0, anchor.clone());
        let (mut outline, mut traced) = (StageOutline::default(), Vec::new());
        while total < wanted {
            // The trace is bounded, so it shows the anchor and the first round.
            let paused = if rounds.len() > 1 {
                self.recorder.take()
            } else {
                None
            };
            let (rows, stage) = self.run_inner(&next, wanted - total)?;
            if paused.is_some() {
                self.recorder = paused;
            } else {
                traced.extend(stage.top);
                outline.absorb(stage);
            }
            let Some(rows) = rows else { break };
            if rounds.len() >= *max_levels {
                return Err(endless("LEVEL", "levelLimit", *max_levels, "rounds")
                    .advise("If it needs more, write MAX RECURSION LEVEL after its column list."));
            }
            total += rows.rows;
            if total > most_rows {
                return Err(endless("ROW", "rowLimit", most_rows, "rows")
                    .advise("If it needs more, raise spark.sql.cteRecursionRowLimit."));
            }
            next = reading(step, *id, &rows)?;
            rounds.push(reservation.hold(rows)?);
        }
        let rows = Batch::concat(&rounds)?;
        let pipeline = Pipeline::new(1, move |_| {
            let _held_until_the_end = &reservation;
            Ok(stream(rows.clone()))
        });
        Ok((
            Pipeline {
                outline,
                ..pipeline
            },
            traced,
        ))
    }

    /// At most `most` rows of a plan, and the outline of a stage that would read them.
    fn run_inner(&mut self, plan: &Plan, most: usize) -> Result<(Option<Batch>, StageOutline)> {
        let planned = physical::plan(plan, self.settings)?;
        let pipeline = self.pipeline(&planned)?;
        let pipeline = pipeline.then(move |batches, _| Ok(operators::limit(batches, most)));
        let (held, parts) = self.hold_on_driver(pipeline, "hold the rows of a subquery")?;
        Ok((
            Batch::concat(&parts)?.map(|rows| rows.slice(0, most)),
            held.outline,
        ))
    }
}

/// The recursive part of a loop, over the rows of the round before.
fn reading(step: &Plan, loop_id: ColumnId, rows: &Batch) -> Result<Plan> {
    match step.kind() {
        PlanKind::UnionLoopRef { id, output } if *id == loop_id => {
            let relation = PlanKind::LocalRelation {
                output: output.clone(),
                rows: rows.clone(),
            };
            Ok(step.rebuilt(relation, Vec::new()))
        }
        _ => step.map_children(|child| reading(child, loop_id, rows)),
    }
}

fn endless(kind: &str, parameter: &str, limit: usize, units: &str) -> Error {
    let message = format!(
        "The recursive query has not ended after {limit} {units}. Check the condition that should stop it."
    );
    Error::user(
        Exception::Py4JJavaError,
        &format!("RECURSION_{kind}_LIMIT_EXCEEDED"),
        "42836",
        message,
    )
    .with(parameter, limit)
}
