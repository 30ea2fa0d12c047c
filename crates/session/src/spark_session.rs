//! What belongs to one `SparkSession`, and what the sessions of an application share.

use std::collections::HashMap;
use std::sync::{Arc, Mutex};

use kindling_exec::Workers;
use kindling_functions::Moment;
use kindling_plan::Name;
use kindling_protocol::{EngineInfo, Error, Exception, Options, Pickle, Result, SPARK_VERSION};
use kindling_storage::Location;

use crate::cache::Cache;
use crate::catalog::{DEFAULT_DATABASE, Functions, Metastore, Views};
use crate::configuration::Configuration;
use crate::{Session, lock};

#[derive(Clone)]
pub(crate) struct SparkSession {
    pub configuration: Configuration,
    pub views: Views,
    pub functions: Functions,
    /// The classes of Python data sources, by their names in lower case.
    pub sources: HashMap<String, Pickle>,
    /// Where a table's name is looked up if it names no database.
    pub database: Name,
    pub application: Arc<Application>,
}

pub(crate) struct Application {
    pub directory: String,
    pub metastore: Metastore,
    pub global_views: Mutex<Views>,
    pub cache: Cache,
    pub workers: Arc<Workers>,
    /// What a new session starts with.
    configuration: Configuration,
}

/// The running application of each scope. A notebook, a lesson and a check each have one.
#[derive(Default)]
pub(crate) struct Scopes {
    pub current: Arc<str>,
    running: HashMap<Arc<str>, Sessions>,
}

struct Sessions {
    /// A request works on a snapshot, and a change replaces it.
    all: Vec<Arc<SparkSession>>,
    current: usize,
}

impl Scopes {
    fn sessions(&mut self) -> Result<&mut Sessions> {
        self.running.get_mut(&self.current).ok_or_else(stopped)
    }

    fn spark(&mut self) -> Result<&mut Arc<SparkSession>> {
        let sessions = self.sessions()?;
        sessions.all.get_mut(sessions.current).ok_or_else(stopped)
    }
}

impl SparkSession {
    fn of(application: Arc<Application>) -> Arc<Self> {
        Arc::new(Self {
            configuration: application.configuration.clone(),
            views: Views::default(),
            functions: Functions::default(),
            sources: HashMap::new(),
            database: DEFAULT_DATABASE.into(),
            application,
        })
    }
}

impl Session {
    pub(crate) fn start(
        &self,
        settings: Options,
        directory: String,
        time_zone: &str,
    ) -> Result<EngineInfo> {
        let mut configuration = Configuration::new(settings, time_zone, self.host.cores())?;
        configuration
            .notes
            .drain(..)
            .for_each(|note| self.note(note));
        let location = self.location_from(&directory);
        let warehouse = configuration.locate_warehouse(&location)?;
        let default_parallelism = configuration.settings.default_parallelism;
        let application = Application {
            metastore: Metastore::open(&location, warehouse, configuration.has_hive())?,
            global_views: Mutex::default(),
            cache: Cache::new(self.memory.clone(), self.host.memory_budget()),
            workers: Workers::new(self.host.clone()),
            directory,
            configuration,
        };
        self.stop();
        let sessions = Sessions {
            all: vec![SparkSession::of(Arc::new(application))],
            current: 0,
        };
        let scope = self.scope();
        lock(&self.scopes).running.insert(scope, sessions);
        Ok(EngineInfo {
            spark_version: SPARK_VERSION.to_string(),
            default_parallelism,
            threads: kindling_exec::threads(),
        })
    }

    pub(crate) fn stop(&self) {
        let scope = self.scope();
        lock(&self.scopes).running.remove(&scope);
        lock(&self.frames).release_scope(&scope);
    }

    /// Tells the running session, if there is one, when the present request began.
    pub(crate) fn set_clock(&self) {
        if let Ok(spark) = lock(&self.scopes).spark() {
            Arc::make_mut(spark)
                .configuration
                .settings
                .semantics
                .analyzed_at = Moment(self.host.now_micros());
        }
    }

    /// Gives its number.
    pub(crate) fn add_session(&self) -> Result<usize> {
        let spark = SparkSession::of(self.spark()?.application.clone());
        let mut scopes = lock(&self.scopes);
        let all = &mut scopes.sessions()?.all;
        all.push(spark);
        Ok(all.len() - 1)
    }

    pub(crate) fn enter_session(&self, number: usize) -> Result<()> {
        lock(&self.scopes).sessions()?.current = number;
        Ok(())
    }

    pub(crate) fn scope(&self) -> Arc<str> {
        lock(&self.scopes).current.clone()
    }

    /// A snapshot, which later changes do not touch.
    pub(crate) fn spark(&self) -> Result<Arc<SparkSession>> {
        lock(&self.scopes).spark().cloned()
    }

    pub(crate) fn change<T>(
        &self,
        change: impl FnOnce(&mut SparkSession) -> Result<T>,
    ) -> Result<T> {
        let mut scopes = lock(&self.scopes);
        let spark = Arc::make_mut(scopes.spark()?);
        let result = change(spark);
        spark
            .configuration
            .notes
            .drain(..)
            .for_each(|note| self.note(note));
        result
    }

    pub(crate) fn location(&self, spark: &SparkSession) -> Location {
        self.location_from(&spark.application.directory)
    }

    fn location_from(&self, directory: &str) -> Location {
        Location {
            host: self.host.clone(),
            directory: directory.to_string(),
        }
    }
}

fn stopped() -> Error {
    let message =
        "The SparkSession was stopped. Start another with `SparkSession.builder.getOrCreate()`.";
    Error::plain(Exception::Py4JJavaError, message)
}
