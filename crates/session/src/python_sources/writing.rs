//! A Python data source as a sink.

use std::collections::BTreeMap;
use std::sync::{Arc, Mutex};

use kindling_exec::Work;
use kindling_functions::Batches;
use kindling_plan::Sink;
use kindling_protocol::{Error, Exception, FileTarget, Pickle, Result, SaveMode, Schema};
use serde_json::json;

use super::{PythonSource, exactly, gather, products, work};
use crate::lock;

pub(crate) struct PythonSink {
    source: PythonSource,
    writer: Pickle,
    writing: Arc<Work>,
    /// What each task that succeeded has to tell the commit.
    messages: Mutex<BTreeMap<usize, Pickle>>,
}

impl PythonSource {
    pub fn sink(self, target: &FileTarget, schema: Schema) -> Result<PythonSink> {
        let overwrite = match target.mode {
            SaveMode::Append => false,
            SaveMode::Overwrite => true,
            mode @ (SaveMode::ErrorIfExists | SaveMode::Ignore) => {
                let message =
                    "A Python data source needs `.mode(\"append\")` or `.mode(\"overwrite\")`.";
                return Err(
                    Error::analysis("UNSUPPORTED_DATA_SOURCE_SAVE_MODE", "0A000", message)
                        .with("createMode", format!("\"{mode:?}\""))
                        .with("source", &self.name),
                );
            }
        };
        if !target.partition_by.is_empty() {
            let message = "A Python data source has no partitioning. Leave out `partitionBy`.";
            return Err(Error::plain(Exception::IllegalArgumentException, message));
        }
        let mut options = target.options.clone();
        if !target.path.is_empty() {
            options.insert("path".to_string(), target.path.clone());
        }
        let arguments = json!({ "options": options, "schema": schema, "overwrite": overwrite });
        let made = self.step("writer", vec![self.class.clone()], arguments);
        let [writer] = exactly(made.map_err(self.failed_to("initialize", "writer"))?)?;
        Ok(PythonSink {
            writing: work(
                "write",
                vec![writer.clone()],
                json!({}),
                vec![schema],
                products(),
            ),
            source: self,
            writer,
            messages: Mutex::default(),
        })
    }
}

impl PythonSink {
    fn finish(&self, step: &str) -> Result<()> {
        let (written, messages): (Vec<_>, Vec<_>) =
            lock(&self.messages).clone().into_iter().unzip();
        let objects = [vec![self.writer.clone()], messages].concat();
        let outcome = self
            .source
            .step(step, objects, json!({ "written": written }));
        outcome
            .map(drop)
            .map_err(self.source.failed_to("commit or abort", "write"))
    }
}

impl Sink for PythonSink {
    fn write(&self, partition: usize, batches: Batches) -> Result<()> {
        let [message] = exactly(gather(self.source.workers.run(
            &self.writing,
            partition,
            vec![batches],
        ))?)?;
        lock(&self.messages).insert(partition, message);
        Ok(())
    }

    fn commit(&self) -> Result<()> {
        self.finish("commit")
    }

    /// The error that led here is the one to report.
    fn abort(&self) {
        self.finish("abort").ok();
    }
}
