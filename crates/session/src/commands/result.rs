//! The rows that a command gave, as the table of the DataFrame that `spark.sql` returns.

use std::any::Any;
use std::sync::Arc;

use kindling_functions::{Batch, Batches};
use kindling_plan::physical::{Printed, row_size};
use kindling_plan::{Attribute, Plan, PlanKind, PlannedScan, Scan, ScanRequest, Table, list};
use kindling_protocol::{Origin, Result, Schema};

use super::command::Command;
use super::report::Report;

#[derive(Debug, Clone)]
pub(crate) struct CommandResult {
    command: Command,
    output: Vec<Attribute>,
    rows: Batch,
    partitions: usize,
}

impl CommandResult {
    pub(super) fn plan(command: Command, report: Report, origin: &Origin) -> Plan {
        let (output, rows) = report.into_columns();
        let table = Arc::new(Self {
            command,
            output: output.clone(),
            rows,
            partitions: 0,
        });
        Plan::analyzed(PlanKind::Relation { table, output }, Vec::new(), origin)
    }

    pub fn is(table: &dyn Table) -> bool {
        (table as &dyn Any).is::<Self>()
    }

    fn text(&self, output: &[Attribute], command: Printed) -> String {
        let line = match output {
            [] => "CommandResult <empty>".to_string(),
            _ if self.rows.rows == 0 => format!("CommandResult <empty>, [{}]", list(output, ", ")),
            _ => format!("CommandResult [{}]", list(output, ", ")),
        };
        Printed::leaf(line)
            .holding(command)
            .tree()
            .trim_end()
            .to_string()
    }
}

impl Table for CommandResult {
    fn schema(&self) -> Schema {
        self.output.iter().map(Attribute::to_field).collect()
    }

    fn describe(&self, output: &[Attribute]) -> String {
        self.text(output, self.command.logical(output, None))
    }

    fn scan(&self, request: &ScanRequest) -> Result<PlannedScan> {
        let scan = Self {
            output: request.columns.to_vec(),
            partitions: self.rows.rows.min(request.settings.leaf_parallelism()),
            ..self.clone()
        };
        Ok(PlannedScan {
            scan: Arc::new(scan),
            output: request.columns.to_vec(),
            remaining_filters: request.filters.to_vec(),
        })
    }

    fn size_in_bytes(&self) -> Option<u64> {
        (row_size(&self.output) * self.rows.rows as u128)
            .try_into()
            .ok()
    }
}

impl Scan for CommandResult {
    fn name(&self) -> String {
        "CommandResult".to_string()
    }

    fn describe(&self) -> String {
        self.text(&self.output, self.command.physical(&self.output, None))
    }

    fn details(&self) -> Vec<String> {
        vec![format!("Arguments: [{}]", list(&self.output, ", "))]
    }

    fn summary(&self) -> String {
        "the rows that a command gave".to_string()
    }

    fn is_columnar(&self) -> bool {
        false
    }

    fn partition_count(&self) -> usize {
        self.partitions
    }

    fn read(&self, partition: usize) -> Result<Batches> {
        let edge = |index: usize| {
            (self.rows.rows as u64 * index as u64 / self.partitions.max(1) as u64) as usize
        };
        let rows = self
            .rows
            .slice(edge(partition), edge(partition + 1) - edge(partition));
        Ok(Box::new(rows.chunks().map(Ok)))
    }
}
