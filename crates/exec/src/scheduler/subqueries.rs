//! Queries that run within a query: scalar subqueries, and the rounds of a recursive one.

use kindling_functions::{Batch, Scalar};
use kindling_plan::physical;
use kindling_plan::{ColumnId, Contents, Expr, Plan, PlanKind, Subquery};
use kindling_protocol::trace::PlanNode;
use kindling_protocol::{Error, Exception, Result};

use super::Job;
use crate::operators::{self, too_many_rows};
use crate::pipeline::{Pipeline, stream};
use crate::recorder::StageOutline;

impl Job<'_> {
    /// The plan with the value of each subquery in its place.
    pub(super) fn with_subquery_values(
        &mut self,
        plan: &Plan,
        known: &mut Vec<(ColumnId, Scalar)>,
    ) -> Result<Plan> {
        // A subquery in a recursive query may read the rows of the round before.
        if !plan.contains(Contents::SUBQUERY) || matches!(plan.kind(), PlanKind::UnionLoop { .. }) {
            return Ok(plan.clone());
        }
        let plan = plan.map_children(|child| self.with_subquery_values(child, known))?;
        let mut value_of = |node: &Expr| {
            let value = node
                .as_subquery()
                .map(|subquery| self.value_of(subquery, known));
            Ok(value
                .transpose()
                .map_err(|error| error.at(node.origin()))?
                .map(Expr::literal))
        };
        Ok(plan
            .map_expressions(|expr| expr.replace(&mut value_of))?
            .unwrap_or(plan))
    }

    fn value_of(
        &mut self,
        subquery: &Subquery,
        known: &mut Vec<(ColumnId, Scalar)>,
    ) -> Result<Scalar> {
        if let Some((_, value)) = known.iter().find(|(id, _)| *id == subquery.id) {
            return Ok(value.clone());
        }
        let column = subquery
            .plan
            .output()
            .first()
            .ok_or_else(|| Error::bug("a subquery has no column"))?;
        let (rows, mut outline) = self.run_inner(&subquery.plan, 2)?;
        let children = Vec::from_iter(outline.top);
        let node = || PlanNode {
            name: "Subquery".to_string(),
            summary: format!("{}, worked out before the query", column.name),
            description: "Subquery".to_string(),
            children,
            origin: subquery.plan.origin().clone(),
            ..PlanNode::default()
        };
        self.record_node(&mut outline, node, 1);
        self.subqueries.push(outline);
        let value = match rows {
            None => Scalar::null(column.data_type.clone()),
            Some(Batch { columns, rows: 1 }) => {
                Scalar::new(column.data_type.clone(), columns[0].clone())
            }
            Some(_) => return Err(too_many_rows(Exception::Py4JJavaError)),
        };
        known.push((subquery.id, value.clone()));
        Ok(value)
    }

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
