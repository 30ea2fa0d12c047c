//! The table behind `createDataFrame`: rows from Python, which Spark holds as an RDD.

use std::ops::Range;
use std::sync::Arc;

use kindling_exec::rdd::{Label, Rdd, RddScan, Source};
use kindling_plan::{Attribute, PlannedScan, ScanRequest, Table, list};
use kindling_protocol::{Columns, Error, Layout, Result, Schema};

use crate::values;

#[derive(Debug)]
pub(crate) struct PythonRows {
    schema: Schema,
    pub rdd: Arc<Rdd>,
}

impl PythonRows {
    pub fn new(
        schema: Schema,
        data: &Columns,
        unfit: Option<(Vec<usize>, Error)>,
        partitions: usize,
    ) -> Result<Self> {
        let rows = values::batch(data, &schema)?;
        let slices = (0..partitions).map(|partition| {
            let own = parallelized(rows.rows, partitions, partition);
            match &unfit {
                Some((bad, error)) if bad.iter().any(|row| own.contains(row)) => Err(error.clone()),
                _ => Ok(rows.slice(own.start, own.len())),
            }
        });
        let source = Source::Collection(slices.collect());
        Self::of(Rdd::new(
            Label::default(),
            Layout::Rows(schema),
            source,
            Vec::new(),
        )?)
    }

    pub fn of(rdd: Arc<Rdd>) -> Result<Self> {
        match rdd.layout.clone() {
            Layout::Rows(schema) => Ok(Self { schema, rdd }),
            _ => Err(Error::bug("a DataFrame cannot read pickles")),
        }
    }
}

impl Table for PythonRows {
    fn schema(&self) -> Schema {
        self.schema.clone()
    }

    fn describe(&self, output: &[Attribute]) -> String {
        format!("LogicalRDD [{}], false", list(output, ", "))
    }

    /// An RDD can skip neither columns nor rows.
    fn scan(&self, request: &ScanRequest) -> Result<PlannedScan> {
        let output = request.columns.to_vec();
        let scan = RddScan {
            rdd: self.rdd.clone(),
            output: output.clone(),
        };
        Ok(PlannedScan {
            scan: Arc::new(scan),
            output,
            remaining_filters: request.filters.to_vec(),
        })
    }
}

/// The rows that `parallelize` puts in a partition. It pickles them in groups, and deals the groups.
fn parallelized(rows: usize, partitions: usize, partition: usize) -> Range<usize> {
    let group = (rows / partitions).clamp(1, 1024);
    let boundary = |index: usize| {
        (rows.div_ceil(group) as u64 * index as u64 / partitions as u64) as usize * group
    };
    boundary(partition)..boundary(partition + 1).min(rows)
}
