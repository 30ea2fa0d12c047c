//! Avro's container files, through `arrow-avro`.

mod blocks;

use std::fmt::Display;
use std::io::{self, BufRead, BufReader, Read, Write};
use std::sync::Arc;

use arrow_array::RecordBatch;
use arrow_avro::compression::CompressionCodec;
use arrow_avro::reader::{ReaderBuilder, read_header_info};
use arrow_avro::schema::AvroSchema;
use arrow_avro::writer::format::AvroOcfFormat;
use arrow_avro::writer::{AvroWriter, WriterBuilder};
use arrow_schema::Fields;
use kindling_functions::holds;
use kindling_functions::records::Options;
use kindling_functions::{Batch, Batches};
use kindling_protocol::{DataType, Error, Result, Schema, quote_if_needed};
use memchr::memmem;

use crate::errors;
use crate::format::{Context, Decoder, Encoder, FileWriter, Format};
use crate::interchange::{Wanted, arrow_schema, guarded, spark_schema, to_record_batch};
use crate::read::Split;
use crate::schemas::stored_schema;
use crate::stream::DataFile;
use blocks::Blocks;

/// What one call to the host reads.
const BUFFER_BYTES: usize = 128 << 10;

#[derive(Debug)]
pub struct Avro;

impl Format for Avro {
    fn title(&self) -> &'static str {
        "Avro"
    }

    fn can_hold(&self, data_type: &DataType) -> bool {
        match data_type {
            DataType::Map { key, .. } => **key == DataType::String,
            other => *other != DataType::Variant,
        }
    }

    fn infer_schema(&self, files: &[DataFile], context: Context) -> Result<Option<Schema>> {
        let given = context.options.get("avroSchema");
        stored_schema(files, context, |file| spark_schema(&fields(file, given)?))
    }

    fn decoder(
        &self,
        schema: &Schema,
        wanted: &[usize],
        context: Context,
    ) -> Result<Arc<dyn Decoder>> {
        let options = context.options;
        options.refuse_unless("avroSchemaUrl", &[])?;
        options.refuse_unless("positionalFieldMatching", &["false"])?;
        options.refuse_unless("datetimeRebaseMode", &["CORRECTED"])?;
        Ok(Arc::new(AvroDecoder {
            wanted: Wanted::new(schema, wanted, context.settings),
            reader_schema: options.get("avroSchema").map(str::to_string),
        }))
    }

    fn encoder(&self, schema: &Schema, context: Context) -> Result<Box<dyn Encoder>> {
        for option in ["avroSchema", "avroSchemaUrl", "recordNamespace"] {
            context.options.refuse_unless(option, &[])?;
        }
        context
            .options
            .refuse_unless("recordName", &["topLevelRecord"])?;
        check_writable(schema)?;
        let (codec, extension) = codec(context.options)?;
        let schema = schema.clone();
        Ok(Box::new(AvroEncoder {
            schema,
            codec,
            extension,
        }))
    }
}

struct AvroDecoder {
    wanted: Wanted,
    reader_schema: Option<String>,
}

impl Decoder for AvroDecoder {
    fn can_split(&self, _: &DataFile) -> bool {
        true
    }

    /// A block belongs to the split in which the marker before it starts.
    fn read(self: Arc<Self>, split: &Split) -> Result<Batches> {
        let (file, range) = (split.file.clone(), &split.range);
        let header = guarded(|| read_header_info(buffered(file.raw(0..file.size))));
        let header = header.map_err(|why| not_avro(&file, why))?;
        let (marker, length) = (header.sync(), header.header_len());
        // No split would find a last block that is cut short, and its rows would be lost unseen.
        let tail = file.size.saturating_sub(marker.len() as u64)..file.size;
        if range.end >= file.size && file.read(tail)? != marker {
            return Err(errors::damaged(&file.path, "it is cut short or damaged"));
        }
        let boundary =
            |offset: u64| after_marker(&file, offset.max(length - marker.len() as u64), &marker);
        let mut blocks = Blocks {
            input: buffered(file.raw(boundary(range.start)?..boundary(range.end)?)),
            codec: header.compression().map_err(|why| not_avro(&file, why))?,
            marker,
            schema: (header.writer_schema().map_err(|why| not_avro(&file, why))?).json_string,
        };
        let places = self
            .wanted
            .places(&fields(&file, self.reader_schema.as_deref())?);
        Ok(Box::new(std::iter::from_fn(move || {
            let decoded = guarded(|| self.decode(&mut blocks)).transpose()?;
            Some(self.wanted.batch(decoded, &places, &file))
        })))
    }
}

