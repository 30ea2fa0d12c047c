//! Reading a cached DataFrame. Its plan joins the stage that reads it, for the partitions that are
//! not there yet.

use kindling_functions::Batch;
use kindling_protocol::Result;

use super::Job;
use crate::cache::CacheScan;
use crate::pipeline::Pipeline;

impl Job<'_> {
    /// Also gives the trace's nodes below it.
    pub(super) fn read_cache(&mut self, scan: &CacheScan) -> Result<(Pipeline, Vec<usize>)> {
        let (rows, is_replay) = (&scan.relation.rows, self.reuse.is_replay());
        let compute = |job: &mut Self| {
            let (pipeline, rows) = (job.pipeline(&rows.plan)?, rows.clone());
            Ok(match is_replay {
                true => pipeline,
                false => {
                    pipeline.then(move |batches, index| Ok(rows.clone().admitted(index, batches)))
                }
            })
        };
        let (pipeline, below) = match rows.blocks() {
            _ if rows.is_released() && !is_replay => {
                let pipeline = self.pipeline(&rows.plan)?;
                let below = Vec::from_iter(pipeline.outline.top);
                (pipeline, below)
            }
            Some(blocks) => self.kept(blocks, compute)?,
            None => {
                let pipeline = compute(self)?;
                self.kept(rows.make_room(pipeline.partitions), |_| Ok(pipeline))?
            }
        };
        let positions = scan.positions.clone();
        let picked = pipeline.then(move |batches, _| {
            let positions = positions.clone();
            let pick = move |batch: Batch| {
                let columns = positions.iter().filter_map(|at| batch.columns.get(*at));
                Batch::new(columns.cloned().collect(), batch.rows)
            };
            Ok(Box::new(batches.map(move |batch| batch.map(&pick))))
        });
        Ok((picked, below))
    }
}
