//! What belongs to one `SparkSession`: its settings, its views and its working directory.

use std::collections::HashMap;
use std::sync::Arc;

use kindling_protocol::{EngineInfo, Error, Exception, Options, Result, SPARK_VERSION};
use kindling_storage::Location;

use crate::configuration::Configuration;
use crate::views::Views;
use crate::{Session, lock};

#[derive(Clone)]
pub(crate) struct SparkSession {
    pub configuration: Configuration,
    pub views: Views,
    pub directory: String,
}

/// The running `SparkSession` of each scope. A notebook, a lesson and a check each have one.
#[derive(Default)]
pub(crate) struct Scopes {
    pub current: Arc<str>,
    /// A request works on a snapshot, and a change replaces it.
    running: HashMap<Arc<str>, Arc<SparkSession>>,
}

impl Scopes {
    fn spark(&mut self) -> Result<&mut Arc<SparkSession>> {
        self.running.get_mut(&self.current).ok_or_else(stopped)
    }
}

impl Session {
    pub(crate) fn start(
        &self,
        settings: Options,
        directory: String,
        time_zone: &str,
    ) -> Result<EngineInfo> {
        let (configuration, notes) = Configuration::new(settings, time_zone, self.host.cores())?;
        notes.into_iter().for_each(|note| self.note(note));
        let default_parallelism = configuration.settings.default_parallelism;
        self.stop();
        let spark = SparkSession {
            configuration,
            views: Views::default(),
            directory,
        };
        let scope = self.scope();
        lock(&self.scopes).running.insert(scope, Arc::new(spark));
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
        change(Arc::make_mut(lock(&self.scopes).spark()?))
    }

    pub(crate) fn location(&self, spark: &SparkSession) -> Location {
        Location {
            host: self.host.clone(),
            directory: spark.directory.clone(),
        }
    }
}

fn stopped() -> Error {
    let message =
        "The SparkSession was stopped. Start another with `SparkSession.builder.getOrCreate()`.";
    Error::plain(Exception::Py4JJavaError, message)
}
