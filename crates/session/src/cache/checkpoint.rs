//! A checkpoint: the rows of a DataFrame, computed at once and cut off from its plan.

use std::collections::BTreeMap;
use std::fmt;
use std::sync::{Arc, Mutex};

use kindling_exec::{Memory, Reservation};
use kindling_functions::{Batch, Batches};
use kindling_plan::physical::{Estimate, Partitioning, Physical};
use kindling_plan::{
    Attribute, Expr, KnownConditions, Plan, PlanKind, PlannedScan, Scan, ScanRequest, Sink, Table,
    list,
};
use kindling_protocol::{Origin, Result, Schema};

use crate::frames::Frame;
use crate::{Session, lock};

impl Session {
    /// A plan that reads the frame's rows, and has none of its operators.
    pub(crate) fn checkpoint(&self, frame: Frame, origin: &Origin) -> Result<Plan> {
        let (schema, output) = (frame.analyzed.schema(), frame.analyzed.output().to_vec());
        let gatherer = Gatherer {
            memory: self.memory.clone(),
            partitions: Mutex::default(),
        };
        let query = self.query(frame, origin)?;
        let estimate = query.estimate();
        let known = query.known_conditions()?;
        let root = (!query.plan().adaptive).then(|| query.plan().root.bare());
        query.write_into("checkpoint", &gatherer)?;
        let partitions = std::mem::take(&mut *lock(&gatherer.partitions));
        let table = Arc::new(Checkpoint {
            schema,
            estimate,
            known,
            root,
            partitions: partitions.into_values().collect(),
        });
        Ok(Plan::analyzed(
            PlanKind::Relation { table, output },
            Vec::new(),
            origin,
        ))
    }
}

struct Partition {
    batches: Vec<Batch>,
    _reservation: Reservation,
}

struct Gatherer {
    memory: Arc<Memory>,
    partitions: Mutex<BTreeMap<usize, Partition>>,
}

impl Sink for Gatherer {
    fn write(&self, partition: usize, batches: Batches) -> Result<()> {
        let mut reservation = self.memory.reserve("keep the rows");
        let held = Partition {
            batches: batches
                .map(|batch| reservation.hold(batch?))
                .collect::<Result<_>>()?,
            _reservation: reservation,
        };
        lock(&self.partitions).insert(partition, held);
        Ok(())
    }

    fn commit(&self) -> Result<()> {
        Ok(())
    }

    fn abort(&self) {
        lock(&self.partitions).clear();
    }
}

struct Checkpoint {
    schema: Schema,
    /// Spark keeps the guess that it had for the plan, and does not measure the rows.
    estimate: Estimate,
    known: KnownConditions,
    /// How the rows are spread and sorted. Spark does not ask that of an adaptive plan.
    root: Option<Physical>,
    partitions: Arc<[Partition]>,
}

impl Table for Checkpoint {
    fn schema(&self) -> Schema {
        self.schema.clone()
    }

    fn describe(&self, output: &[Attribute]) -> String {
        format!("LogicalRDD [{}], false", list(output, ", "))
    }

    fn scan(&self, request: &ScanRequest) -> Result<PlannedScan> {
        let arranged = self
            .root
            .as_ref()
            .map(|root| root.arrangement_as(request.columns));
        let (partitioning, ordering) = arranged.unwrap_or((Partitioning::Unknown, Vec::new()));
        let scan = CheckpointScan {
            partitioning,
            ordering,
            output: request.columns.to_vec(),
            partitions: self.partitions.clone(),
        };
        Ok(PlannedScan {
            scan: Arc::new(scan),
            output: request.columns.to_vec(),
            remaining_filters: request.filters.to_vec(),
        })
    }

    fn size_in_bytes(&self) -> Option<u64> {
        self.estimate.bytes.try_into().ok()
    }

    fn constraints(&self, columns: &[Attribute]) -> Result<Vec<Expr>> {
        self.known.on(columns)
    }

    fn row_count(&self) -> Option<u64> {
        self.estimate.rows
    }
}

struct CheckpointScan {
    partitioning: Partitioning,
    ordering: Vec<Expr>,
    output: Vec<Attribute>,
    partitions: Arc<[Partition]>,
}

impl Scan for CheckpointScan {
    fn name(&self) -> String {
        "Scan ExistingRDD".to_string()
    }

    fn describe(&self) -> String {
        format!("{}[{}]", self.name(), list(&self.output, ","))
    }

    fn details(&self) -> Vec<String> {
        vec![kindling_exec::rdd::existing_rdd_arguments(&self.output)]
    }

    fn summary(&self) -> String {
        "a checkpoint".to_string()
    }

    fn is_columnar(&self) -> bool {
        false
    }

    fn is_offered_filters(&self) -> bool {
        false
    }

    fn is_fused(&self) -> bool {
        true
    }

    fn partitioning(&self) -> Partitioning {
        self.partitioning.clone()
    }

    fn ordering(&self) -> Vec<Expr> {
        self.ordering.clone()
    }

    fn partition_count(&self) -> usize {
        self.partitions.len()
    }

    fn read(&self, partition: usize) -> Result<Batches> {
        let held = self
            .partitions
            .get(partition)
            .map(|held| held.batches.clone());
        Ok(Box::new(held.into_iter().flatten().map(Ok)))
    }
}

impl fmt::Debug for Checkpoint {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("Checkpoint")
    }
}

impl fmt::Debug for CheckpointScan {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.name())
    }
}
