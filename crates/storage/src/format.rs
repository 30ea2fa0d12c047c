//! What a file format must provide, and the formats there are.
//!
//! Listing, splitting, partition folders and committing are the same for all, and live elsewhere.

use std::collections::HashSet;
use std::fmt::Debug;
use std::io::{self, Write};
use std::sync::Arc;

use kindling_functions::holds;
use kindling_functions::records::{self, Options, RowFilter, corrupt_column_name};
use kindling_functions::{Batch, Batches};
use kindling_plan::{Settings, SourceFilter, Vectorized};
use kindling_protocol::{DataType, Error, Exception, Result, Schema};

use crate::binary_file::BinaryFile;
use crate::csv::Csv;
use crate::json::Json;
use crate::parquet::Parquet;
use crate::read::Split;
use crate::stream::DataFile;
use crate::text::Text;
use crate::xml::Xml;

pub trait Format: Debug + Send + Sync {
    /// As plans and errors spell it: `CSV`, `Parquet`.
    fn title(&self) -> &'static str;

    /// As the name of a scan spells it.
    fn short_name(&self) -> String {
        self.title().to_lowercase()
    }

    /// Whether `_metadata` has a `row_index`.
    fn numbers_rows(&self) -> bool {
        false
    }

    /// When Spark reads it by column, if it ever does.
    fn vectorized(&self, _settings: &Settings) -> Option<Vectorized> {
        None
    }

    /// Whether Spark tells it which fields within a column are read and tested.
    fn reads_fields(&self) -> bool {
        false
    }

    /// Whether its reader is given the pushed filters.
    fn takes_filters(&self, _settings: &Settings) -> bool {
        true
    }

    /// It is asked of a column's type, and of each type inside that.
    fn can_hold(&self, data_type: &DataType) -> bool;

    /// The schema of the files, or `None` if there is nothing to tell it from.
    fn infer_schema(&self, files: &[DataFile], context: Context) -> Result<Option<Schema>>;

    /// Prepares to read the columns at the positions `wanted`, from files that hold `schema`.
    fn decoder(
        &self,
        schema: &Schema,
        wanted: &[usize],
        context: Context,
    ) -> Result<Arc<dyn Decoder>>;

    fn encoder(&self, schema: &Schema, context: Context) -> Result<Box<dyn Encoder>>;
}

/// What steers one read or write.
#[derive(Clone, Copy)]
pub struct Context<'a> {
    pub options: &'a Options,
    pub settings: &'a Settings,
    /// When the DataFrame was made, or the write began. A time with no date is on this day.
    pub now_micros: i64,
    /// The conditions that a scan was given on the columns in the files.
    pub filters: &'a [RowFilter],
    /// The same conditions, in parts that a format can look into.
    pub tests: &'a [SourceFilter],
    /// The wanted columns, with just the fields that are read. Any other may be left NULL.
    pub read_schema: Option<&'a Schema>,
}

impl<'a> Context<'a> {
    pub fn new(options: &'a Options, settings: &'a Settings, now_micros: i64) -> Self {
        Self {
            options,
            settings,
            now_micros,
            filters: &[],
            tests: &[],
            read_schema: None,
        }
    }

    pub fn for_records(self) -> records::Context<'a> {
        records::Context {
            options: self.options,
            semantics: self.settings.semantics,
            now_micros: Some(self.now_micros),
            filters: self.filters,
        }
    }
}

pub trait Decoder: Send + Sync {
    /// Whether a part of the file can be read without what comes before it.
    fn can_split(&self, file: &DataFile) -> bool;

    fn read(self: Arc<Self>, split: &Split) -> Result<Batches>;

    /// How many rows of the file come before the split, if the format numbers its rows.
    fn rows_before(&self, _split: &Split) -> Result<i64> {
        Ok(0)
    }
}

pub trait Encoder: Send + Sync {
    /// How the names of its files end: `.snappy.parquet`.
    fn extension(&self) -> String;

    fn start(&self, output: Box<dyn Write + Send>) -> io::Result<Box<dyn FileWriter + '_>>;
}

pub trait FileWriter {
    fn write(&mut self, batch: &Batch) -> io::Result<()>;

    fn finish(self: Box<Self>) -> io::Result<()>;
}

