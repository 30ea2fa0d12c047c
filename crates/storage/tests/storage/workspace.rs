//! A directory in memory, with short ways to read and write its files.

use std::sync::Arc;

use arrow_array::{ArrayRef, StringViewArray};
use kindling_functions::cast::cast;
use kindling_functions::display::show_cells;
use kindling_functions::{Batch, Batches};
use kindling_host::{Host, MemoryHost};
use kindling_plan::{Attribute, Expr, PlannedScan, ScanRequest, Settings, Sink, Table};
use kindling_protocol::{
    DataType, Field, FileSource, FileTarget, Options, Result, SaveMode, Schema,
};
use kindling_storage::{Location, open_sink, open_table};
use proptest::test_runner::{Config, RngSeed};

pub type Pairs<'a> = &'a [(&'a str, &'a str)];

#[derive(Default)]
pub struct Workspace {
    pub host: Arc<MemoryHost>,
    pub settings: Settings,
}

impl Workspace {
    pub fn with(files: Pairs) -> Self {
        let workspace = Self::default();
        files
            .iter()
            .for_each(|(path, text)| workspace.put(path, text));
        workspace
    }

    pub fn put(&self, path: &str, contents: impl AsRef<[u8]>) {
        self.host
            .put(&format!("/w/{path}"), contents.as_ref())
            .unwrap();
    }

    pub fn get(&self, path: &str) -> Vec<u8> {
        let (files, path) = (self.host.files(), format!("/w/{path}"));
        let mut bytes = vec![0; files.metadata(&path).unwrap().size as usize];
        files.read_at(&path, 0, &mut bytes).unwrap();
        bytes
    }

    pub fn names(&self, directory: &str) -> Vec<String> {
        let entries = self.host.files().list(&format!("/w/{directory}")).unwrap();
        entries.into_iter().map(|entry| entry.name).collect()
    }

    /// The path of the last file in a directory that was written.
    pub fn part(&self, directory: &str) -> String {
        format!("{directory}/{}", self.names(directory).last().unwrap())
    }

    pub fn location(&self) -> Location {
        let (host, directory) = (self.host.clone(), "/w".to_string());
        Location { host, directory }
    }

    /// An empty `columns` asks for inference.
    pub fn open(&self, format: &str, path: &str, columns: &str, given: Pairs) -> Result<Frame> {
        let source = FileSource {
            format: Some(format.to_string()),
            paths: path.split(" + ").map(str::to_string).collect(),
            schema: (!columns.is_empty()).then(|| schema(columns)),
            options: options(given),
        };
        let table = open_table(&self.location(), &source, &self.settings)?;
        Ok(Frame {
            columns: table.schema().iter().map(Attribute::fresh).collect(),
            table,
            settings: self.settings.clone(),
        })
    }

    pub fn sink(&self, target: &FileTarget, schema: &Schema) -> Result<Option<Box<dyn Sink>>> {
        open_sink(&self.location(), target, schema, &self.settings)
    }

    pub fn save(&self, target: &FileTarget, (schema, batch): &(Schema, Batch)) -> Result<()> {
        self.sink(target, schema)?.map_or(Ok(()), |sink| {
            sink.write(0, stream(batch))?;
            sink.commit()
        })
    }
}

/// Reads one CSV text.
pub fn csv(text: impl AsRef<[u8]>, columns: &str, options: Pairs) -> Result<Frame> {
    let workspace = Workspace::default();
    workspace.put("in.csv", text);
    workspace.open("csv", "in.csv", columns, options)
}

#[derive(Debug)]
pub struct Frame {
    pub table: Arc<dyn Table>,
    pub columns: Vec<Attribute>,
    pub settings: Settings,
}

impl Frame {
    pub fn types(&self) -> String {
        let described = |c: &Attribute| format!("{} {}", c.name, c.data_type);
        self.columns
            .iter()
            .map(described)
            .collect::<Vec<_>>()
            .join(", ")
    }

