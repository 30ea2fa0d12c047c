//! What each request about an RDD does.

use std::sync::Arc;

use kindling_exec::rdd::{self, Label, Rdd, Source};
use kindling_protocol::trace::{PlanNode, PlanTexts};
use kindling_protocol::{
    Answer, Error, Exception, Layout, Origin, Pickle, RddId, RddRequest, RddSource, Result,
};
use kindling_storage::open_files;

use crate::{Session, lock};

impl Session {
    pub(crate) fn manage_rdd(&self, request: RddRequest, origin: &Origin) -> Result<Answer> {
        Ok(match request {
            RddRequest::Make {
                source,
                name,
                summary,
            } => {
                let origin = origin.clone();
                let rdd = self.make_rdd(
                    source,
                    Label {
                        name,
                        summary,
                        origin,
                    },
                )?;
                let (partitions, scope) = (rdd.partitions, self.scope());
                let id = lock(&self.frames).add_rdd(rdd, scope);
                Answer::Rdd { id, partitions }
            }
            RddRequest::Persist { rdd, keep: true } => {
                self.rdd(rdd)?
                    .persist(&self.spark()?.application.cache.budgets);
                Answer::Done
            }
            RddRequest::Persist { rdd, keep: false } => {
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
            } => {
                let rdd = self.rdd(rdd)?;
                let partitions = partitions.unwrap_or_else(|| (0..rdd.partitions).collect());
                let outcome = self.run_rdd(&rdd, &partitions, &action, origin);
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
                let frame = self.frame(frame)?;
                let layout = Layout::Rows(frame.analyzed.schema());
                let rows = self.query(frame, &label.origin)?.rows_for_rdd()?;
                (Source::Frame(rows), Vec::new(), Some(layout))
            }
            RddSource::Python {
                function,
                parents,
                pairing,
                layout,
            } => (Source::Python { function, pairing }, parents, Some(layout)),
            RddSource::Shuffle { parent, partitions } => {
                if matches!(self.rdd(parent)?.layout, Layout::Rows(_)) {
                    return Err(Error::bug("only pickled elements are shuffled"));
                }
                (
                    Source::shuffle(partitions)?,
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

    fn run_rdd(
        &self,
        rdd: &Arc<Rdd>,
        partitions: &[usize],
        action: &str,
        origin: &Origin,
    ) -> Result<Vec<Pickle>> {
        let (spark, started_micros) = (self.spark()?, self.host.elapsed_micros());
        let mut job = self.job(&spark, &spark.configuration.settings);
        let mut pickles = Vec::new();
        for batch in job.collect_rdd(rdd, partitions)? {
            pickles.extend(rdd::pickles(&batch)?);
        }
        if let Some(recording) = job.into_recording() {
            let plans = PlanTexts {
                physical: lineage_text(&recording.nodes),
                ..PlanTexts::default()
            };
            self.add_to_trace(action, origin, started_micros, plans, Vec::new(), recording);
        }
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

/// What ran, from the last RDD back. Each earlier stage is indented further.
fn lineage_text(nodes: &[PlanNode]) -> String {
    const DEEPEST: usize = 20;
    let mut text = String::new();
    let mut pending = Vec::from_iter(nodes.last().map(|root| (root, 0)));
    while let Some((node, depth)) = pending.pop() {
        text += &format!("{}{}\n", "   ".repeat(DEEPEST.min(depth)), node.description);
        let children = node
            .children
            .iter()
            .rev()
            .filter_map(|child| nodes.get(*child));
        let forks = node.children.len() > 1;
        pending.extend(children.map(|child| {
            (
                child,
                depth + usize::from(forks || child.stage != node.stage),
            )
        }));
    }
    text
}
