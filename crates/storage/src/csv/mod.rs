//! CSV files: their headers, their splits and their schema.

mod infer;
mod read;
mod write;

pub use infer::{MAX_COLUMNS, safe_names};
pub use read::CsvLayout;

use std::sync::Arc;

use kindling_plan::Settings;
use kindling_protocol::{DataType, Result, Schema};

use crate::format::{Context, Decoder, Encoder, Format};
use crate::stream::DataFile;

#[derive(Debug)]
pub struct Csv;

impl Format for Csv {
    fn title(&self) -> &'static str {
        "CSV"
    }

    fn takes_filters(&self, settings: &Settings) -> bool {
        settings.scans.csv_pushdown
    }

    fn can_hold(&self, data_type: &DataType) -> bool {
        !data_type.is_nested() && !matches!(data_type, DataType::Null | DataType::Variant)
    }

    fn infer_schema(&self, files: &[DataFile], context: Context) -> Result<Option<Schema>> {
        if files.is_empty() {
            return Ok(None);
        }
        infer::infer_schema(files, context).map(Some)
    }

    fn decoder(
        &self,
        schema: &Schema,
        wanted: &[usize],
        context: Context,
    ) -> Result<Arc<dyn Decoder>> {
        Ok(Arc::new(read::CsvDecoder::new(schema, wanted, context)?))
    }

    fn encoder(&self, schema: &Schema, context: Context) -> Result<Box<dyn Encoder>> {
        Ok(Box::new(write::CsvEncoder::new(schema, context)?))
    }
}
