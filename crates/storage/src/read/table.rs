//! A table made of files, and how a scan of it is planned.

use std::any::Any;
use std::collections::HashMap;
use std::sync::Arc;

use arrow_array::BooleanArray;
use kindling_functions::downcast;
use kindling_functions::records::Options;
use kindling_plan::{Attribute, Evaluator, Expr, PlannedScan, ScanRequest, SourceFilter, Table};
use kindling_protocol::{Error, Result, Schema};

use super::file_metadata;
use super::filters::Filters;
use super::plan_text::{column_list, detail, list};
use super::scan::{FileScan, SplitReader};
use super::splits::plan_partitions;
use crate::format::{Context, Format};
use crate::paths::partition_folders::PartitionedFiles;
use crate::paths::{file_name, uri_path};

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
        if request.columns.len() != self.schema.len() {
            return Err(Error::bug("a scan needs a column for each field"));
        }
        let columns_at = |positions: &[usize]| -> Vec<Attribute> {
            let columns = positions.iter().map(|&at| request.columns[at].clone());
            columns.collect()
        };
        let keys = columns_at(&self.key_positions);
        let filters = Filters::new(request.filters, &keys);
        let mut needed = Expr::column_ids(&filters.remaining);
        needed.extend(request.needed.iter().map(|column| column.id));
        let wanted: Vec<usize> = (0..self.file_schema.len())
            .filter(|at| needed.contains(&request.columns[*at].id))
            .filter(|at| !self.key_positions.contains(at))
            .collect();

        let settings = request.settings;
        let context = Context {
            filters: &filters.on_rows(),
            ..Context::new(&self.options, settings, self.now_micros)
        };
        let decoder = self.format.decoder(&self.file_schema, &wanted, context)?;
        let kept = self.prune(&filters.on_partitions, &keys)?;
        let files = kept.iter().map(|&index| &self.found.files[index]);
        let partitions = plan_partitions(files, |file| decoder.can_split(file), settings);
        let mut partition_values = HashMap::new();
        for index in kept.into_iter().filter(|_| !keys.is_empty()) {
            let values = self.found.values.slice(index, 1);
            partition_values.insert(self.found.files[index].path.clone(), values);
        }

        let mut output = columns_at(&wanted);
        let details = self.details(&filters, &output);
        output.extend(keys);
        let last = request.columns.last();
        let metadata = last.filter(|last| self.has_metadata && needed.contains(&last.id));
        output.extend(metadata.cloned());
        let reader = SplitReader {
            decoder,
            partition_values,
            adds_metadata: metadata.is_some(),
            numbers_rows: self.format.numbers_rows(),
            ignores_corrupt: self.options.flag("ignoreCorruptFiles", false)?,
            ignores_missing: self.options.flag("ignoreMissingFiles", false)?,
        };
        let scan = FileScan {
            format: self.format,
            reader: Arc::new(reader),
            partitions,
            details: format!("{} {details}", column_list(&output)),
            summary: self.summary(),
        };
        Ok(PlannedScan {
            scan: Arc::new(scan),
            output,
            remaining_filters: filters.remaining,
        })
    }

    fn size_in_bytes(&self) -> Option<u64> {
        let sizes = self.found.files.iter().map(|file| file.size);
        Some(sizes.fold(0, u64::saturating_add))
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
    /// The indices of the files whose folders meet every filter.
    fn prune(&self, filters: &[Expr], keys: &[Attribute]) -> Result<Vec<usize>> {
        let mut kept: Vec<usize> = (0..self.found.files.len()).collect();
        let evaluated = Evaluator::new(filters, keys, 0)?.evaluate(&self.found.values)?;
        for verdicts in &evaluated.columns {
            let verdicts: Vec<_> = downcast::<BooleanArray>(verdicts)?.iter().collect();
            kept.retain(|&index| verdicts.get(index) == Some(&Some(true)));
        }
        Ok(kept)
    }

    fn details(&self, filters: &Filters, read: &[Attribute]) -> String {
        let roots = list(self.roots.iter().map(|root| format!("file:{root}")));
        let location = format!("InMemoryFileIndex({} paths){roots}", self.roots.len());
        let pushed = filters
            .on_data
            .iter()
            .filter_map(|f| SourceFilter::of(f, false));
        let read_schema: Schema = read.iter().map(Attribute::to_field).collect();
        let details = [
            ("Batched", self.format.is_columnar().to_string()),
            ("DataFilters", list(&filters.on_data)),
            ("Format", self.format.title().to_string()),
            ("Location", location),
            ("PartitionFilters", list(&filters.on_partitions)),
            ("PushedFilters", list(pushed)),
            ("ReadSchema", read_schema.to_string()),
        ];
        details.map(detail).join(", ")
    }

    fn summary(&self) -> String {
        match self.roots.as_slice() {
            [] => "no files".to_string(),
            [only] => file_name(only).to_string(),
            [first, rest @ ..] => format!("{} and {} more", file_name(first), rest.len()),
        }
    }
}