/// The format of this name, or with no name, the session's default.
pub fn find_format(name: Option<&str>, settings: &Settings) -> Result<&'static dyn Format> {
    let name = name.unwrap_or(&settings.default_format);
    let missing = match name.to_lowercase().as_str() {
        "csv" | "com.databricks.spark.csv" => return Ok(&Csv),
        "parquet" | "org.apache.spark.sql.parquet" => return Ok(&Parquet),
        "json" => return Ok(&Json),
        "text" => return Ok(&Text),
        "binaryfile" => return Ok(&BinaryFile),
        #[cfg(feature = "orc-avro")]
        "orc" | "org.apache.spark.sql.orc" => return Ok(&crate::orc::Orc),
        #[cfg(feature = "orc-avro")]
        "avro" | "com.databricks.spark.avro" => return Ok(&crate::avro::Avro),
        #[cfg(not(feature = "orc-avro"))]
        "orc" | "avro" => name,
        "xml" | "com.databricks.spark.xml" => return Ok(&Xml),
        "delta" => "Delta",
        "jdbc" => "JDBC",
        "kafka" => "Kafka",
        "image" | "libsvm" | "noop" | "console" => name,
        _ => {
            let message = format!("There is no format called `{name}`. Check its spelling.");
            let exception = Exception::Py4JJavaError;
            let error = Error::user(exception, "DATA_SOURCE_NOT_FOUND", "42K02", message);
            return Err(error.with("provider", name));
        }
    };
    Err(Error::unsupported(format!("the {missing} format"))
        .advise("Use CSV, JSON, Parquet or text."))
}

/// The format's name as plans spell it.
pub fn format_title(name: &str, settings: &Settings) -> Result<&'static str> {
    Ok(find_format(Some(name), settings)?.title())
}

/// Whether Spark itself, with no library added, has a format of this name.
pub fn is_built_in(name: &str, settings: &Settings) -> bool {
    let lacked = ["jdbc", "image", "libsvm", "noop", "console"];
    find_format(Some(name), settings).is_ok() || lacked.contains(&name.to_lowercase().as_str())
}

/// Checks that files of this format can have these columns.
pub fn check_schema(format: &dyn Format, schema: &Schema, settings: &Settings) -> Result<()> {
    check_unique_names(schema.iter().map(|field| &*field.name), settings)?;
    for field in schema.iter() {
        let (name, data_type, title) = (&field.name, &field.data_type, format.title());
        if holds(data_type, |part| {
            *part == DataType::CalendarInterval || !format.can_hold(part)
        }) {
            let message = format!("{title} files cannot hold `{name}`, of type {data_type}.");
            let condition = "UNSUPPORTED_DATA_TYPE_FOR_DATASOURCE";
            return Err(Error::analysis(condition, "0A000", message)
                .with("columnName", format!("`{name}`"))
                .with("columnType", data_type.quoted())
                .with("format", title));
        }
    }
    Ok(())
}

/// For the formats that can keep a bad record's text in a column.
pub fn check_parses_something(schema: &Schema, wanted: &[usize], options: &Options) -> Result<()> {
    let name = corrupt_column_name(options);
    if !matches!(wanted, [only] if *schema[*only].name == *name) {
        return Ok(());
    }
    let condition = "UNSUPPORTED_FEATURE.QUERY_ONLY_CORRUPT_RECORD_COLUMN";
    let message = format!(
        "A query cannot read only `{name}`: with no other column parsed, no record is bad."
    );
    Err(Error::analysis(condition, "0A000", message)
        .advise("Select another column too, or cache the DataFrame first."))
}

pub fn check_unique_names<'a>(
    names: impl Iterator<Item = &'a str>,
    settings: &Settings,
) -> Result<()> {
    let mut seen = HashSet::new();
    for name in names {
        if let Some(key) = seen.replace(name_key(name, settings)) {
            let message = format!("Two columns are called `{name}`. Rename or drop one of them.");
            return Err(Error::analysis("COLUMN_ALREADY_EXISTS", "42711", message)
                .with("columnName", format!("`{key}`")));
        }
    }
    Ok(())
}

/// Equal for two names just when they are the same under `spark.sql.caseSensitive`.
pub fn name_key(name: &str, settings: &Settings) -> String {
    if settings.case_sensitive {
        name.to_string()
    } else {
        name.to_lowercase()
    }
}
