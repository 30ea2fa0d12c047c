//! Starting a job, and adding what it measured to the trace.

use kindling_exec::{Job, Recording};
use kindling_plan::Settings;
use kindling_protocol::Origin;
use kindling_protocol::trace::{self, MAX_QUERIES, PlanTexts, Rewrite};

use crate::spark_session::SparkSession;
use crate::{Session, lock};

/// A trace keeps this many lines of each plan, so that its size is bounded.
const TRACED_PLAN_LINES: usize = 400;

impl Session {
    /// It measures itself if tracing is on.
    pub(crate) fn job<'a>(&self, spark: &SparkSession, settings: &'a Settings) -> Job<'a> {
        let workers = spark.application.workers.clone();
        let job = Job::new(settings, self.host.clone(), self.memory.clone(), workers);
        match lock(&self.trace).is_some() {
            true => job.recorded(),
            false => job,
        }
    }

    pub(crate) fn add_to_trace(
        &self,
        action: &str,
        origin: &Origin,
        started_micros: u64,
        plans: PlanTexts,
        rewrites: Vec<Rewrite>,
        recording: Recording,
    ) {
        let query = trace::Query {
            action: action.to_string(),
            origin: origin.clone(),
            elapsed_micros: self.host.elapsed_micros().saturating_sub(started_micros),
            plans: PlanTexts {
                parsed: abridged(plans.parsed),
                analyzed: abridged(plans.analyzed),
                optimized: abridged(plans.optimized),
                physical: abridged(plans.physical),
                executed: abridged(plans.executed),
            },
            rewrites,
            nodes: recording.nodes,
            stages: recording.stages,
            shuffles: recording.shuffles,
            ..trace::Query::default()
        };
        if let Some(trace) = &mut *lock(&self.trace) {
            if trace.queries.len() == MAX_QUERIES {
                trace.queries.remove(0);
                trace.dropped += 1;
            }
            trace.queries.push(query);
        }
    }
}

pub(crate) fn abridged(mut plan: String) -> String {
    let hidden = plan.lines().count().saturating_sub(TRACED_PLAN_LINES);
    if let Some((end, _)) = plan
        .match_indices('\n')
        .nth(TRACED_PLAN_LINES - 1)
        .filter(|_| hidden > 0)
    {
        plan.replace_range(end.., &format!("\n... {hidden} more lines\n"));
    }
    plan
}
