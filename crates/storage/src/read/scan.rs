//! A planned read of files: which splits each task reads, and what it adds to their rows.

use std::collections::HashMap;
use std::fmt;
use std::sync::Arc;

use arrow_array::UInt32Array;
use kindling_functions::{Batch, Batches};
use kindling_plan::Scan;
use kindling_protocol::{Error, Result};

use super::Split;
use crate::format::{Decoder, Format};

pub struct FileScan {
    pub format: &'static dyn Format,
    pub decoder: Arc<dyn Decoder>,
    pub partitions: Vec<Vec<Split>>,
    /// The one row of partition values that goes with each file, by the file's path.
    pub partition_values: HashMap<Arc<str>, Batch>,
    /// What follows the operator's name in a plan.
    pub details: String,
    pub summary: String,
}

impl Scan for FileScan {
    fn name(&self) -> String {
        format!("FileScan {}", self.format.title().to_lowercase())
    }

    fn describe(&self) -> String {
        format!("{} {}", self.name(), self.details)
    }

    fn summary(&self) -> String {
        self.summary.clone()
    }

    fn is_columnar(&self) -> bool {
        self.format.is_columnar()
    }

    fn partition_count(&self) -> usize {
        self.partitions.len()
    }

    fn read(&self, partition: usize) -> Result<Batches> {
        let splits = (self.partitions.get(partition))
            .ok_or_else(|| Error::bug(format!("the scan has no partition {partition}")))?;
        let values = |split: &Split| self.partition_values.get(&split.file.path).cloned();
        let work: Vec<_> = splits.iter().map(|s| (s.clone(), values(s))).collect();
        let decoder = self.decoder.clone();
        // A split is opened only when the one before it is used up.
        Ok(Box::new(work.into_iter().flat_map(
            move |(split, values)| {
                let opened = decoder.clone().read(&split);
                let batches = opened.unwrap_or_else(|error| Box::new(std::iter::once(Err(error))));
                batches.map(move |batch| with_partition_values(batch?, values.as_ref()))
            },
        )))
    }
}

impl fmt::Debug for FileScan {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.describe())
    }
}

fn with_partition_values(mut batch: Batch, values: Option<&Batch>) -> Result<Batch> {
    if let Some(values) = values {
        let repeated = values.take(&UInt32Array::from_value(0, batch.rows))?;
        batch.columns.extend(repeated.columns);
    }
    Ok(batch)
}
