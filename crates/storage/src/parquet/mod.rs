//! Parquet files. The `parquet` crate decodes and encodes pages; this module maps its types to
//! Spark's, and decides which bytes to fetch.

mod column_chunks;
mod convert;
mod footer;
mod pages;
mod read;
mod write;

use std::sync::Arc;

use kindling_protocol::{DataType, Result, Schema};
use rayon::prelude::*;

use crate::format::{Context, Decoder, Encoder, Format};
use crate::schemas::merge;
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

    fn is_columnar(&self) -> bool {
        true
    }

    fn can_hold(&self, _: &DataType) -> bool {
        true
    }

    /// Unless asked to merge, Spark looks at one file only: the first by path.
    fn infer_schema(&self, files: &[DataFile], context: Context) -> Result<Option<Schema>> {
        let mut files: Vec<_> = files.iter().filter(|file| file.size > 0).collect();
        files.sort_by_key(|file| &file.path);
        if !context.options.flag("mergeSchema", false)? {
            files.truncate(1);
        }
        let schemas = files.par_iter().map(|file| Footer::read(file)?.schema());
        let mut merged = None;
        for schema in schemas.collect::<Result<Vec<_>>>()? {
            merged = Some(match merged {
                Some(earlier) => merge(&earlier, &schema, context.settings)?,
                None => schema,
            });
        }
        Ok(merged)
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
        Ok(Arc::new(ParquetDecoder {
            columns: wanted.iter().map(|&at| schema[at].clone()).collect(),
            settings: context.settings.clone(),
        }))
    }

    fn encoder(&self, schema: &Schema, context: Context) -> Result<Box<dyn Encoder>> {
        Ok(Box::new(ParquetEncoder::new(schema, context)?))
    }
}
