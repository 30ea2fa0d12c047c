//! A table made of files. They are listed once, when the DataFrame is made, as in Spark.

use std::collections::HashMap;
use std::sync::Arc;

use arrow_array::BooleanArray;
use kindling_functions::downcast;
use kindling_plan::{Attribute, Evaluator, Expr, PlannedScan, ScanRequest, Settings, Table};
use kindling_protocol::{Error, FileSource, Result, Schema};

use super::filters::Filters;
use super::plan_text::{column_list, detail, list, pushed_filter};
use super::scan::FileScan;
use super::splits::plan_partitions;
use crate::format::{Context, Format, check_schema, find_format};
use crate::options::Options;
use crate::paths::partition_folders::PartitionedFiles;
use crate::paths::{Listing, Location, file_name};
use crate::schemas::all_nullable;

/// Finds the files of `source` and, unless it gives their schema, infers it.
pub fn open_table(
    location: &Location,
    source: &FileSource,
    settings: &Settings,
) -> Result<Arc<dyn Table>> {
    let format = find_format(source.format.as_deref(), settings)?;
    let options = &Options::new(&source.options);
    let now_micros = location.host.now_micros();
    let context = Context {
        options,
        settings,
        now_micros,
    };
    options.refuse_unless("ignoreCorruptFiles", &["false"])?;
    options.refuse_unless("ignoreMissingFiles", &["false"])?;
    options.refuse_unless("modifiedBefore", &[])?;
    options.refuse_unless("modifiedAfter", &[])?;

    let mut paths = source.paths.clone();
    if paths.is_empty() {
        paths.extend(options.get("path").map(str::to_string));
    }
    let listing = Listing::new(location, &paths, options)?;
    let roots = listing.roots.clone();
    let found = PartitionedFiles::discover(location, listing, source.schema.as_ref(), context)?;

    let is_partition = |name: &str| found.keys.iter().any(|k| settings.same_name(&k.name, name));
    let file_schema = all_nullable(&match &source.schema {
        Some(given) => (given.iter().filter(|f| !is_partition(&f.name)).cloned()).collect(),
        None => (format.infer_schema(&found.files, context)?).ok_or_else(|| no_schema(format))?,
    });
    check_schema(format, &file_schema, settings)?;
    // Bad options are reported now, on the line that gave them.
    format.decoder(&file_schema, &[], context)?;

    // A partition column that the files hold too keeps its place, but takes the folder's value.
    let mut fields = file_schema.to_vec();
    let mut key_positions = Vec::new();
    for key in found.keys.iter() {
        let same = (fields.iter()).position(|field| settings.same_name(&field.name, &key.name));
        key_positions.push(same.unwrap_or(fields.len()));
        match same {
            Some(position) => fields[position] = key.clone(),
            None => fields.push(key.clone()),
        }
    }
    Ok(Arc::new(FileTable {
        format,
        options: options.clone(),
        now_micros,
        roots,
        found,
        file_schema,
        schema: fields.into_iter().collect(),
        key_positions,
    }))
}

#[derive(Debug)]
struct FileTable {
    format: &'static dyn Format,
    options: Options,
    now_micros: i64,
    roots: Vec<String>,
    found: PartitionedFiles,
    /// The columns inside the files, with which `schema` starts.
    file_schema: Schema,
    schema: Schema,
    /// Where in `schema` each partition column is.
    key_positions: Vec<usize>,
}

impl Table for FileTable {
    fn schema(&self) -> Schema {
        self.schema.clone()
    }

    fn describe(&self, output: &[Attribute]) -> String {
        let format = self.format.title().to_lowercase();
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
            options: &self.options,
            settings,
            now_micros: self.now_micros,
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
        let scan = FileScan {
            format: self.format,
            decoder,
            partitions,
            partition_values,
            details: format!("{} {details}", column_list(&output)),
            summary: self.summary(),
        };
        Ok(PlannedScan {
            scan: Arc::new(scan),
            output,
            remaining_filters: filters.remaining,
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
        let pushed = filters.on_data.iter().filter_map(pushed_filter);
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

fn no_schema(format: &dyn Format) -> Error {
    let title = format.title();
    let message = format!("There is no {title} file here to take a schema from.");
    Error::analysis("UNABLE_TO_INFER_SCHEMA", "42KD9", message)
        .advise("Check the path, or give a schema. Names that start with `_` or `.` are skipped.")
        .with("format", title)
}
