//! The DataFrames that Python holds, by handle.

use std::collections::HashMap;
use std::sync::Arc;

use kindling_plan::Plan;
use kindling_protocol::{Error, Exception, FrameId, Result};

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
    last_id: FrameId,
}

impl Frames {
    pub fn add(&mut self, frame: Frame, scope: Arc<str>) -> FrameId {
        self.last_id += 1;
        self.by_id.insert(self.last_id, (frame, scope));
        self.last_id
    }

    pub fn get(&self, id: FrameId) -> Result<Frame> {
        self.by_id.get(&id).map(|(frame, _)| frame.clone()).ok_or_else(|| {
            let message = "This DataFrame belongs to a SparkSession that was stopped. Make it again in the new one.";
            Error::plain(Exception::Py4JJavaError, message)
        })
    }

    pub fn release(&mut self, ids: &[FrameId]) {
        for id in ids {
            self.by_id.remove(id);
        }
    }

    pub fn release_scope(&mut self, scope: &str) {
        self.by_id.retain(|_, (_, own)| **own != *scope);
    }
}
