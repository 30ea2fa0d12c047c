//! The DataFrames and RDDs that Python holds, by handle.

use std::collections::HashMap;
use std::sync::Arc;

use kindling_exec::rdd::Rdd;
use kindling_plan::Plan;
use kindling_protocol::{Error, Exception, FrameId, RddId, Result};

use crate::query::KeptPlans;

/// A DataFrame: its plan as it was written, and as it was analyzed.
#[derive(Clone)]
pub(crate) struct Frame {
    pub parsed: Plan,
    pub analyzed: Plan,
}

#[derive(Default)]
pub(crate) struct Frames {
    /// Each frame, and the scope it was made in.
    by_id: HashMap<FrameId, (Frame, Arc<str>)>,
    rdds: HashMap<RddId, (Arc<Rdd>, Arc<str>)>,
    pub plans: KeptPlans,
    last_id: FrameId,
}

impl Frames {
    pub fn add(&mut self, frame: Frame, scope: Arc<str>) -> FrameId {
        self.last_id += 1;
        self.by_id.insert(self.last_id, (frame, scope));
        self.last_id
    }

    pub fn add_rdd(&mut self, rdd: Arc<Rdd>, scope: Arc<str>) -> RddId {
        self.last_id += 1;
        self.rdds.insert(self.last_id, (rdd, scope));
        self.last_id
    }

    pub fn get(&self, id: FrameId) -> Result<Frame> {
        let (frame, _) = self.by_id.get(&id).ok_or_else(|| gone("DataFrame"))?;
        Ok(frame.clone())
    }

    pub fn rdd(&self, id: RddId) -> Result<Arc<Rdd>> {
        let (rdd, _) = self.rdds.get(&id).ok_or_else(|| gone("RDD"))?;
        Ok(rdd.clone())
    }

    pub fn release(&mut self, ids: &[FrameId]) {
        for id in ids {
            self.by_id.remove(id);
            self.rdds.remove(id);
        }
        self.plans.retain(|frame| self.by_id.contains_key(&frame));
    }

    pub fn release_scope(&mut self, scope: &str) {
        self.by_id.retain(|_, (_, own)| **own != *scope);
        self.rdds.retain(|_, (_, own)| **own != *scope);
        self.plans.retain(|frame| self.by_id.contains_key(&frame));
    }
}

fn gone(kind: &str) -> Error {
    let message = format!(
        "This {kind} belongs to a SparkSession that was stopped. Make it again in the new one."
    );
    Error::plain(Exception::Py4JJavaError, message)
}
