//! What belongs to one `SparkSession`: its settings, its views and its working directory.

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
        *lock(&self.current) = Some(Arc::new(SparkSession {
            configuration,
            views: Views::default(),
            directory,
        }));
        Ok(EngineInfo {
            spark_version: SPARK_VERSION.to_string(),
            default_parallelism,
            threads: kindling_exec::threads(),
        })
    }

    pub(crate) fn stop(&self) {
        *lock(&self.current) = None;
        lock(&self.frames).release_all();
    }

    /// A snapshot, which later changes do not touch.
    pub(crate) fn spark(&self) -> Result<Arc<SparkSession>> {
        lock(&self.current).clone().ok_or_else(stopped)
    }

    pub(crate) fn change<T>(
        &self,
        change: impl FnOnce(&mut SparkSession) -> Result<T>,
    ) -> Result<T> {
        change(Arc::make_mut(
            lock(&self.current).as_mut().ok_or_else(stopped)?,
        ))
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
