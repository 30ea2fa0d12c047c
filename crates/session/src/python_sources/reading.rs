//! A Python data source as a table.

use std::collections::HashMap;
use std::fmt;
use std::sync::{Arc, Mutex};

use kindling_functions::{Batch, Batches};
use kindling_plan::{Attribute, PlannedScan, Scan, ScanRequest, Table, list};
use kindling_protocol::{DataType, Error, Exception, FileSource, Pickle, Result, Schema};
use serde_json::{Value, json};

use super::{PythonSource, exactly, filters, work};
use crate::lock;

struct PythonTable {
    source: PythonSource,
    instance: Pickle,
    schema: Schema,
    /// By the filters that were offered. A query may be planned again as it runs, and must get the
    /// same partitions.
    readers: Mutex<HashMap<String, Arc<Reader>>>,
}

struct Reader {
    object: Pickle,
    partitions: Vec<Pickle>,
    /// For each filter that was offered, whether it took it on.
    took: Vec<bool>,
}

struct BatchScan {
    source: PythonSource,
    reader: Arc<Reader>,
    schema: Schema,
    output: Vec<Attribute>,
}

impl PythonSource {
    /// Makes an instance of the class, and unless the schema is given, asks it for that.
    pub fn open(self, request: &FileSource) -> Result<Arc<dyn Table>> {
        let mut options = request.options.clone();
        match request.paths.as_slice() {
            [] => None,
            [path] => options.insert("path".to_string(), path.clone()),
            paths => options.insert("paths".to_string(), json!(paths).to_string()),
        };
        let arguments = json!({ "options": options, "schema": request.schema });
        let made = self.step("create", vec![self.class.clone()], arguments);
        let [instance, schema] = exactly(made.map_err(self.failed_to("create", "instance"))?)?;
        Ok(Arc::new(PythonTable {
            schema: read_schema(&serde_json::from_slice(&schema.0).map_err(Error::bug)?)?,
            source: self,
            instance,
            readers: Mutex::default(),
        }))
    }
}

/// DDL, or Spark's JSON.
fn read_schema(given: &Value) -> Result<Schema> {
    let found = given
        .as_str()
        .map_or_else(|| DataType::from_json(given), kindling_sql::parse_type)?;
    let DataType::Struct(schema) = found else {
        let text = given
            .as_str()
            .map_or_else(|| found.to_string(), str::to_string);
        let message = format!("A schema needs a name before each type, as in `value {text}`.");
        return Err(
            Error::analysis("INVALID_SCHEMA.NON_STRUCT_TYPE", "42K07", message)
                .with("dataType", found.quoted())
                .with("inputSchema", text),
        );
    };
    Ok(schema)
}

impl PythonTable {
    /// With no `filters`, pushing them down is turned off.
    fn reader(&self, filters: Option<Vec<Value>>) -> Result<Arc<Reader>> {
        let (source, arguments) = (
            &self.source,
            json!({ "schema": self.schema, "filters": filters }),
        );
        let key = arguments["filters"].to_string();
        if let Some(known) = lock(&self.readers).get(&key) {
            return Ok(known.clone());
        }
        let made = source.step("reader", vec![self.instance.clone()], arguments);
        let [object, took] = exactly(made.map_err(source.failed_to("initialize", "reader"))?)?;
        let made = source.step("partitions", vec![object.clone()], json!({}));
        let partitions = made.map_err(source.failed_to("generate", "read partitions"))?;
        let took = took.0.iter().map(|flag| *flag != 0).collect();
        let reader = Arc::new(Reader {
            object,
            partitions,
            took,
        });
        lock(&self.readers).insert(key, reader.clone());
        Ok(reader)
    }
}

impl Table for PythonTable {
    fn schema(&self) -> Schema {
        self.schema.clone()
    }

    fn describe(&self, output: &[Attribute]) -> String {
        format!("RelationV2[{}] {}", list(output, ", "), self.source.name)
    }

    /// It always gives every column.
    fn scan(&self, request: &ScanRequest) -> Result<PlannedScan> {
        let is_on = request.settings.python_filter_pushdown;
        let (mut offered, mut described, mut others) = (Vec::new(), Vec::new(), Vec::new());
        for filter in request.filters {
            match filters::describe(filter).filter(|_| is_on) {
                Some(description) => {
                    offered.push(filter);
                    described.push(description);
                }
                None => others.push(filter.clone()),
            }
        }
        let reader = self.reader(is_on.then_some(described))?;
        let declined = offered
            .into_iter()
            .zip(&reader.took)
            .filter(|(_, took)| !**took);
        let remaining_filters = declined
            .map(|(filter, _)| filter.clone())
            .chain(others)
            .collect();
        let output = request.columns.to_vec();
        let scan = Arc::new(BatchScan {
            source: self.source.clone(),
            reader,
            schema: self.schema.clone(),
            output: output.clone(),
        });
        Ok(PlannedScan {
            scan,
            output,
            remaining_filters,
        })
    }
}

impl Scan for BatchScan {
    fn name(&self) -> String {
        format!("BatchScan {}", self.source.name)
    }

    fn describe(&self) -> String {
        format!(
            "{}[{}] (Python) RuntimeFilters: []",
            self.name(),
            list(&self.output, ", ")
        )
    }

    fn summary(&self) -> String {
        "a data source in Python".to_string()
    }

    fn is_columnar(&self) -> bool {
        false
    }

    fn is_always_projected(&self) -> bool {
        true
    }

    fn partition_count(&self) -> usize {
        self.reader.partitions.len()
    }

    fn read(&self, partition: usize) -> Result<Batches> {
        let objects = [&self.reader.object]
            .into_iter()
            .chain(self.reader.partitions.get(partition));
        let arguments = json!({ "name": self.source.name });
        let work = work(
            "read",
            objects.cloned().collect(),
            arguments,
            Vec::new(),
            self.schema.clone(),
        );
        let (batches, schema) = (
            self.source.workers.run(&work, partition, Vec::new()),
            self.schema.clone(),
        );
        Ok(Box::new(
            batches.map(move |batch| without_stray_nulls(batch?, &schema)),
        ))
    }
}

/// The optimizer has trusted the schema.
fn without_stray_nulls(batch: Batch, schema: &Schema) -> Result<Batch> {
    let mut columns = schema.iter().zip(&batch.columns);
    let Some((field, _)) =
        columns.find(|(field, column)| !field.nullable && column.null_count() > 0)
    else {
        return Ok(batch);
    };
    let message = format!(
        "The data source gave a null for `{}`, which its schema says is not nullable.",
        field.name
    );
    Err(Error::plain(Exception::Py4JJavaError, message))
}

impl fmt::Debug for PythonTable {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.source.name)
    }
}

impl fmt::Debug for BatchScan {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.name())
    }
}
