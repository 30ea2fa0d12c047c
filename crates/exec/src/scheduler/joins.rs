//! Laying out the tasks of a join, which depends on its method.

use std::sync::Arc;

use kindling_plan::physical::JoinMethod;
use kindling_protocol::{Error, Result};

use super::Job;
use crate::operators::{BuildSide, Join};
use crate::pipeline::Pipeline;
use crate::recorder::StageOutline;

impl Job<'_> {
    pub(super) fn join(&mut self, join: Arc<Join>, inputs: Vec<Pipeline>) -> Result<Pipeline> {
        let inputs = inputs
            .try_into()
            .map_err(|_| Error::bug("a join needs two inputs"))?;
        let [build, stream]: [Pipeline; 2] = join.plan.build.first(inputs);
        let (context, method) = (self.context.clone(), join.plan.method);
        let builds = match method {
            JoinMethod::Cartesian => build.partitions,
            _ if method.is_shuffled() => 1,
            _ => {
                let held = Arc::new(BuildSide::new(&join, (build.open)(0)?, 0, &context)?);
                let mut joined = self.broadcast_join(join, held, stream)?;
                joined.outline.absorb(build.outline);
                return Ok(joined);
            }
        };
        if method.is_shuffled() && build.partitions != stream.partitions {
            return Err(Error::bug(
                "the sides of a join are partitioned differently",
            ));
        }
        let tasks = stream.partitions.saturating_mul(builds);
        if tasks > MAX_TASKS {
            return Err(Error::unsupported(format!(
                "a cartesian product of more than {MAX_TASKS} partitions"
            ))
            .advise("Coalesce one side, or broadcast it."));
        }
        let mut outline = StageOutline::default();
        outline.absorb(stream.outline);
        outline.absorb(build.outline);
        let joined = Pipeline::new(tasks, move |task| {
            let built = if method.is_shuffled() {
                task
            } else {
                task % builds
            };
            let held = BuildSide::new(&join, (build.open)(built)?, task, &context)?;
            join.rows(Arc::new(held), (stream.open)(task / builds)?, task)
        });
        Ok(Pipeline { outline, ..joined })
    }

    fn broadcast_join(
        &mut self,
        join: Arc<Join>,
        build: Arc<BuildSide>,
        stream: Pipeline,
    ) -> Result<Pipeline> {
        let pairs = |stream: Pipeline| {
            let (join, build) = (join.clone(), build.clone());
            stream.then(move |batches, task| join.rows(build.clone(), batches, task))
        };
        if !join.plan.build.is_tracked_by(&join.plan.kind) {
            return Ok(pairs(stream));
        }
        // Whether a broadcast row has a match is known only when every task has looked, so the
        // stream is read twice. What that decides comes last, in partitions of its own.
        let (stream, _) = self.hold(stream, "hold one side of the join")?;
        let (context, mut matched) = (self.context.clone(), vec![false; build.rows.rows]);
        let look = |task, batches| join.matched_rows(build.clone(), batches, task, &context);
        for (own, _) in self.run_tasks(&stream, &Vec::from_iter(0..stream.partitions), look)? {
            matched
                .iter_mut()
                .zip(own)
                .for_each(|(any, own)| *any |= own);
        }
        let leftovers = join.leftovers(&build, &matched)?;
        if join.plan.kind.gives_pairs() {
            return Ok(Pipeline::union(vec![
                pairs(stream),
                Pipeline::sliced(leftovers, 1),
            ]));
        }
        let mut rest = Pipeline::sliced(leftovers, self.settings.default_parallelism);
        rest.outline = stream.outline;
        Ok(rest)
    }
}

const MAX_TASKS: usize = 1_000_000;
