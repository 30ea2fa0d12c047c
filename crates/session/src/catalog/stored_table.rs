//! A table of the metastore as a source of rows.
//!
//! Its files are listed anew for each query, so a DataFrame or a view over it sees later inserts.

use std::any::Any;
use std::fmt;
use std::sync::{Arc, Weak};

use kindling_plan::{Attribute, Expr, Name, Plan, PlannedScan, ScanRequest, Settings, list};
use kindling_protocol::{Buckets, DataType, Field, FileSource, Options, Result, Schema};
use kindling_storage::{Location, Registered};

use super::{Column, Entry, Folders, FullName, SessionCatalog, Table};
use crate::plan_walk::tables;
use crate::spark_session::Application;

#[derive(Clone)]
pub(crate) struct StoredTable {
    pub table: Arc<Table>,
    /// The table's, and then perhaps `_metadata`.
    schema: Schema,
    options: Options,
    application: Weak<Application>,
    location: Location,
    settings: Settings,
}

impl StoredTable {
    pub fn new(table: &Arc<Table>, catalog: &SessionCatalog) -> Self {
        Self {
            table: table.clone(),
            schema: table.about.schema.clone(),
            options: catalog
                .spark
                .configuration
                .reader_options(Some(&table.format), &table.options),
            application: Arc::downgrade(&catalog.spark.application),
            location: catalog.location.clone(),
            settings: catalog.settings.clone(),
        }
    }

    pub fn from_any(table: &dyn kindling_plan::Table) -> Option<&Self> {
        (table as &dyn Any).downcast_ref()
    }

    pub fn is_read_by(name: &FullName, plan: &Plan) -> bool {
        tables(plan)
            .filter_map(|table| Self::from_any(&**table))
            .any(|stored| stored.table.about.name == *name)
    }

    /// The files that it has now.
    pub fn open(&self) -> Result<Arc<dyn kindling_plan::Table>> {
        let (table, mut options) = (self.latest(), self.options.clone());
        let mut paths = vec![table.location.clone()];
        if !table.partition_by.is_empty() {
            paths = table
                .partitions
                .iter()
                .map(|partition| table.partition_folder(partition))
                .collect();
        }
        let folders = Folders::of(&self.location);
        paths.retain(|path| folders.exists(path) || path.contains(['*', '?', '{', '[']));
        if !table.partition_by.is_empty() && !paths.is_empty() {
            options.insert("basePath".to_string(), table.location.clone());
        }
        let schema = Some(self.table.about.schema.clone());
        let source = FileSource {
            format: Some(table.format.clone()),
            paths,
            schema,
            options,
        };
        let registered = Registered {
            name: table.about.name.to_string(),
            location: table.location.clone(),
            is_partitioned: !table.partition_by.is_empty(),
            is_external: !table.managed,
            buckets: trusted_buckets(&table),
        };
        let files = kindling_storage::open_registered_table(
            &self.location,
            &source,
            registered,
            &self.settings,
        )?;
        let with_metadata = self.has_metadata().then(|| files.with_metadata()).flatten();
        Ok(with_metadata.unwrap_or(files))
    }

    fn has_metadata(&self) -> bool {
        self.schema.len() > self.table.about.schema.len()
    }

    /// The table as it is now, unless another has taken its name.
    fn latest(&self) -> Arc<Table> {
        let databases = self
            .application
            .upgrade()
            .map(|application| application.metastore.databases());
        match databases
            .as_ref()
            .and_then(|databases| databases.entry(&self.table.about.name))
        {
            Some(Entry::Table(table)) if table.partition_by == self.table.partition_by => {
                table.clone()
            }
            _ => self.table.clone(),
        }
    }
}

impl kindling_plan::Table for StoredTable {
    fn schema(&self) -> Schema {
        self.schema.clone()
    }

    fn describe(&self, output: &[Attribute]) -> String {
        format!(
            "Relation {}[{}] {}",
            self.table.about.name,
            list(output, ","),
            self.table.format.to_lowercase()
        )
    }

    fn full_name(&self) -> Option<String> {
        Some(self.table.about.name.to_string())
    }

    fn scan(&self, request: &ScanRequest) -> Result<PlannedScan> {
        self.open()?.scan(request)
    }

    /// Spark does not add up a table's partitions until it is asked to `ANALYZE` them.
    fn size_in_bytes(&self) -> Option<u64> {
        match &self.latest().statistics {
            Some(statistics) => Some(statistics.bytes),
            None if self.table.partition_by.is_empty() => self.open().ok()?.size_in_bytes(),
            None => None,
        }
    }

    fn pruned_size(&self, columns: &[Attribute], filters: &[Expr]) -> Option<u64> {
        self.table.partition_by.first()?;
        self.open().ok()?.pruned_size(columns, filters)
    }

    fn partition_columns(&self) -> Vec<usize> {
        (self.table.split_columns().0.len()..self.table.about.schema.len()).collect()
    }

    fn input_files(&self) -> Vec<String> {
        self.open()
            .map(|files| files.input_files())
            .unwrap_or_default()
    }

    fn with_metadata(&self) -> Option<Arc<dyn kindling_plan::Table>> {
        let column = self.open().ok()?.with_metadata()?.schema().last()?.clone();
        let schema = self
            .table
            .about
            .schema
            .iter()
            .cloned()
            .chain([column])
            .collect();
        Some(Arc::new(Self {
            schema,
            ..self.clone()
        }))
    }

    fn same_rows_as(&self, other: &dyn kindling_plan::Table) -> bool {
        Self::from_any(other).is_some_and(|other| {
            let (ours, theirs) = (&self.table.about, &other.table.about);
            (&ours.name, ours.created_micros, &self.options)
                == (&theirs.name, theirs.created_micros, &other.options)
        })
    }
}

impl fmt::Debug for StoredTable {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}", self.table.about.name)
    }
}

/// Hive hashes in a way of its own. And some values change only after their bucket and their order
/// are found, so the value in the file may belong elsewhere: a `CHAR` or `VARCHAR` is padded or
/// trimmed, and so is text in some formats.
fn trusted_buckets(table: &Table) -> Option<Buckets> {
    let is_stored_as_given = |name: &Name| {
        let is_plain = |field: &Field| {
            field.name == *name
                && field.declared_type() == field.data_type
                && !is_altered_by(&table.format, &field.data_type)
        };
        table.about.schema.iter().any(is_plain)
    };
    table.buckets.clone().filter(|buckets| {
        !table.hive
            && buckets
                .columns
                .iter()
                .chain(&buckets.sort_by)
                .all(is_stored_as_given)
    })
}

/// Strings lose their outer spaces, and times their microseconds.
fn is_altered_by(format: &str, data_type: &DataType) -> bool {
    let is_among = |names: &[&str]| names.iter().any(|name| format.eq_ignore_ascii_case(name));
    match data_type {
        DataType::String => is_among(&["csv", "xml"]),
        DataType::Timestamp | DataType::TimestampNtz => is_among(&["csv", "json", "xml"]),
        _ => false,
    }
}
