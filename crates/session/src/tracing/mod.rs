//! Starting a job, and adding what it measured to the trace.

mod bounds;
mod replay;
mod texts;

use std::collections::VecDeque;
use std::sync::Arc;

use kindling_exec::rdd::Rdd;
use kindling_exec::{Job, Recording};
use kindling_plan::Settings;
use kindling_protocol::Origin;
use kindling_protocol::trace::{self, MAX_QUERIES, PackedSample, Trace};

use crate::query::{Prepared, Recipe};
use crate::spark_session::SparkSession;
use crate::{Session, advice, lock};
pub(crate) use bounds::abridged;
use replay::{Originals, Program};

/// A quicker query is put into words only if the trace still holds it when that is taken. A slower
/// one may have large things in its plan, and takes far longer than its texts do.
const QUICK_MICROS: u64 = 20_000;

/// A trace drops its earlier queries while it has more tasks, flows and the like than this.
const MAX_FIGURES: usize = 500_000;

#[derive(Default)]
pub(crate) struct Tracer {
    pub is_on: bool,
    pub trace: Trace,
    /// For each of the trace's queries, what is left to do to it, and how many figures it has.
    endings: VecDeque<(Ending, usize)>,
    originals: Originals,
    last_id: u64,
}

type Ending = Box<dyn FnOnce(&mut trace::Query) -> Vec<PackedSample> + Send>;

/// An action that has run to its end.
#[derive(Clone, Copy)]
struct Run<'a> {
    action: &'a str,
    origin: &'a Origin,
    started_micros: u64,
}

impl Session {
    /// It measures itself if tracing is on.
    pub(crate) fn job<'a>(&self, spark: &SparkSession, settings: &'a Settings) -> Job<'a> {
        let workers = spark.application.workers.clone();
        let job = Job::new(settings, self.host.clone(), self.memory.clone(), workers);
        match self.is_tracing() {
            true => job.recorded(),
            false => job,
        }
    }

    pub(crate) fn is_tracing(&self) -> bool {
        lock(&self.tracer).is_on
    }

    pub(crate) fn take_trace(&self) -> Trace {
        let (mut trace, endings) = {
            let tracer = &mut *lock(&self.tracer);
            (
                std::mem::take(&mut tracer.trace),
                std::mem::take(&mut tracer.endings),
            )
        };
        for (query, (ending, _)) in trace.queries.iter_mut().zip(endings) {
            trace.packed.extend(ending(query));
        }
        advice::advised(trace)
    }

    pub(crate) fn trace_frame(
        &self,
        action: &str,
        origin: &Origin,
        started_micros: u64,
        recipe: &Recipe,
        prepared: &Prepared,
        job: Job,
    ) {
        let Some(recording) = job.into_recording() else {
            return;
        };
        let run = Run {
            action,
            origin,
            started_micros,
        };
        let program = recording
            .has_collected
            .then(|| Program::Frame(Box::new(recipe.clone())));
        let original = program.map(|program| self.keep(run, program, &recording));
        let texts = texts::of_frame(recipe, prepared.clone());
        self.add_to_trace(run, recording, original, texts);
    }

    pub(crate) fn trace_rdd(&self, run: RddRun, settings: &Settings, job: Job) {
        let Some(recording) = job.into_recording() else {
            return;
        };
        let RddRun {
            rdd,
            partitions,
            action,
            origin,
            has_effects,
        } = run;
        let started_micros = recording.started_micros;
        let run = Run {
            action,
            origin,
            started_micros,
        };
        let program = (!has_effects).then(|| Program::Rdd {
            rdd,
            partitions,
            settings: Box::new(settings.clone()),
        });
        let original = program.map(|program| self.keep(run, program, &recording));
        self.add_to_trace(run, recording, original, texts::of_lineage);
    }

    fn add_to_trace(
        &self,
        run: Run,
        recording: Recording,
        original: Option<replay::Kept>,
        texts: impl FnOnce(&mut trace::Query) + Send + 'static,
    ) {
        let id = {
            let mut tracer = lock(&self.tracer);
            tracer.last_id += 1;
            tracer.last_id
        };
        let mut query = trace::Query {
            id,
            action: run.action.to_string(),
            origin: run.origin.clone(),
            elapsed_micros: self
                .host
                .elapsed_micros()
                .saturating_sub(run.started_micros),
            is_replayable: original.as_ref().is_some_and(|kept| kept.get().is_some()),
            ..trace::Query::default()
        };
        let figures = recording.figure_count();
        let planning_micros = recording.started_micros.saturating_sub(run.started_micros);
        let mut ending: Ending = Box::new(move |query| {
            let packed = recording.fill(query, planning_micros);
            texts(query);
            (query.nodes.iter_mut().chain(&mut query.planned)).for_each(bounds::abridge_node);
            packed
        });
        if query.elapsed_micros > QUICK_MICROS {
            let packed = ending(&mut query);
            ending = Box::new(|_| packed);
        }
        let mut tracer = lock(&self.tracer);
        tracer.make_room(figures);
        tracer.trace.queries.push(query);
        tracer.endings.push_back((ending, figures));
        if let Some(original) = original {
            tracer.originals.add(id, original);
        }
    }
}

impl Tracer {
    fn make_room(&mut self, figures: usize) {
        let mut total = figures + self.endings.iter().map(|(_, own)| own).sum::<usize>();
        while (self.endings.len() == MAX_QUERIES || total > MAX_FIGURES)
            && let Some((_, own)) = self.endings.pop_front()
        {
            total -= own;
            self.originals.forget(self.trace.queries.remove(0).id);
            self.trace.dropped += 1;
        }
    }
}

/// A job of an RDD, as Python asks for it.
pub(crate) struct RddRun<'a> {
    pub rdd: Arc<Rdd>,
    /// `None` for all.
    pub partitions: Option<Vec<usize>>,
    pub action: &'a str,
    pub origin: &'a Origin,
    pub has_effects: bool,
}
