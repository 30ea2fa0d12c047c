//! Data sources written in Python. Every step of one, even making it, runs on a worker.
//!
//! The other end is `pyspark/_worker/runners/data_source.py`.

mod filters;
mod reading;
mod writing;

use std::sync::Arc;

use arrow_array::BinaryViewArray;
use kindling_exec::{Work, Workers};
use kindling_functions::{Batches, downcast};
use kindling_protocol::{DataType, Error, Field, Pickle, Result, Schema};
use serde_json::{Value, json};

use crate::Session;
use crate::spark_session::SparkSession;

/// A registered class.
#[derive(Clone)]
pub(crate) struct PythonSource {
    /// As the learner wrote it in `format`.
    name: String,
    class: Pickle,
    workers: Arc<Workers>,
}

impl Session {
    pub(crate) fn register_source(&self, name: &str, class: Pickle) -> Result<()> {
        if kindling_storage::is_built_in(name, &self.spark()?.configuration.settings) {
            let message =
                format!("`{name}` is a format of Spark's own. Give your data source another name.");
            return Err(
                Error::analysis("DATA_SOURCE_ALREADY_EXISTS", "42710", message)
                    .with("provider", name),
            );
        }
        self.change(|spark| {
            spark.sources.insert(name.to_lowercase(), class);
            Ok(())
        })
    }
}

impl SparkSession {
    /// The source that a format names, if one does.
    pub fn python_source(&self, format: Option<&str>) -> Option<PythonSource> {
        let name = format.unwrap_or(&self.configuration.settings.default_format);
        Some(PythonSource {
            name: name.to_string(),
            class: self.sources.get(&name.to_lowercase())?.clone(),
            workers: self.application.workers.clone(),
        })
    }
}

impl PythonSource {
    /// Runs a step that reads no rows, and gives what it made.
    fn step(&self, step: &str, objects: Vec<Pickle>, arguments: Value) -> Result<Vec<Pickle>> {
        let work = work(step, objects, arguments, Vec::new(), products());
        gather(self.workers.run(&work, 0, Vec::new()))
    }

    /// Spark reports a failure outside the tasks as one of analysis.
    fn failed_to(&self, action: &'static str, subject: &'static str) -> impl Fn(Error) -> Error {
        move |error| {
            let Some(failure) = error.worker.clone() else {
                return error;
            };
            let (name, cause) = (&self.name, &error.message);
            let message = match subject {
                "write" => cause.clone(),
                _ => format!("The data source `{name}` is not ready. {cause}"),
            };
            Error::analysis("PYTHON_DATA_SOURCE_ERROR", "38000", message)
                .with("action", action)
                .with("type", subject)
                .with("msg", format!("{}: {}", failure.exception, failure.message))
                .caused_by(failure)
        }
    }
}

fn work(
    step: &str,
    objects: Vec<Pickle>,
    arguments: Value,
    inputs: Vec<Schema>,
    output: Schema,
) -> Arc<Work> {
    Arc::new(Work {
        runner: "data_source",
        functions: objects,
        details: json!({ "step": step, "arguments": arguments }),
        inputs,
        output,
    })
}

/// What every step but reading gives: a row for each thing that it made.
fn products() -> Schema {
    Schema::from_iter([Field::new("product", DataType::Binary, false)])
}

fn gather(batches: Batches) -> Result<Vec<Pickle>> {
    let mut products = Vec::new();
    for batch in batches {
        for column in batch?.columns {
            products.extend(
                downcast::<BinaryViewArray>(&column)?
                    .iter()
                    .flatten()
                    .map(Pickle::from),
            );
        }
    }
    Ok(products)
}

fn exactly<const N: usize>(products: Vec<Pickle>) -> Result<[Pickle; N]> {
    (products.try_into()).map_err(|_| Error::bug("a step of a data source gave something else"))
}
