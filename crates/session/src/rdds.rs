//! What each request about an RDD does.

use std::sync::Arc;

use kindling_exec::rdd::{self, Label, Rdd, Source};
use kindling_protocol::{
    Answer, Error, Exception, Layout, Origin, Pickle, RddId, RddRequest, RddSource, Result,
};
use kindling_storage::open_files;

use crate::tracing::RddRun;
use crate::{Session, lock};

impl Session {
    pub(crate) fn manage_rdd(&self, request: RddRequest, origin: &Origin) -> Result<Answer> {
        Ok(match request {
            RddRequest::Make {
                source,
                name,
                summary,
                lines,
                coding,
                counts_partitions,
            } => {
                let origin = origin.clone();
                let rdd = self.make_rdd(
                    source,
                    Label {
                        name,
                        summary,
                        origin,
                        lines,
                        coding,
                        counts_partitions,
                    },
                )?;
                let (partitions, scope) = (rdd.partitions, self.scope());
                let id = lock(&self.frames).add_rdd(rdd, scope);
                Answer::Rdd { id, partitions }
            }
            RddRequest::Persist {
                rdd,
                keep: true,
                is_checkpoint,
            } => {
                let rdd = self.rdd(rdd)?;
                if !(is_checkpoint || rdd.is_persisted()) {
                    self.trace_caching(rdd.cache_name(), origin);
                }
                rdd.persist(&self.spark()?.application.cache.budgets);
                Answer::Done
            }
            RddRequest::Persist {
                rdd, keep: false, ..
            } => {
                self.rdd(rdd)?.unpersist();
                Answer::Done
            }
            RddRequest::Kept { rdd } => {
                let (partitions, bytes) = self.rdd(rdd)?.kept();
                Answer::Kept { partitions, bytes }
            }
            RddRequest::Checkpoint { rdd, checkpoint } => {
                self.rdd(rdd)?.cut_lineage(self.rdd(checkpoint)?)?;
                Answer::Done
            }
            RddRequest::Locate { path } => {
                Answer::Text(self.location(&*self.spark()?).resolve(&path)?)
            }
            RddRequest::Run {
                rdd,
                partitions,
                action,
                has_effects,
            } => {
                let outcome = self.run_rdd(RddRun {
                    rdd: self.rdd(rdd)?,
                    partitions,
                    action: &action,
                    origin,
                    has_effects,
                });
                Answer::Pickles(outcome.map_err(as_failed_job)?)
            }
        })
    }

    pub(crate) fn rdd(&self, id: RddId) -> Result<Arc<Rdd>> {
        lock(&self.frames).rdd(id)
    }

    fn make_rdd(&self, source: RddSource, label: Label) -> Result<Arc<Rdd>> {
        let (source, parents, layout) = match source {
            RddSource::Collection(partitions) => {
                let batches = partitions.iter().map(|groups| rdd::pickled_batch(groups));
                (
                    Source::Collection(batches.map(Ok).collect()),
                    Vec::new(),
                    Some(Layout::Pickled),
                )
            }
            RddSource::Files {
                paths,
                content,
                min_partitions,
            } => {
                let spark = self.spark()?;
                let (location, settings) = (self.location(&spark), &spark.configuration.settings);
                let scan = open_files(&location, &paths, content, min_partitions, settings)?;
                (Source::Scan(scan), Vec::new(), Some(Layout::Pickled))
            }
            RddSource::Frame(frame) => {
                let layout = Layout::Rows(self.frame(frame)?.analyzed.schema());
                let rows = self.query_of(frame, &label.origin)?.rows_for_rdd()?;
                (Source::Frame(rows), Vec::new(), Some(layout))
            }
            RddSource::Python {
                function,
                parents,
                pairing,
                layout,
            } => (Source::Python { function, pairing }, parents, Some(layout)),
            RddSource::Shuffle {
                parent,
                partitions,
                placing,
            } => {
                if matches!(self.rdd(parent)?.layout, Layout::Rows(_)) {
                    return Err(Error::bug("only pickled elements are shuffled"));
                }
                (
                    Source::shuffle(partitions, placing)?,
                    vec![parent],
                    Some(Layout::Pickled),
                )
            }
            RddSource::Union { parents, aligned } => (Source::Union { aligned }, parents, None),
            RddSource::Coalesce { parent, partitions } => {
                (Source::Coalesce(partitions), vec![parent], None)
            }
        };
        let parents = parents.into_iter().map(|parent| self.rdd(parent));
        let parents = parents.collect::<Result<Vec<_>>>()?;
        let layout = layout.map_or_else(|| common_layout(&parents), Ok)?;
        Rdd::new(label, layout, source, parents)
    }

    fn run_rdd(&self, run: RddRun) -> Result<Vec<Pickle>> {
        let spark = self.spark()?;
        let settings = &spark.configuration.settings;
        let (mut job, mut pickles) = (self.job(&spark, settings), Vec::new());
        for batch in job.collect_rdd(&run.rdd, run.partitions.as_deref())? {
            pickles.extend(rdd::pickles(&batch)?);
        }
        self.trace_rdd(run, settings, job);
        Ok(pickles)
    }
}

fn common_layout(parents: &[Arc<Rdd>]) -> Result<Layout> {
    let layout = parents
        .first()
        .map_or(Layout::Pickled, |first| first.layout.clone());
    match parents.iter().all(|parent| parent.layout == layout) {
        true => Ok(layout),
        false => Err(Error::bug("RDDs of different layouts were joined")),
    }
}

/// PySpark has a class for a function's failure only where a DataFrame ran it.
fn as_failed_job(error: Error) -> Error {
    match error.worker {
        Some(_) => error.raised_as(Exception::Py4JJavaError),
        None => error,
    }
}
