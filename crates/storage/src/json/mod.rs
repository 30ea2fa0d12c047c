//! JSON files: a document on each line, or with `multiLine` one in each file. A document that is
//! an array gives a row for each of its objects.

mod columns;
mod infer;
mod read;
mod syntax;
mod write;

use std::sync::Arc;

use kindling_protocol::{DataType, Result, Schema};

use crate::format::{Context, Decoder, Encoder, Format};
use crate::stream::DataFile;

#[derive(Debug)]
pub struct Json;

impl Format for Json {
    fn title(&self) -> &'static str {
        "JSON"
    }

    fn can_hold(&self, _: &DataType) -> bool {
        true
    }

    fn infer_schema(&self, files: &[DataFile], context: Context) -> Result<Option<Schema>> {
        (!files.is_empty())
            .then(|| infer::infer_schema(files, context))
            .transpose()
    }

    fn decoder(
        &self,
        schema: &Schema,
        wanted: &[usize],
        context: Context,
    ) -> Result<Arc<dyn Decoder>> {
        Ok(Arc::new(read::JsonDecoder::new(schema, wanted, context)?))
    }

    fn encoder(&self, schema: &Schema, context: Context) -> Result<Box<dyn Encoder>> {
        Ok(Box::new(write::JsonEncoder::new(schema, context)?))
    }
}