impl AvroDecoder {
    fn decode(&self, blocks: &mut Blocks<impl BufRead>) -> io::Result<Option<RecordBatch>> {
        let Some((bytes, rows)) = blocks.next_file()? else {
            return Ok(None);
        };
        let builder = builder(self.reader_schema.as_deref()).with_batch_size(rows);
        let mut reader = builder.build(&*bytes).map_err(io::Error::other)?;
        let batch = reader.next().transpose().map_err(io::Error::other)?;
        match reader.next() {
            None => Ok(batch),
            Some(_) => Err(blocks::miscounted()),
        }
    }
}

fn buffered(input: impl Read) -> impl BufRead {
    BufReader::with_capacity(BUFFER_BYTES, input)
}

fn builder(reader_schema: Option<&str>) -> ReaderBuilder {
    match reader_schema {
        Some(json) => ReaderBuilder::new().with_reader_schema(AvroSchema::new(json.to_string())),
        None => ReaderBuilder::new(),
    }
}

fn fields(file: &DataFile, reader_schema: Option<&str>) -> Result<Fields> {
    let reader = guarded(|| builder(reader_schema).build(buffered(file.raw(0..file.size))));
    Ok(reader
        .map_err(|why| not_avro(file, why))?
        .schema()
        .fields()
        .clone())
}

fn not_avro(file: &DataFile, why: impl Display) -> Error {
    errors::damaged(&file.path, format!("it cannot be opened as Avro ({why})"))
}

/// Where the first marker from `offset` on ends, or else the file does.
fn after_marker(file: &DataFile, offset: u64, marker: &[u8]) -> Result<u64> {
    for start in (offset..file.size).step_by(BUFFER_BYTES) {
        file.host.check_cancelled()?;
        let end = file.size.min(start + (BUFFER_BYTES + marker.len()) as u64);
        if let Some(at) = memmem::find(&file.read(start..end)?, marker) {
            return Ok(start + (at + marker.len()) as u64);
        }
    }
    Ok(file.size)
}

struct AvroEncoder {
    schema: Schema,
    codec: Option<CompressionCodec>,
    extension: &'static str,
}

impl Encoder for AvroEncoder {
    fn extension(&self) -> String {
        format!("{}.avro", self.extension)
    }

    fn start(&self, output: Box<dyn Write + Send>) -> io::Result<Box<dyn FileWriter + '_>> {
        let builder = WriterBuilder::new(Arc::unwrap_or_clone(arrow_schema(&self.schema)?));
        let writer = builder
            .with_compression(self.codec)
            .build::<_, AvroOcfFormat>(output);
        Ok(Box::new(AvroFile {
            schema: &self.schema,
            writer: writer.map_err(io::Error::other)?,
        }))
    }
}

struct AvroFile<'a> {
    schema: &'a Schema,
    writer: AvroWriter<Box<dyn Write + Send>>,
}

impl FileWriter for AvroFile<'_> {
    fn write(&mut self, batch: &Batch) -> io::Result<()> {
        self.writer
            .write(&to_record_batch(batch, self.schema)?)
            .map_err(io::Error::other)
    }

    fn finish(mut self: Box<Self>) -> io::Result<()> {
        self.writer.finish().map_err(io::Error::other)
    }
}

/// The codec, and the mark it leaves in a file's name.
fn codec(options: &Options) -> Result<(Option<CompressionCodec>, &'static str)> {
    let name = options.text("compression", "snappy");
    Ok(match name.to_lowercase().as_str() {
        "uncompressed" => (None, ""),
        "snappy" => (Some(CompressionCodec::Snappy), ".snappy"),
        "deflate" => (Some(CompressionCodec::Deflate), ".deflate"),
        "zstandard" => (Some(CompressionCodec::ZStandard), ".zstandard"),
        "bzip2" | "xz" => {
            return Err(
                Error::unsupported(format!("Avro files with {name} compression"))
                    .advise("Use snappy, deflate or zstandard."),
            );
        }
        _ => {
            let known = "uncompressed, deflate, snappy, bzip2, xz, zstandard";
            return Err(errors::unknown_codec(&name, known));
        }
    })
}

/// The library would change a name that Avro forbids, and store an interval as a bare number.
fn check_writable(schema: &Schema) -> Result<()> {
    for field in schema.iter() {
        let name = &field.name;
        if quote_if_needed(name) != **name {
            let message =
                format!("In Avro a name has only letters, digits and `_`. Rename `{name}`.");
            return Err(
                Error::analysis("INVALID_COLUMN_NAME_AS_PATH", "46121", message)
                    .with("datasource", "AvroFileFormat")
                    .with("columnName", format!("`{name}`")),
            );
        }
        if let DataType::Struct(inner) = &field.data_type {
            check_writable(inner)?;
        }
        let is_interval = |part: &DataType| {
            matches!(
                part,
                DataType::YearMonthInterval { .. } | DataType::DayTimeInterval { .. }
            )
        };
        if holds(&field.data_type, is_interval) {
            return Err(Error::unsupported("intervals in Avro files"));
        }
    }
    Ok(())
}
