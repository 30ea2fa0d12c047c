//! A table made of files.

use std::any::Any;
use std::sync::Arc;

use arrow_array::{BooleanArray, UInt32Array};
use kindling_functions::downcast;
use kindling_functions::records::Options;
use kindling_plan::{Attribute, Evaluator, Expr, PlannedScan, ScanRequest, Table};
use kindling_protocol::trace::Inference;
use kindling_protocol::{Buckets, Result, Schema, quote_if_needed};

use super::file_metadata;
use super::filters::Filters;
use super::plan_text::column_list;
use super::planning::columns_at;
use crate::format::Format;
use crate::paths::partition_folders::PartitionedFiles;
use crate::paths::{file_name, uri_path};
use crate::stream::DataFile;

#[derive(Debug, Clone)]
pub struct FileTable {
    pub format: &'static dyn Format,
    pub options: Options,
    pub now_micros: i64,
    pub roots: Vec<String>,
    pub found: PartitionedFiles,
    /// The columns inside the files, with which `schema` starts.
    pub file_schema: Schema,
    pub is_schema_given: bool,
    pub schema: Schema,
    /// Where in `schema` each partition column is.
    pub key_positions: Vec<usize>,
    /// Whether `schema` ends with `_metadata`.
    pub has_metadata: bool,
    /// `spark.sql.sources.fileCompressionFactor`.
    pub compression_factor: f64,
    pub registered: Option<Registered>,
}

/// What the catalog knows of a table beyond its files.
#[derive(Debug, Clone)]
pub struct Registered {
    /// With its catalog and its database.
    pub name: String,
    pub location: String,
    pub is_partitioned: bool,
    /// Whether others may have written its files.
    pub is_external: bool,
    pub buckets: Option<Buckets>,
}

impl Table for FileTable {
    fn schema(&self) -> Schema {
        self.schema.clone()
    }

    fn describe(&self, output: &[Attribute]) -> String {
        let format = self.format.short_name();
        format!("Relation {} {format}", column_list(output))
    }

    fn scan(&self, request: &ScanRequest) -> Result<PlannedScan> {
        self.plan_scan(request)
    }

    fn size_in_bytes(&self) -> Option<u64> {
        Some(self.estimated_size(self.found.files.iter()))
    }

    /// Spark prunes this early only the folders that a catalog lists.
    fn pruned_size(&self, columns: &[Attribute], filters: &[Expr]) -> Option<u64> {
        let keys = columns_at(columns, &self.key_positions);
        let filters = Filters::new(filters, &keys).on_partitions;
        self.registered.as_ref().filter(|_| !filters.is_empty())?;
        let kept = self.prune((0..self.found.files.len()).collect(), &filters, &keys);
        Some(self.estimated_size(self.files_at(&kept.ok()?)))
    }

    fn partition_columns(&self) -> Vec<usize> {
        self.key_positions.clone()
    }

    fn inference(&self) -> Option<Inference> {
        let reads_rows = match self.format.title() {
            "CSV" => self.options.flag("inferSchema", false).ok()?,
            title => {
                ["JSON", "XML"].contains(&title)
                    && self.options.get("singleVariantColumn").is_none()
            }
        };
        let reads_all = self.options.number("samplingRatio", 1.0).ok()? >= 1.0;
        let columns = self.file_schema.iter();
        let columns = columns
            .map(|field| format!("{} {}", quote_if_needed(&field.name), field.data_type.sql()));
        (reads_rows && reads_all && !self.is_schema_given).then(|| Inference {
            source: self.source(),
            name: self.summary(),
            bytes: total_size(self.found.files.iter()),
            schema: columns.collect::<Vec<_>>().join(", "),
            line: None,
        })
    }

    fn input_files(&self) -> Vec<String> {
        let files = self.found.files.iter();
        files
            .map(|file| format!("file://{}", uri_path(&file.path)))
            .collect()
    }

    fn with_metadata(&self) -> Option<Arc<dyn Table>> {
        let added = (!self.has_metadata).then(|| file_metadata::field(self.format.numbers_rows()));
        Some(Arc::new(Self {
            schema: self.schema.iter().cloned().chain(added).collect(),
            has_metadata: true,
            ..self.clone()
        }))
    }

    fn same_rows_as(&self, other: &dyn Table) -> bool {
        (other as &dyn Any)
            .downcast_ref::<Self>()
            .is_some_and(|other| {
                self.format.title() == other.format.title()
                    && (&self.roots, &self.options) == (&other.roots, &other.options)
                    && self.schema == other.schema
            })
    }
}

impl FileTable {
    /// Those of the files at `kept` whose folders meet every filter.
    pub(super) fn prune(
        &self,
        mut kept: Vec<usize>,
        filters: &[Expr],
        keys: &[Attribute],
    ) -> Result<Vec<usize>> {
        // A filter may rely on those before it, as `1 / p > 0` does on `p <> 0`.
        for filter in filters {
            let places = UInt32Array::from_iter_values(kept.iter().map(|&place| place as u32));
            let mut evaluator = Evaluator::new(std::slice::from_ref(filter), keys, 0)?;
            for verdicts in evaluator
                .evaluate(&self.found.values.take(&places)?)?
                .columns
            {
                let mut verdicts = downcast::<BooleanArray>(&verdicts)?.iter();
                kept.retain(|_| verdicts.next() == Some(Some(true)));
            }
        }
        Ok(kept)
    }

    pub(super) fn files_at<'a>(
        &'a self,
        places: &'a [usize],
    ) -> impl Iterator<Item = &'a DataFile> {
        places
            .iter()
            .filter_map(|&place| self.found.files.get(place))
    }

    fn estimated_size<'a>(&self, files: impl Iterator<Item = &'a DataFile>) -> u64 {
        (total_size(files) as f64 * self.compression_factor) as u64
    }

    /// See [`kindling_plan::Scan::source`].
    pub(super) fn source(&self) -> String {
        let paths = self.registered.as_ref().map(|table| table.location.clone());
        let paths = paths.unwrap_or_else(|| self.roots.join(", "));
        format!("{} {paths}", self.format.short_name())
    }

    pub(super) fn summary(&self) -> String {
        if let Some(table) = &self.registered {
            return table
                .name
                .rsplit('.')
                .next()
                .unwrap_or_default()
                .to_string();
        }
        match self.roots.as_slice() {
            [] => "no files".to_string(),
            [only] => file_name(only).to_string(),
            [first, rest @ ..] => format!("{} and {} more", file_name(first), rest.len()),
        }
    }
}

fn total_size<'a>(files: impl Iterator<Item = &'a DataFile>) -> u64 {
    files.map(|file| file.size).fold(0, u64::saturating_add)
}
