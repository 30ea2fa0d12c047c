//! Parquet files. The `parquet` crate decodes and encodes pages; this module decides which
//! bytes to fetch.

mod column_chunks;
mod encodings;
mod footer;
mod leaves;
mod maps_as_lists;
mod page_check;
mod pages;
mod read;
mod skipping;
mod write;

use std::sync::Arc;

use kindling_plan::{Settings, Vectorized};
use kindling_protocol::{DataType, Result, Schema};

use crate::format::{Context, Decoder, Encoder, Format};
use crate::interchange::Wanted;
use crate::schemas::stored_schema;
use crate::stream::DataFile;
use footer::Footer;
use read::ParquetDecoder;
use write::ParquetEncoder;

/// The key under which Spark keeps its own schema, as JSON, in the footer.
const SPARK_SCHEMA_KEY: &str = "org.apache.spark.sql.parquet.row.metadata";

#[derive(Debug)]
pub struct Parquet;

impl Format for Parquet {
    fn title(&self) -> &'static str {
        "Parquet"
    }

    fn vectorized(&self, settings: &Settings) -> Option<Vectorized> {
        Some(settings.scans.parquet_reader)
    }

    fn reads_fields(&self) -> bool {
        true
    }

    fn takes_filters(&self, settings: &Settings) -> bool {
        settings.scans.parquet_pushdown
    }

    fn can_hold(&self, _: &DataType) -> bool {
        true
    }

    fn numbers_rows(&self) -> bool {
        true
    }

    fn infer_schema(&self, files: &[DataFile], context: Context) -> Result<Option<Schema>> {
        stored_schema(files, context, |file| Footer::read(file)?.schema())
    }

    fn decoder(
        &self,
        schema: &Schema,
        wanted: &[usize],
        context: Context,
    ) -> Result<Arc<dyn Decoder>> {
        for option in ["datetimeRebaseMode", "int96RebaseMode"] {
            context.options.refuse_unless(option, &["CORRECTED"])?;
        }
        let whole = || {
            wanted
                .iter()
                .filter_map(|&at| schema.get(at))
                .cloned()
                .collect()
        };
        Ok(Arc::new(ParquetDecoder {
            wanted: Wanted::new(schema, wanted, context.settings),
            read_schema: context.read_schema.cloned().unwrap_or_else(whole),
            tests: context.tests.to_vec(),
            settings: context.settings.clone(),
        }))
    }

    fn encoder(&self, schema: &Schema, context: Context) -> Result<Box<dyn Encoder>> {
        Ok(Box::new(ParquetEncoder::new(schema, context)?))
    }
}
