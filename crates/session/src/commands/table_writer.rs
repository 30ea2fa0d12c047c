//! Writes rows into a table's folder, and then records them in the catalog.

use std::collections::BTreeMap;

use kindling_functions::{Batch, Batches};
use kindling_host::Entry;
use kindling_plan::{Expr, ExprKind, Name, Plan, PlanKind, Sink, SortOrder};
use kindling_protocol::{Buckets, FileTarget, Options, Result, SaveMode};

use super::Commands;
use super::assignment::Assigned;
use super::partitions::{PartitionValue, fits, folder_of};
use crate::catalog::{LengthLimit, Table};

/// Which of a table's rows a write replaces. The values are those given in `PARTITION (...)`.
pub(super) enum Replaced {
    Nothing(Vec<PartitionValue>),
    /// The partitions with these values. With none, the whole table.
    Matching(Vec<PartitionValue>),
    /// The partitions that get new rows.
    Written,
}

impl Commands<'_> {
    pub(super) fn write_table(
        &self,
        mut table: Table,
        rows: Assigned,
        replaced: &Replaced,
        options: &Options,
    ) -> Result<()> {
        let before = self.partition_files(&table)?;
        self.write_files(&table, &rows.plan, replaced, options)
            .map_err(|error| rows.explain_failure(error))?;
        for (partition, files) in self.partition_files(&table)? {
            if before.get(&partition) != Some(&files) {
                table.partitions.insert(partition);
            } else if matches!(replaced, Replaced::Matching(values) if fits(&partition, values)) {
                self.folders.remove(&table.partition_folder(&partition))?;
            }
        }
        if let Replaced::Matching(values) = replaced {
            let is_left = |partition: &str| {
                self.folders
                    .exists(&format!("{}/{partition}", table.location))
            };
            table
                .partitions
                .retain(|partition| !fits(partition, values) || is_left(partition));
        }
        // A partition that was named in full exists even if it got no rows.
        if let Replaced::Nothing(values) | Replaced::Matching(values) = replaced {
            let is_full = !values.is_empty() && values.len() == table.partition_by.len();
            table.partitions.extend(is_full.then(|| folder_of(values)));
        }
        self.files_changed(table)
    }

    /// Records a table whose rows are no longer what they were.
    pub(super) fn files_changed(&self, table: Table) -> Result<()> {
        self.cache()
            .refresh(&self.catalog.location, &table.location);
        self.catalog.metastore().put(Table {
            statistics: None,
            ..table
        })
    }

    /// The partitions that have a folder, whether or not the catalog knows them.
    pub(super) fn partition_files(&self, table: &Table) -> Result<BTreeMap<String, Vec<Entry>>> {
        if table.partition_by.is_empty() {
            return Ok(BTreeMap::new());
        }
        self.folders
            .partitions(&table.location, &table.partition_by)
    }

    /// The write's own options come before the table's, and those before the session's.
    pub(super) fn options_for_writing(&self, table: &Table, own: &Options) -> Options {
        let mut options = table.options.clone();
        options.retain(|key, _| !own.keys().any(|other| other.eq_ignore_ascii_case(key)));
        options.extend(own.clone());
        self.configuration()
            .writer_options(Some(&table.format), &options)
    }

    fn write_files(
        &self,
        table: &Table,
        rows: &Plan,
        replaced: &Replaced,
        extra: &Options,
    ) -> Result<()> {
        let (mode, partitions) = match replaced {
            Replaced::Nothing(_) => (SaveMode::Append, "static"),
            Replaced::Matching(values) if values.is_empty() => (SaveMode::Overwrite, "static"),
            _ => (SaveMode::Overwrite, "dynamic"),
        };
        let mut options = self.options_for_writing(table, extra);
        options.retain(|key, _| !key.eq_ignore_ascii_case("partitionOverwriteMode"));
        options.insert("partitionOverwriteMode".to_string(), partitions.to_string());
        let target = FileTarget {
            format: Some(table.format.clone()),
            path: table.location.clone(),
            mode,
            partition_by: table.partition_by.iter().map(ToString::to_string).collect(),
            options,
        };
        let (location, schema, settings) = (
            &self.catalog.location,
            &table.about.schema,
            self.catalog.settings,
        );
        let (rows, files) = match &table.buckets {
            Some(buckets) => (
                self.bucketed(rows, table, buckets),
                kindling_storage::open_bucketed_sink(location, &target, schema, settings)?,
            ),
            None => (
                rows.clone(),
                kindling_storage::open_sink(location, &target, schema, settings)?,
            ),
        };
        let Some(files) = files else {
            return Ok(());
        };
        let limits = schema.iter().map(LengthLimit::of).collect::<Result<_>>()?;
        let query = self.query(rows)?;
        query.write_into("write", &LimitedSink { files, limits })
    }

    /// The rows with the number of their bucket, in the order in which their files take them.
    pub(super) fn bucketed(&self, rows: &Plan, table: &Table, buckets: &Buckets) -> Plan {
        let columns = |names: &[Name]| -> Vec<Expr> {
            let column = |name: &Name| rows.output().iter().find(|column| column.name == *name);
            names.iter().filter_map(column).map(Expr::column).collect()
        };
        let bucket = Expr::function(
            "pmod",
            vec![
                Expr::function("hash", columns(&buckets.columns)),
                Expr::literal(buckets.count),
            ],
        );
        let keys = [
            columns(&table.partition_by),
            vec![bucket.clone()],
            columns(&buckets.sort_by),
        ]
        .concat();
        let order = keys
            .iter()
            .map(|key| key.wrap(ExprKind::Sort(SortOrder::ASCENDING)))
            .collect();
        let outputs = [rows.columns(), vec![bucket.alias("bucket")]].concat();
        let origin = self.builder.origin;
        rows.then(
            PlanKind::Sort {
                order,
                global: false,
            },
            origin.clone(),
        )
        .then(PlanKind::Project(outputs), origin.clone())
    }
}

/// Holds each `CHAR` and `VARCHAR` column to its length.
struct LimitedSink {
    files: Box<dyn Sink>,
    limits: Vec<Option<LengthLimit>>,
}

impl Sink for LimitedSink {
    fn write(&self, partition: usize, batches: Batches) -> Result<()> {
        let limits = self.limits.clone();
        let limited = move |batch: Result<Batch>| {
            let mut batch = batch?;
            for (column, limit) in batch.columns.iter_mut().zip(&limits) {
                if let Some(limit) = limit {
                    *column = limit.apply(column)?;
                }
            }
            Ok(batch)
        };
        self.files.write(partition, Box::new(batches.map(limited)))
    }

    fn commit(&self) -> Result<()> {
        self.files.commit()
    }

    fn abort(&self) {
        self.files.abort();
    }
}
