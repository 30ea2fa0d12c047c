//! One run of one plan. It starts from what the plan's last run left, and adapts the plan if need be.

use std::collections::{HashMap, VecDeque};
use std::sync::{Arc, Weak};

use kindling_functions::Scalar;
use kindling_plan::physical::{Adapting, Operator, Physical, PhysicalPlan, Progress};
use kindling_plan::{ColumnId, Settings};
use kindling_protocol::Result;
use kindling_protocol::trace::AdaptationKind;

use super::Job;
use super::exchanges::{Finished, Output};
use crate::memory::Spare;
use crate::pipeline::Pipeline;
use crate::recorder::StageOutline;
use crate::shuffle::Reads;

/// It serves the plan's subqueries too. Exchanges go by their ids.
#[derive(Default)]
pub(super) struct Run {
    pub progress: Progress,
    pub is_adaptive: bool,
    pub own_settings: Option<Arc<Settings>>,
    pub kept: Kept,
    /// The exchanges whose rows are ready, and have yet to be read.
    pub unread: HashMap<u64, Finished>,
    /// Those that ran this time, for others that reuse them.
    pub written: HashMap<u64, (Weak<Output>, StageOutline)>,
    /// The stages that have filled a cache, until the trace shows them under the scan that reads it.
    pub filled: HashMap<u64, StageOutline>,
    /// The subqueries that have run, until the trace shows them under the operator that holds them.
    pub subqueries: HashMap<ColumnId, StageOutline>,
}

/// What one run leaves for the next.
#[derive(Clone, Default)]
pub(super) struct Kept {
    /// One that the memory has taken back is computed again.
    pub outputs: HashMap<u64, Spare<Arc<Output>>>,
    pub reads: HashMap<u64, Reads>,
    /// What each subquery gave. `None` for one with too many values to prune by.
    pub values: HashMap<ColumnId, Option<Vec<Scalar>>>,
}

impl Job<'_> {
    /// The pipeline of a plan's last stage, from the operator that `top` picks below its root. Any
    /// stage below has run by the time it returns. Also gives what `top` found out.
    pub(super) fn run_plan<T>(
        &mut self,
        plan: &PhysicalPlan,
        top: impl FnOnce(&Physical) -> (&Physical, T),
    ) -> Result<(Pipeline, T)> {
        // A replay neither uses nor changes what the session's plans remember.
        let own = self.reuse.is_replay().then(|| plan.unrun());
        let progress = own.as_ref().unwrap_or(plan).progress();
        let kept = progress.kept.as_ref().and_then(|kept| kept.downcast_ref());
        let run = Run {
            kept: kept.cloned().unwrap_or_default(),
            progress,
            is_adaptive: plan.adaptive,
            own_settings: plan.own_settings.clone(),
            ..Run::default()
        };
        let outer = std::mem::replace(&mut self.run, run);
        let outcome = self.settle(plan).and_then(|settled| {
            let (top, found) = top(settled.as_deref().unwrap_or(&plan.root));
            Ok((self.stage(top, !plan.keeps_final_partitions)?, found))
        });
        let mut run = std::mem::replace(&mut self.run, outer);
        let (mut pipeline, found) = outcome?;
        let unread = run.unread.into_values().map(|finished| finished.outline);
        self.record_unread(
            &mut pipeline.outline,
            unread.chain(run.filled.into_values()).collect(),
        );
        if own.is_none() || !plan.has_run() {
            run.progress.kept = own.is_none().then(|| Arc::new(run.kept) as _);
            plan.remember(run.progress);
        }
        Ok((pipeline, found))
    }

    /// Runs the stages of an adaptive plan, and plans afresh after each. Gives the operators that
    /// it ends with.
    ///
    /// Spark starts together all the stages whose inputs are ready, and acts on each as it ends. We
    /// take them to end in the order they began.
    pub(super) fn settle(&mut self, plan: &PhysicalPlan) -> Result<Option<Arc<Physical>>> {
        let settled = self.run.progress.final_root(plan);
        if !plan.adaptive || settled.is_some() {
            return Ok(settled);
        }
        let (mut adapting, mut begun) = (Adapting::new(plan), VecDeque::new());
        loop {
            begun.extend(adapting.begin_ready(&mut self.run.progress));
            let Some(next) = begun.pop_front() else {
                return Ok(Some(adapting.end(&mut self.run.progress)));
            };
            let source = |stage: &Physical| Some(self.run.progress.source_of(stage.stage_id()?));
            let is_twin =
                |other: &Physical| source(&next).is_some() && source(other) == source(&next);
            let twins: VecDeque<_>;
            (twins, begun) = begun.into_iter().partition(is_twin);
            for stage in [next].iter().chain(&twins) {
                self.end_stage(stage)?;
            }
            let outcome = adapting.replan(&self.run.progress, self.adaptive_settings())?;
            for reason in outcome {
                self.record_adaptation(AdaptationKind::Emptied, None, || reason);
            }
            let needed = adapting.stage_ids();
            begun.retain(|stage| {
                stage
                    .query_stage_id()
                    .is_some_and(|id| needed.contains(&id))
            });
        }
    }

    pub(super) fn adaptive_settings(&self) -> &Settings {
        self.run.own_settings.as_deref().unwrap_or(self.settings)
    }

    fn end_stage(&mut self, stage: &Physical) -> Result<()> {
        let size = match stage.stage_id() {
            Some(id) => Some(self.finish_exchange(stage, id)?),
            None => self.fill_cache(stage).map(|()| None)?,
        };
        if let Some(id) = stage.query_stage_id() {
            self.run.progress.end_stage(id, size);
        }
        Ok(())
    }

    /// Computes all the partitions that a scan of cached rows has yet to find there.
    fn fill_cache(&mut self, scan: &Physical) -> Result<()> {
        if matches!(&scan.operator, Operator::Scan(scan) if scan.cached_size().is_none()) {
            let pipeline = self.stage(scan, false)?;
            let outline = self.cache_stage(pipeline)?;
            self.run
                .filled
                .extend(scan.query_stage_id().map(|id| (id, outline)));
        }
        Ok(())
    }
}
