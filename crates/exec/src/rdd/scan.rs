//! An RDD of rows, as the source of a DataFrame.

use std::any::Any;
use std::sync::Arc;

use kindling_functions::Batches;
use kindling_plan::physical::{Operator, Physical};
use kindling_plan::{Attribute, Scan, list};
use kindling_protocol::{Error, Result};

use super::{Rdd, Source};
use crate::pipeline::stream;

#[derive(Debug)]
pub struct RddScan {
    pub rdd: Arc<Rdd>,
    pub output: Vec<Attribute>,
}

impl RddScan {
    pub(crate) fn of(node: &Physical) -> Option<&Self> {
        match &node.operator {
            Operator::Scan(scan) => (&**scan as &dyn Any).downcast_ref(),
            _ => None,
        }
    }

    /// Whether the scheduler must compute the rows, as they are not at hand.
    pub(crate) fn has_lineage(&self) -> bool {
        !matches!(*self.rdd.lineage().0, Source::Collection(_))
    }
}

/// The line of a formatted plan. Spark also names the RDD, by a place in its own code.
pub fn existing_rdd_arguments(output: &[Attribute]) -> String {
    format!(
        "Arguments: [{}], ExistingRDD, UnknownPartitioning(0)",
        list(output, ", ")
    )
}

impl Scan for RddScan {
    fn name(&self) -> String {
        "Scan ExistingRDD".to_string()
    }

    fn is_offered_filters(&self) -> bool {
        false
    }

    fn describe(&self) -> String {
        format!("{}[{}]", self.name(), list(&self.output, ","))
    }

    fn details(&self) -> Vec<String> {
        vec![existing_rdd_arguments(&self.output)]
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
        self.rdd.partitions
    }

    fn read(&self, partition: usize) -> Result<Batches> {
        match &*self.rdd.lineage().0 {
            Source::Collection(batches) => Ok(stream(batches.get(partition).cloned().transpose()?)),
            _ => Err(Error::bug("an RDD was read before it was scheduled")),
        }
    }
}
