//! What is measured of one operator, over all its tasks.

use std::sync::Arc;
use std::sync::atomic::AtomicU64;
use std::sync::atomic::Ordering::Relaxed;

use kindling_functions::{Batches, TimeZone};
use kindling_protocol::Result;
use kindling_protocol::trace::PlanNode;

use super::Meter;
use super::sample::{FirstRows, Shape};
use crate::pipeline::rows_in;

pub(crate) struct Gauge {
    rows: AtomicU64,
    micros: AtomicU64,
    pub first: FirstRows,
}

impl Gauge {
    pub fn new(shape: Shape, zone: TimeZone) -> Arc<Self> {
        Arc::new(Self {
            rows: AtomicU64::new(0),
            micros: AtomicU64::new(0),
            first: FirstRows::new(shape, zone),
        })
    }

    /// Opens a partition of the operator, and measures it as it is read.
    pub fn watch(
        self: &Arc<Self>,
        partition: usize,
        open: impl FnOnce() -> Result<Batches>,
    ) -> Result<Batches> {
        let mut watch = Watch {
            gauge: self.clone(),
            meter: Meter::current(),
            is_source: true,
        };
        let (mut batches, mut given) = (watch.timed(open)?, 0);
        watch.meter.iter().for_each(|meter| meter.add_stream());
        Ok(Box::new(std::iter::from_fn(move || {
            let batch = watch.timed(|| batches.next())?;
            if let Ok(batch) = &batch {
                let rows = rows_in(batch, watch.gauge.first.is_pickled());
                watch.count(rows);
                watch.gauge.first.offer(partition, given, batch);
                given += rows;
            }
            Some(batch)
        })))
    }

    pub(super) fn reset(&self) {
        self.rows.store(0, Relaxed);
        self.micros.store(0, Relaxed);
    }

    pub(super) fn add_to(&self, node: &mut PlanNode) {
        node.rows += self.rows.load(Relaxed);
        node.micros += self.micros.load(Relaxed);
    }
}

/// One partition of one operator, in one task.
struct Watch {
    gauge: Arc<Gauge>,
    meter: Option<Arc<Meter>>,
    /// Whether it has yet to take rows from anything else that is measured.
    is_source: bool,
}

impl Watch {
    fn timed<T>(&mut self, work: impl FnOnce() -> T) -> T {
        let Some(meter) = &self.meter else {
            return work();
        };
        let streams = meter.streams();
        let (result, micros) = meter.timed(work);
        self.is_source &= meter.streams() == streams;
        self.gauge.micros.fetch_add(micros, Relaxed);
        result
    }

    fn count(&self, rows: u64) {
        self.gauge.rows.fetch_add(rows, Relaxed);
        if let (Some(meter), true) = (&self.meter, self.is_source) {
            meter.add_read(rows);
        }
    }
}