    pub fn plan(&self, needed: &[usize], filters: &[Expr]) -> Result<PlannedScan> {
        let needed: Vec<_> = needed.iter().map(|&at| self.columns[at].clone()).collect();
        self.table.scan(&ScanRequest {
            columns: &self.columns,
            needed: &needed,
            withheld: &[],
            outputs: &Vec::from_iter(needed.iter().map(Expr::column)),
            filters,
            settings: &self.settings,
        })
    }

    pub fn select(&self, needed: &[usize]) -> Result<Vec<String>> {
        Ok(partitions(&self.plan(needed, &[])?)?.concat())
    }

    pub fn try_rows(&self) -> Result<Vec<String>> {
        self.select(&Vec::from_iter(0..self.columns.len()))
    }

    pub fn rows(&self) -> Vec<String> {
        self.try_rows().unwrap()
    }
}

/// The rows of each partition, with `|` between their cells.
pub fn partitions(planned: &PlannedScan) -> Result<Vec<Vec<String>>> {
    let types: Schema = planned.output.iter().map(Attribute::to_field).collect();
    let partition = |index| {
        let batches = planned
            .scan
            .read(index)?
            .map(|batch| Ok(show(&types, &batch?)));
        Ok(batches.collect::<Result<Vec<_>>>()?.concat())
    };
    (0..planned.scan.partition_count()).map(partition).collect()
}

pub fn show(schema: &Schema, batch: &Batch) -> Vec<String> {
    let cells = |(field, array): (&Field, &ArrayRef)| {
        assert_eq!(
            *array.data_type(),
            kindling_functions::arrow_type(&field.data_type)
        );
        show_cells(array, &field.data_type, kindling_functions::TimeZone::UTC).unwrap()
    };
    let columns: Vec<_> = schema.iter().zip(&batch.columns).map(cells).collect();
    let row = |at: usize| Vec::from_iter(columns.iter().map(|cells| &*cells[at])).join("|");
    (0..batch.rows).map(row).collect()
}

/// Reads `a int, b decimal(5,2)`.
pub fn schema(columns: &str) -> Schema {
    let field = |column: &str| {
        let (name, data_type) = column.split_once(' ').unwrap();
        let data_type = match data_type {
            "int" => "integer",
            other => other,
        };
        Field::new(name, DataType::from_json(&data_type.into()).unwrap(), true)
    };
    columns.split(", ").map(field).collect()
}

/// A table from rows in the form that [`show`] gives.
pub fn table(columns: &str, rows: &[&str]) -> (Schema, Batch) {
    let schema = schema(columns);
    let column = |(at, field): (usize, &Field)| {
        let texts = rows
            .iter()
            .map(|row| row.split('|').nth(at).filter(|text| *text != "NULL"));
        let texts: ArrayRef = Arc::new(StringViewArray::from_iter(texts));
        cast(
            &texts,
            &DataType::String,
            &field.data_type,
            false,
            Default::default(),
        )
        .unwrap()
    };
    let batch = Batch::new(schema.iter().enumerate().map(column).collect(), rows.len());
    (schema, batch)
}

pub fn target(format: &str, mode: SaveMode, keys: &[&str], given: Pairs) -> FileTarget {
    FileTarget {
        format: Some(format.to_string()),
        path: "out".to_string(),
        mode,
        partition_by: keys.iter().map(|key| key.to_string()).collect(),
        options: options(given),
    }
}

pub fn stream(batch: &Batch) -> Batches {
    Box::new(std::iter::once(Ok(batch.clone())))
}

pub fn seeded() -> Config {
    Config {
        rng_seed: RngSeed::Fixed(7),
        failure_persistence: None,
        ..Config::default()
    }
}

#[track_caller]
pub fn assert_fails<T>(result: Result<T>, expected: &str) {
    let found = result.err().unwrap().to_string();
    assert!(
        found.contains(expected),
        "expected `{expected}` in: {found}"
    );
}

fn options(given: Pairs) -> Options {
    given
        .iter()
        .map(|(k, v)| (k.to_string(), v.to_string()))
        .collect()
}
