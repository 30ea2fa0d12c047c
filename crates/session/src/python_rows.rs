//! The table behind `createDataFrame`: rows from Python, which Spark holds as an RDD.

use std::ops::Range;
use std::sync::Arc;

use kindling_functions::{Batch, Batches};
use kindling_plan::{Attribute, PlannedScan, Scan, ScanRequest, Table, list};
use kindling_protocol::{Columns, Result, Schema};

use crate::values;

#[derive(Debug)]
pub(crate) struct PythonRows {
    schema: Schema,
    rows: Batch,
    /// The default parallelism when it was made.
    partitions: usize,
}

impl PythonRows {
    pub fn new(schema: Schema, data: &Columns, partitions: usize) -> Result<Self> {
        Ok(Self {
            rows: values::batch(data, &schema)?,
            schema,
            partitions,
        })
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
        let scan = ExistingRdd {
            output: output.clone(),
            rows: self.rows.clone(),
            partitions: self.partitions,
        };
        Ok(PlannedScan {
            scan: Arc::new(scan),
            output,
            remaining_filters: request.filters.to_vec(),
        })
    }
}

#[derive(Debug)]
struct ExistingRdd {
    output: Vec<Attribute>,
    rows: Batch,
    partitions: usize,
}

impl Scan for ExistingRdd {
    fn name(&self) -> String {
        "Scan ExistingRDD".to_string()
    }

    fn describe(&self) -> String {
        format!("{}[{}]", self.name(), list(&self.output, ","))
    }

    fn summary(&self) -> String {
        "rows from Python".to_string()
    }

    fn is_columnar(&self) -> bool {
        false
    }

    fn is_fused(&self) -> bool {
        true
    }

    fn partition_count(&self) -> usize {
        self.partitions
    }

    fn read(&self, partition: usize) -> Result<Batches> {
        let own = parallelized(self.rows.rows, self.partitions, partition);
        Ok(Box::new(
            self.rows.slice(own.start, own.len()).chunks().map(Ok),
        ))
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
