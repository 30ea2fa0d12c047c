//! Plans the scan of a table of files: its columns and fields, its folders and its buckets.

use std::collections::HashMap;
use std::sync::Arc;

use kindling_plan::{Attribute, Expr, Name, PlannedScan, ScanRequest, Settings};
use kindling_protocol::{DataType, Error, Result, Schema};

use super::buckets::{self, Bucketing, Layout};
use super::filters::Filters;
use super::scan::{FileScan, ScanPlan};
use super::split_reader::SplitReader;
use super::{FileTable, nested_fields};
use crate::format::Context;

/// `spark.sql.codegen.maxFields`. Spark reads wider rows one by one.
const MAX_COLUMNAR_FIELDS: usize = 100;

impl FileTable {
    pub(super) fn plan_scan(&self, request: &ScanRequest) -> Result<PlannedScan> {
        if request.columns.len() != self.schema.len() {
            return Err(Error::bug("a scan needs a column for each field"));
        }
        let keys = columns_at(request.columns, &self.key_positions);
        let filters = Filters::new(request.filters, &keys);
        let mut needed = Expr::column_ids(&filters.remaining);
        needed.extend(request.needed.iter().map(|column| column.id));
        let wanted: Vec<usize> = (0..self.file_schema.len())
            .filter(|at| needed.contains(&request.columns[*at].id))
            .filter(|at| !self.key_positions.contains(at))
            .collect();
        let mut output = columns_at(request.columns, &wanted);

        let settings = request.settings;
        let read_schema = match self.format.reads_fields() && settings.scans.nested_pruning {
            true => {
                let readers = request
                    .outputs
                    .iter()
                    .chain(request.withheld)
                    .chain(request.filters);
                nested_fields::narrowed(&output, readers, settings)
            }
            false => output.iter().map(Attribute::to_field).collect(),
        };
        let last = request.columns.last();
        let metadata = last.filter(|last| self.has_metadata && needed.contains(&last.id));
        let is_pushed = self.format.takes_filters(settings);
        // Rows are numbered as they are read, so none may be passed over.
        let may_skip = is_pushed && metadata.is_none();
        let context = Context {
            filters: &if is_pushed {
                filters.on_rows()
            } else {
                Vec::new()
            },
            tests: &if may_skip {
                filters.tests()
            } else {
                Vec::new()
            },
            read_schema: Some(&read_schema),
            ..Context::new(&self.options, settings, self.now_micros)
        };
        let decoder = self.format.decoder(&self.file_schema, &wanted, context)?;
        let all = (0..self.found.files.len()).collect();
        let listed = self.prune(all, &filters.on_partitions, &keys)?;
        let bucketing = self.bucketing(request, &output);

        output.extend(keys.iter().cloned());
        output.extend(metadata.cloned());
        let mut partition_values = HashMap::new();
        for &index in listed.iter().filter(|_| !keys.is_empty()) {
            let values = self.found.values.slice(index, 1);
            partition_values.insert(self.found.files[index].path.clone(), values);
        }
        let reader = SplitReader {
            decoder,
            partition_values,
            adds_metadata: metadata.is_some(),
            numbers_rows: self.format.numbers_rows(),
            ignores_corrupt: self.options.flag("ignoreCorruptFiles", false)?,
            ignores_missing: self.options.flag("ignoreMissingFiles", false)?,
        };
        let remaining_filters = filters.remaining.clone();
        let plan = ScanPlan {
            table: self.clone(),
            reader: Arc::new(reader),
            output: output.clone(),
            is_columnar: self.is_columnar(&read_schema, settings),
            keys,
            filters,
            listed,
            read_schema,
            settings: settings.clone(),
        };
        Ok(PlannedScan {
            scan: FileScan::new(plan, bucketing),
            output,
            remaining_filters,
        })
    }

    fn is_columnar(&self, read: &Schema, settings: &Settings) -> bool {
        let types = || read.iter().map(|field| &field.data_type);
        let fields = types().map(DataType::leaf_count).sum::<usize>() + self.key_positions.len();
        self.format.vectorized(settings).is_some_and(|reader| {
            reader.at_all
                && settings.operators.fuses
                && (reader.if_nested || !types().any(DataType::is_nested))
                && fields <= MAX_COLUMNAR_FIELDS
        })
    }

    /// `read` are the columns that are read from the files.
    fn bucketing(&self, request: &ScanRequest, read: &[Attribute]) -> Option<Bucketing> {
        let registered = self.registered.as_ref()?;
        let declared = registered.buckets.as_ref()?;
        let position = |name: &Name| {
            self.file_schema
                .iter()
                .position(|field| field.name == *name)
        };
        let positions: Vec<_> = declared
            .columns
            .iter()
            .map(position)
            .collect::<Option<_>>()?;
        let keys = columns_at(request.columns, &positions);
        let sorted = |name: &Name| {
            Some(&request.columns[position(name)?]).filter(|column| read.contains(column))
        };
        let count = usize::try_from(declared.count).ok()?;
        let mut bucketing = Bucketing {
            count,
            keys: keys.iter().map(Expr::column).collect(),
            sort_by: declared
                .sort_by
                .iter()
                .map_while(sorted)
                .map(Expr::column)
                .collect(),
            selected: None,
            layout: Layout::ByBucket(count),
        };
        let is_named = |file| buckets::bucket_of(file).is_some_and(|bucket| bucket < count);
        let are_in_place = || {
            let context = Context::new(&self.options, request.settings, self.now_micros);
            let decoder = self
                .format
                .decoder(&self.file_schema, &positions, context)?;
            buckets::are_in_place(&self.found.files, &decoder, &keys, &bucketing)
        };
        let obstacle = if !request.settings.scans.bucketing {
            Some("disabled by configuration")
        } else if !keys.iter().all(|key| read.contains(key)) {
            Some("bucket column(s) not read")
        } else if !self.found.files.iter().all(is_named)
            // A file that cannot be read fails again in the scan, which reports it.
            || (registered.is_external && !are_in_place().unwrap_or(false))
        {
            Some("the files do not hold these buckets")
        } else {
            None
        };
        match (obstacle, bucketing.keys.as_slice()) {
            (Some(reason), _) => bucketing.layout = Layout::BySize(reason),
            (None, [key]) => bucketing.selected = buckets::select(request.filters, key, count),
            (None, _) => {}
        }
        Some(bucketing)
    }
}

pub(super) fn columns_at(columns: &[Attribute], positions: &[usize]) -> Vec<Attribute> {
    let found = positions.iter().filter_map(|&at| columns.get(at));
    found.cloned().collect()
}
