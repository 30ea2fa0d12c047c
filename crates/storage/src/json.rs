//! JSON files: a document on each line, or with `multiLine` one in each file. A document that is
//! an array gives a row for each of its objects.

use std::io::{self, Write};
use std::sync::Arc;

use kindling_functions::Batches;
use kindling_functions::records::Options;
use kindling_functions::records::json::{
    Inference, JsonReader, JsonWriter, Shape, has_only_string_keys,
};
use kindling_plan::Settings;
use kindling_protocol::{DataType, Error, Field, Result, Schema};
use rayon::prelude::*;

use crate::errors;
use crate::format::{Context, Decoder, Encoder, FileWriter, Format, check_parses_something};
use crate::read::{Sampling, Split, plan_partitions};
use crate::stream::{Charset, DataFile, TextCodec, TextLayout, TextRecords};

#[derive(Debug)]
pub struct Json;

impl Format for Json {
    fn title(&self) -> &'static str {
        "JSON"
    }

    fn takes_filters(&self, settings: &Settings) -> bool {
        settings.scans.json_pushdown
    }

    fn can_hold(&self, _: &DataType) -> bool {
        true
    }

    fn infer_schema(&self, files: &[DataFile], context: Context) -> Result<Option<Schema>> {
        (!files.is_empty())
            .then(|| infer_schema(files, context))
            .transpose()
    }

    fn decoder(
        &self,
        schema: &Schema,
        wanted: &[usize],
        context: Context,
    ) -> Result<Arc<dyn Decoder>> {
        let row = DataType::Struct(schema.clone());
        if !has_only_string_keys(&row) {
            let message = format!("The keys of a map in JSON are strings, but not in {schema}.");
            return Err(
                Error::analysis("INVALID_JSON_SCHEMA_MAP_TYPE", "22032", message)
                    .with("jsonSchema", row.quoted()),
            );
        }
        let reader = JsonReader::of_rows(schema, wanted, context.for_records())?;
        check_parses_something(schema, wanted, context.options)?;
        let documents = documents(context.options)?;
        Ok(Arc::new(JsonDecoder { documents, reader }))
    }

    fn encoder(&self, schema: &Schema, context: Context) -> Result<Box<dyn Encoder>> {
        Ok(Box::new(JsonEncoder {
            schema: schema.clone(),
            layout: TextLayout::for_writing(context.options)?,
            codec: TextCodec::from_options(context.options)?,
            writer: JsonWriter::new(context.for_records())?,
        }))
    }
}

fn documents(options: &Options) -> Result<TextRecords> {
    let whole_files = options.flag("multiLine", false)?;
    let mut layout = TextLayout::for_reading(options, whole_files)?;
    if whole_files && options.get("encoding").or(options.get("charset")).is_none() {
        layout.charset = Charset::Marked;
    }
    Ok(TextRecords {
        layout,
        whole_files,
    })
}

fn infer_schema(files: &[DataFile], context: Context) -> Result<Schema> {
    if let Some(name) = context.options.get("singleVariantColumn") {
        return Ok(Schema::from_iter([Field::new(
            name,
            DataType::Variant,
            true,
        )]));
    }
    let inference = Inference::new(context.for_records())?;
    let documents = documents(context.options)?;
    let sampling = Sampling::from_options(context.options)?;
    let ignores_corrupt = context.options.flag("ignoreCorruptFiles", false)?;
    let infer = |(partition, splits): (usize, &Vec<Split>)| -> Result<Shape> {
        let (mut shape, mut picks) = (Shape::Unknown, sampling.picker(partition));
        for split in splits {
            let look = |texts: &[&str]| {
                let mut picked = texts.iter().filter(|_| picks());
                picked.try_for_each(|text| inference.admit_rows(&mut shape, text))
            };
            let looked = (documents.map(split, look)).and_then(Iterator::collect::<Result<()>>);
            errors::unless_ignored(looked, ignores_corrupt)
                .map_err(|error| errors::in_file(&split.file.path, error))?;
        }
        Ok(shape)
    };
    let partitions = plan_partitions(files, |file| documents.can_split(file), context.settings);
    let mut shape = Shape::Unknown;
    for found in (partitions.par_iter().enumerate().map(infer)).collect::<Result<Vec<_>>>()? {
        shape.merge(found);
    }
    Ok(inference.schema(shape))
}

struct JsonDecoder {
    documents: TextRecords,
    reader: JsonReader,
}

impl Decoder for JsonDecoder {
    fn can_split(&self, file: &DataFile) -> bool {
        self.documents.can_split(file)
    }

    fn read(self: Arc<Self>, split: &Split) -> Result<Batches> {
        let decoder = self.clone();
        (self.documents).read(split, move |documents| decoder.reader.rows(documents))
    }
}

struct JsonEncoder {
    schema: Schema,
    layout: TextLayout,
    codec: TextCodec,
    writer: JsonWriter,
}

impl Encoder for JsonEncoder {
    fn extension(&self) -> String {
        format!(".json{}", self.codec.extension())
    }

    fn start(&self, file: Box<dyn Write + Send>) -> io::Result<Box<dyn FileWriter + '_>> {
        self.codec
            .open(file, self.layout.charset, ["", ""], |batch| {
                let objects = self.writer.rows(&self.schema, batch)?;
                let end = self.layout.line_end.for_writing();
                Ok(objects.iter().flat_map(|object| [object, end]).collect())
            })
    }
}
