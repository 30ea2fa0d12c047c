//! ORC files. `orc-rust` gives the messages that describe them. Its reader panics on damage, which a
//! browser cannot recover from, and its writer lacks decimals and nested types, so the rest is here.

mod columns;
mod compression;
mod footer;
mod input;
mod lzo;
mod read;
mod runs;
mod streams;
mod stripe;
mod types;
mod write;

use std::sync::Arc;

use kindling_plan::{Settings, Vectorized};
use kindling_protocol::{DataType, Result, Schema};

use crate::format::{Context, Decoder, Encoder, Format};
use crate::interchange::Wanted;
use crate::schemas::stored_schema;
use crate::stream::DataFile;

#[derive(Debug)]
pub struct Orc;

impl Format for Orc {
    fn title(&self) -> &'static str {
        "ORC"
    }

    fn vectorized(&self, settings: &Settings) -> Option<Vectorized> {
        Some(settings.scans.orc_reader)
    }

    fn reads_fields(&self) -> bool {
        true
    }

    fn can_hold(&self, data_type: &DataType) -> bool {
        !matches!(data_type, DataType::Null | DataType::Variant)
    }

    fn infer_schema(&self, files: &[DataFile], context: Context) -> Result<Option<Schema>> {
        stored_schema(files, context, read::schema)
    }

    fn decoder(
        &self,
        schema: &Schema,
        wanted: &[usize],
        context: Context,
    ) -> Result<Arc<dyn Decoder>> {
        Ok(Arc::new(read::OrcDecoder(
            Wanted::new(schema, wanted, context.settings).casting(),
        )))
    }

    fn encoder(&self, schema: &Schema, context: Context) -> Result<Box<dyn Encoder>> {
        Ok(Box::new(write::OrcEncoder {
            schema: schema.clone(),
            codec: compression::Codec::from_options(context.options)?,
        }))
    }
}
