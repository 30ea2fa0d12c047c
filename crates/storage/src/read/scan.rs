//! A planned read of files: which of them it takes, and which splits each task reads.

use std::collections::HashSet;
use std::fmt;
use std::sync::Arc;

use kindling_functions::Batches;
use kindling_plan::physical::Partitioning;
use kindling_plan::{Attribute, Expr, ExprKind, Scan, Settings, SortOrder};
use kindling_protocol::trace::{Metric, Unit};
use kindling_protocol::{Error, Result, Schema};

use super::buckets::{self, Bucketing, Layout};
use super::filters::Filters;
use super::split_reader::SplitReader;
use super::splits::plan_selected_partitions;
use super::{FileTable, Split};
use crate::paths::parent;
use crate::stream::DataFile;

#[derive(Clone)]
pub struct FileScan {
    pub plan: Arc<ScanPlan>,
    /// The files whose folders meet all the filters so far, by their place in the table.
    kept: Arc<[usize]>,
    pub bucketing: Option<Bucketing>,
    /// See [`Scan::awaiting`].
    pub awaited: Vec<(Expr, String)>,
    partitions: Arc<[Vec<Split>]>,
}

/// What stays the same while the planner and the scheduler narrow a scan.
pub struct ScanPlan {
    pub table: FileTable,
    pub reader: Arc<SplitReader>,
    pub output: Vec<Attribute>,
    /// The partition columns.
    pub keys: Vec<Attribute>,
    pub filters: Filters,
    /// The files whose folders meet `filters`.
    pub listed: Vec<usize>,
    pub read_schema: Schema,
    pub is_columnar: bool,
    pub settings: Settings,
}

impl FileScan {
    pub fn new(plan: ScanPlan, bucketing: Option<Bucketing>) -> Arc<Self> {
        let scan = Self {
            kept: plan.listed.as_slice().into(),
            plan: Arc::new(plan),
            bucketing,
            awaited: Vec::new(),
            partitions: Arc::default(),
        };
        scan.laid_out()
    }

    fn laid_out(self) -> Arc<Self> {
        let files = self.plan.table.files_at(&self.kept);
        let is_selected = |file: &DataFile| self.bucketing.iter().all(|own| own.selects(file));
        let partitions = match self.by_bucket() {
            Some((_, count)) => buckets::partitions(files.filter(|file| is_selected(file)), count),
            None => {
                let can_split = |file: &DataFile| self.plan.reader.decoder.can_split(file);
                plan_selected_partitions(files, is_selected, can_split, &self.plan.settings)
            }
        };
        Arc::new(Self {
            partitions: partitions.into(),
            ..self
        })
    }

    /// Its buckets and the number of its partitions, if each of these holds whole buckets.
    fn by_bucket(&self) -> Option<(&Bucketing, usize)> {
        let bucketing = self.bucketing.as_ref()?;
        match bucketing.layout {
            Layout::ByBucket(partitions) => Some((bucketing, partitions)),
            Layout::BySize(_) => None,
        }
    }
}

impl Scan for FileScan {
    fn name(&self) -> String {
        format!("FileScan {}", self.plan.table.format.short_name())
    }

    fn describe(&self) -> String {
        format!("{} {}", self.name(), self.arguments())
    }

    fn title(&self) -> String {
        format!(
            "Scan {} {}",
            self.plan.table.format.short_name(),
            self.table_name()
        )
    }

    fn details(&self) -> Vec<String> {
        self.detail_lines()
    }

    fn summary(&self) -> String {
        self.plan.table.summary()
    }

    fn source(&self) -> Option<String> {
        Some(self.plan.table.source())
    }

    fn is_columnar(&self) -> bool {
        self.plan.is_columnar
    }

    fn partitioning(&self) -> Partitioning {
        self.by_bucket()
            .map_or(Partitioning::Unknown, |(bucketing, partitions)| {
                let keys = bucketing.keys.clone();
                Partitioning::Hash { keys, partitions }
            })
    }

    /// Each file is sorted by itself, so a bucket is only if it has just one.
    fn ordering(&self) -> Vec<Expr> {
        let is_sorted = self.plan.settings.scans.bucket_ordering
            && self.partitions.iter().all(|files| files.len() <= 1);
        let bucketing = self
            .by_bucket()
            .filter(|(own, count)| is_sorted && own.count == *count);
        let keys = bucketing.into_iter().flat_map(|(own, _)| &own.sort_by);
        keys.map(|key| key.wrap(ExprKind::Sort(SortOrder::ASCENDING)))
            .collect()
    }

    fn regrouped(&self, partitions: Option<usize>) -> Option<Arc<dyn Scan>> {
        let bucketing = Bucketing {
            layout: partitions.map_or(
                Layout::BySize("disabled by query planner"),
                Layout::ByBucket,
            ),
            ..self.by_bucket()?.0.clone()
        };
        let scan = Self {
            bucketing: Some(bucketing),
            ..self.clone()
        };
        Some(scan.laid_out())
    }

    fn partition_columns(&self) -> &[Attribute] {
        &self.plan.keys
    }

    fn awaiting(&self, filters: &[(Expr, String)]) -> Option<Arc<dyn Scan>> {
        Some(Arc::new(Self {
            awaited: filters.to_vec(),
            ..self.clone()
        }))
    }

    fn pruned(&self, filters: &[Expr]) -> Result<Option<Arc<dyn Scan>>> {
        let ScanPlan { table, keys, .. } = &*self.plan;
        if keys.is_empty() {
            return Ok(None);
        }
        let scan = Self {
            kept: table.prune(self.kept.to_vec(), filters, keys)?.into(),
            ..self.clone()
        };
        Ok(Some(scan.laid_out()))
    }

    fn metrics(&self) -> Vec<Metric> {
        let table = &self.plan.table;
        let metric = |name: &str, value: u64, unit| Metric {
            name: name.to_string(),
            value,
            unit,
        };
        let count = |name, value: usize| metric(name, value as u64, Unit::Count);
        let splits = self.partitions.iter().flatten();
        let firsts = splits.filter(|split| split.range.start == 0);
        let sizes: Vec<_> = firsts.map(|split| split.file.size).collect();
        let mut metrics = vec![
            count("files read", sizes.len()),
            metric(
                "size of files read",
                sizes.into_iter().fold(0, u64::saturating_add),
                Unit::Bytes,
            ),
        ];
        if !self.plan.keys.is_empty() {
            let read = folder_count(table.files_at(&self.kept));
            let all = folder_count(table.found.files.iter());
            metrics.extend([
                count("partitions read", read),
                count("partitions pruned", all - read),
            ]);
        }
        if let Some(bucketing) = &self.bucketing {
            let read = bucketing.selected_count();
            metrics.extend([
                count("buckets read", read),
                count("buckets pruned", bucketing.count - read),
            ]);
        }
        metrics
    }

    fn partition_count(&self) -> usize {
        self.partitions.len()
    }

    fn read(&self, partition: usize) -> Result<Batches> {
        let splits = (self.partitions.get(partition))
            .ok_or_else(|| Error::bug(format!("the scan has no partition {partition}")))?;
        Ok(self.plan.reader.clone().read_all(splits.clone()))
    }
}

fn folder_count<'a>(files: impl Iterator<Item = &'a DataFile>) -> usize {
    let folders: HashSet<_> = files.map(|file| parent(&file.path)).collect();
    folders.len()
}

impl fmt::Debug for FileScan {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.describe())
    }
}
