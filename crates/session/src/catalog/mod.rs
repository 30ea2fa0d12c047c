//! What names mean: temporary views, the tables and views of the metastore, and files.

mod char_columns;
mod columns;
mod folders;
mod found;
mod functions;
mod metastore;
mod names;
mod stored_table;
mod table_analysis;
mod views;

use std::sync::Arc;

use kindling_functions::{Environment, TypeParser};
use kindling_plan::{
    Arrangement, Attribute, Catalog, Expr, Name, Plan, PlanKind, PythonCall, Settings,
};
use kindling_protocol::{FileSource, Options, Origin, PythonFunction, Result};
use kindling_storage::Location;

pub(crate) use char_columns::{LengthLimit, pad_comparisons};
pub(crate) use columns::Column;
pub(crate) use folders::Folders;
pub(crate) use found::Found;
pub(crate) use functions::Functions;
pub(crate) use metastore::{About, Database, Entry, Metastore, Statistics, Table, View};
pub(crate) use names::{CATALOG, DEFAULT_DATABASE, FullName};
pub(crate) use stored_table::StoredTable;
pub(crate) use views::{TemporaryView, ViewBinding, Views};

use crate::relations::Builder;
use crate::spark_session::SparkSession;
use crate::{Session, lock};

pub(crate) const USER: &str = "kindling";

/// The formats that may stand before a path, as in ``parquet.`/data/candy` ``.
const FILE_FORMATS: [&str; 9] = [
    "parquet",
    "csv",
    "json",
    "text",
    "orc",
    "avro",
    "xml",
    "delta",
    "binaryfile",
];

/// The catalog, as one request sees it.
#[derive(Clone)]
pub(crate) struct SessionCatalog<'a> {
    session: &'a Session,
    pub spark: &'a SparkSession,
    pub location: Location,
    pub settings: &'a Settings,
    /// The session's, or within a view, the one that was current when the view was made.
    database: Name,
    within: views::Nesting,
}

impl Builder<'_> {
    pub fn lookup(&self) -> SessionCatalog<'_> {
        SessionCatalog {
            session: self.session,
            spark: &self.spark,
            location: self.session.location(&self.spark),
            settings: self.settings(),
            database: self.spark.database.clone(),
            within: views::Nesting::default(),
        }
    }
}

impl SessionCatalog<'_> {
    pub fn metastore(&self) -> &Metastore {
        &self.spark.application.metastore
    }

    pub fn read(&self, source: &FileSource, origin: &Origin) -> Result<Plan> {
        if let Some(python) = self.spark.python_source(source.format.as_deref()) {
            return Ok(relation(python.open(source)?, origin));
        }
        let options = self
            .spark
            .configuration
            .reader_options(source.format.as_deref(), &source.options);
        let source = FileSource {
            options,
            ..source.clone()
        };
        let table = kindling_storage::open_table(&self.location, &source, self.settings)?;
        self.remark_on(&*table);
        if let Some(mut inference) = table.inference() {
            inference.line.clone_from(&origin.line);
            self.session.trace_inference(inference);
        }
        self.spark.application.cache.remember_source(&table, source);
        Ok(relation(table, origin))
    }

    /// Tells the learner where files were probably not read as they meant.
    pub fn remark_on(&self, files: &dyn kindling_plan::Table) {
        for note in kindling_storage::notes(files, self.settings) {
            self.session.note(note);
        }
    }

    /// A temporary view hides a table of the same name.
    pub fn search(&self, name: &[Name]) -> Result<Option<Found>> {
        if let Some(view) = self
            .temporary_view(name)
            .filter(|_| !self.within.stored_view)
        {
            return Ok(Some(Found::Temporary(view)));
        }
        let entry = self
            .metastore()
            .databases()
            .entry(&self.full_name(name)?)
            .cloned();
        Ok(entry.map(Found::Stored))
    }

    pub fn temporary_view(&self, name: &[Name]) -> Option<TemporaryView> {
        match name {
            [view] => self.spark.views.find(&self.folded(view)),
            [database, view] if self.is_global(database) => {
                lock(&self.spark.application.global_views).find(&self.folded(view))
            }
            _ => None,
        }
    }

    /// The analyzed plan that reads it.
    pub fn plan_of(&self, found: &Found) -> Result<Plan> {
        match found {
            Found::Temporary(view) => self.temporary_plan(view),
            Found::Stored(Entry::View(view)) => self.stored_plan(view),
            Found::Stored(Entry::Table(table)) => {
                let rows = Arc::new(StoredTable::new(table, self));
                char_columns::padded(relation(rows, &Origin::default()))
            }
        }
    }
}

impl Catalog for SessionCatalog<'_> {
    fn find(&self, name: &[Name]) -> Result<Option<Plan>> {
        match (self.search(name)?, name) {
            (Some(found), _) => self.plan_of(&found).map(Some),
            (None, [format, path]) if FILE_FORMATS.contains(&format.to_lowercase().as_str()) => {
                let source = FileSource {
                    format: Some(format.to_string()),
                    paths: vec![path.to_string()],
                    schema: None,
                    options: Options::new(),
                };
                self.read(&source, &Origin::default()).map(Some)
            }
            _ => Ok(None),
        }
    }

    fn names(&self) -> Vec<Name> {
        let databases = self.metastore().databases();
        let stored = databases
            .get(&self.database)
            .into_iter()
            .flat_map(|database| database.entries.keys());
        self.spark
            .views
            .all()
            .map(|view| &view.name)
            .chain(stored)
            .cloned()
            .collect()
    }

    fn environment(&self) -> Environment {
        environment(&*self.location.host, self.spark)
    }

    fn python_function(&self, name: &str) -> Option<Arc<PythonFunction>> {
        let function = self.spark.functions.of_values.get(name);
        function.filter(|_| !self.within.stored_view).cloned()
    }

    fn python_table_function(&self, name: &str) -> Option<Arc<PythonFunction>> {
        let function = self.spark.functions.of_tables.get(name);
        function.filter(|_| !self.within.stored_view).cloned()
    }

    fn analyze_python_table(
        &self,
        call: &PythonCall,
        arguments: &[Expr],
        table: Option<usize>,
    ) -> Result<(PythonFunction, Arrangement)> {
        self.run_analyze(call, arguments, table)
    }

    fn python_names(&self) -> Vec<Name> {
        self.spark.functions.names()
    }

    fn type_parser(&self) -> TypeParser {
        kindling_sql::parse_type
    }
}

pub(crate) fn environment(host: &dyn kindling_host::Host, spark: &SparkSession) -> Environment {
    Environment {
        now: host.now_micros(),
        database: spark.database.to_string(),
        user: USER.to_string(),
    }
}

pub(crate) fn relation(table: Arc<dyn kindling_plan::Table>, origin: &Origin) -> Plan {
    let output = table.schema().iter().map(Attribute::fresh).collect();
    Plan::analyzed(PlanKind::Relation { table, output }, Vec::new(), origin)
}
