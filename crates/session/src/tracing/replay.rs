//! Running a traced query again with one thing changed. The session is left as it was.

use std::any::Any;
use std::collections::VecDeque;
use std::sync::Arc;

use kindling_exec::rdd::Rdd;
use kindling_exec::{Job, Past, Recording, Spare, Workers};
use kindling_plan::physical::partition_count;
use kindling_plan::{Plan, PlanKind, Settings};
use kindling_protocol::trace::Replay;
use kindling_protocol::{Error, Exception, Origin, Result};

use super::{Run, texts};
use crate::python_rows::PythonRows;
use crate::query::Recipe;
use crate::{Session, lock, plan_walk};

/// This many queries can be replayed, the latest ones, unless memory runs short.
const MAX_ORIGINALS: usize = 200;

/// A guess at what an operator holds, with its expressions.
const OPERATOR_BYTES: usize = 1024;

pub(super) type Kept = Spare<Original>;

/// By the id of their query, oldest first. A replay has the original of the query it repeats.
#[derive(Default)]
pub(super) struct Originals(VecDeque<(u64, Kept)>);

/// An action as the learner's program ran it.
pub(super) struct Original {
    action: String,
    origin: Origin,
    program: Program,
    past: Past,
}

pub(super) enum Program {
    Frame(Box<Recipe>),
    Rdd {
        rdd: Arc<Rdd>,
        partitions: Option<Vec<usize>>,
        settings: Box<Settings>,
    },
}

impl Session {
    pub(super) fn keep(&self, run: Run, program: Program, recording: &Recording) -> Kept {
        let bytes = match &program {
            Program::Frame(recipe) => plan_walk::operators(&recipe.plan).map(held_bytes).sum(),
            Program::Rdd { rdd, .. } => rdd.own_bytes(),
        };
        let original = Original {
            action: run.action.to_string(),
            origin: run.origin.clone(),
            program,
            past: recording.past.clone(),
        };
        self.memory.spare(original, bytes)
    }

    /// Adds the query to the trace, even while tracing is off.
    pub(crate) fn replay(&self, replay: &Replay) -> Result<()> {
        let kept = lock(&self.tracer)
            .originals
            .find(replay.query)
            .ok_or_else(gone)?;
        let original = kept.get().ok_or_else(gone)?;
        let outcome = self.run_again(&original, replay, kept);
        // A Python data source calls the session's workers, whoever reads it.
        if let Ok(spark) = self.spark() {
            spark.application.workers.take_updates();
        }
        outcome.map_err(|error| error.at(&original.origin))
    }

    fn run_again(&self, original: &Original, replay: &Replay, kept: Kept) -> Result<()> {
        let count = replay
            .partitions
            .map(|count| i64::try_from(count).unwrap_or(i64::MAX));
        let count = count.map(partition_count).transpose()?;
        let started_micros = self.host.elapsed_micros();
        // After a loss, only the recovery is shown.
        let run = |recording: &Recording| Run {
            action: &original.action,
            origin: &original.origin,
            started_micros: (recording.loss.as_ref())
                .map_or(started_micros, |_| recording.started_micros),
        };
        match &original.program {
            Program::Frame(recipe) => {
                let recipe = changed(recipe, &replay.without_rules, count)?;
                let prepared = recipe.prepare(true)?;
                let collect = |job: &mut Job| job.collect(&prepared.physical).map(drop);
                let recording = self.record(&recipe.settings, original, replay, collect)?;
                let texts = texts::of_frame(&recipe, prepared);
                self.add_to_trace(run(&recording), recording, Some(kept), texts);
            }
            Program::Rdd {
                rdd,
                partitions,
                settings,
            } => {
                let chosen = partitions.as_deref();
                let rdd = match count {
                    _ if !replay.without_rules.is_empty() => {
                        return Err(refusal(
                            "No optimizer runs on an RDD, so no rule can be left out.",
                        ));
                    }
                    None => rdd.clone(),
                    Some(count) if rdd.is_adjustable(chosen) => rdd.adjusted(count)?,
                    Some(_) => {
                        return Err(refusal(
                            "This job has no shuffle whose partition count can change.",
                        ));
                    }
                };
                let collect = |job: &mut Job| job.collect_rdd(&rdd, chosen).map(drop);
                let recording = self.record(settings, original, replay, collect)?;
                self.add_to_trace(run(&recording), recording, Some(kept), texts::of_lineage);
            }
        }
        Ok(())
    }

    /// The job has workers of its own, so what it adds to accumulators goes nowhere.
    fn record(
        &self,
        settings: &Settings,
        original: &Original,
        replay: &Replay,
        work: impl FnOnce(&mut Job) -> Result<()>,
    ) -> Result<Recording> {
        let (host, memory) = (self.host.clone(), self.memory.clone());
        let job = Job::new(settings, host.clone(), memory, Workers::new(host));
        let mut job = job.recorded().replaying(original.past.clone());
        match replay.lose_executor {
            Some(executor) => job.recover(executor, work)?,
            None => work(&mut job)?,
        }
        (job.into_recording()).ok_or_else(|| Error::bug("a replay was not recorded"))
    }
}

impl Originals {
    pub fn add(&mut self, query: u64, original: Kept) {
        if self.0.len() == MAX_ORIGINALS {
            self.0.pop_front();
        }
        self.0.push_back((query, original));
    }

    pub fn forget(&mut self, query: u64) {
        self.0.retain(|(id, _)| *id != query);
    }

    /// What is asked for is kept longest, so that a slider's replays do not push out their own query.
    fn find(&mut self, query: u64) -> Option<Kept> {
        let found = self
            .0
            .remove(self.0.iter().position(|(id, _)| *id == query)?)?;
        self.0.push_back(found.clone());
        Some(found.1)
    }
}

fn changed(recipe: &Recipe, without_rules: &[String], count: Option<usize>) -> Result<Recipe> {
    let mut recipe = recipe.clone();
    for rule in without_rules {
        if !kindling_plan::is_optional_rule(rule) {
            return Err(refusal(format!(
                "`{rule}` is not a rule that can be switched off."
            )));
        }
        recipe.settings.rules.exclude(rule);
    }
    if let Some(count) = count {
        recipe.settings.shuffle_partitions = count;
        recipe.plan = repartitioned(&recipe.plan, count)?;
        recipe.frame.analyzed = repartitioned(&recipe.frame.analyzed, count)?;
    }
    Ok(recipe)
}

/// The plan with this count in each `repartition` that names one.
fn repartitioned(plan: &Plan, count: usize) -> Result<Plan> {
    let plan = plan_walk::map_inputs(plan, &mut |input| repartitioned(input, count))?;
    let mut kind = plan.kind().clone();
    match &mut kind {
        PlanKind::Repartition {
            partitions,
            shuffle: true,
        }
        | PlanKind::RepartitionByExpression {
            partitions: Some(partitions),
            ..
        } => {
            *partitions = count;
        }
        _ => return Ok(plan),
    }
    Ok(plan.rebuilt(kind, plan.children().to_vec()))
}

fn held_bytes(operator: &Plan) -> usize {
    let rows = match operator.kind() {
        PlanKind::LocalRelation { rows, .. } => rows.memory_size(),
        PlanKind::Relation { table, .. } => {
            let rows = (&**table as &dyn Any).downcast_ref::<PythonRows>();
            rows.map_or(0, |rows| rows.rdd.own_bytes())
        }
        _ => 0,
    };
    OPERATOR_BYTES + rows
}

fn gone() -> Error {
    refusal(
        "This query cannot be run again: it writes, or it is no longer kept. Run its code instead.",
    )
}

fn refusal(message: impl Into<String>) -> Error {
    Error::plain(Exception::IllegalArgumentException, message)
}
