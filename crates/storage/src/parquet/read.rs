//! Reads the row groups of one split.

use std::sync::Arc;

use kindling_functions::{BATCH_ROWS, Batch, Batches};
use kindling_plan::{Settings, SourceFilter};
use kindling_protocol::{Error, Result, Schema};
use parquet::arrow::arrow_reader::ParquetRecordBatchReader;
use parquet::arrow::{ProjectionMask, parquet_to_arrow_field_levels};
use parquet::file::metadata::RowGroupMetaData;

use super::column_chunks::{ColumnChunks, byte_range};
use super::footer::Footer;
use super::leaves::wanted_leaves;
use super::maps_as_lists::relabelled;
use super::pages::RowGroupPages;
use super::skipping::RowGroup;
use crate::errors;
use crate::format::Decoder;
use crate::interchange::{Wanted, guarded};
use crate::read::Split;
use crate::stream::DataFile;

pub struct ParquetDecoder {
    pub wanted: Wanted,
    pub read_schema: Schema,
    /// What the rows must meet, for passing over whole row groups.
    pub tests: Vec<SourceFilter>,
    pub settings: Settings,
}

impl Decoder for ParquetDecoder {
    fn can_split(&self, _: &DataFile) -> bool {
        true
    }

    fn read(self: Arc<Self>, split: &Split) -> Result<Batches> {
        let footer = Footer::read(&split.file)?;
        let (columns, settings) = (footer.0.schema().fields(), &self.settings);
        let is_ruled_out = |metadata| {
            let group = RowGroup {
                metadata,
                columns,
                settings,
            };
            self.tests.iter().any(|test| group.rules_out(test))
        };
        let mut groups = Vec::new();
        for (index, group) in footer.0.metadata().row_groups().iter().enumerate() {
            let middle = midpoint(group).filter(|middle| *middle < split.file.size);
            let damaged = || errors::damaged(&split.file.path, "its footer is damaged");
            if group.num_rows() != 0
                && split.range.contains(&middle.ok_or_else(damaged)?)
                && !is_ruled_out(group)
            {
                groups.push(index);
            }
        }
        let sources = self.wanted.places(columns);
        let leaves = wanted_leaves(columns, &self.read_schema, settings);
        let stored_leaves = footer.0.parquet_schema().num_columns();
        let leaves = leaves.into_iter().filter(|leaf| *leaf < stored_leaves);
        let mut roots: Vec<usize> = sources.iter().flatten().copied().collect();
        roots.sort_unstable();
        let place = |source: Option<usize>| roots.binary_search(&source?).ok();
        let mut reader = SplitReader {
            places: sources.into_iter().map(place).collect(),
            mask: ProjectionMask::leaves(footer.0.parquet_schema(), leaves),
            decoder: self,
            file: split.file.clone(),
            footer,
            groups: groups.into_iter(),
            current: None,
        };
        let batches = std::iter::from_fn(move || reader.next_batch().transpose());
        Ok(Box::new(batches))
    }

    fn rows_before(&self, split: &Split) -> Result<i64> {
        let footer = Footer::read(&split.file)?;
        let groups = footer.0.metadata().row_groups().iter();
        let earlier = groups.filter(|group| midpoint(group) < Some(split.range.start));
        Ok(earlier.fold(0, |rows, group| group.num_rows().saturating_add(rows)))
    }
}

/// A row group belongs to the split that holds its middle byte.
fn midpoint(group: &RowGroupMetaData) -> Option<u64> {
    let mut size = 0_u64;
    for chunk in group.columns() {
        let range = byte_range(chunk)?;
        size = size.checked_add(range.end - range.start)?;
    }
    let start = byte_range(group.columns().first()?)?.start;
    (group.num_rows() >= 0).then_some(start + size / 2)
}

struct SplitReader {
    decoder: Arc<ParquetDecoder>,
    file: DataFile,
    footer: Footer,
    mask: ProjectionMask,
    /// Where each wanted column is in a decoded batch, which has the file's order.
    places: Vec<Option<usize>>,
    groups: std::vec::IntoIter<usize>,
    current: Option<ParquetRecordBatchReader>,
}

impl SplitReader {
    fn next_batch(&mut self) -> Result<Option<Batch>> {
        loop {
            self.file.host.check_cancelled()?;
            if let Some(mut reader) = self.current.take()
                && let Some(decoded) = guarded(|| reader.next().transpose()).transpose()
            {
                self.current = Some(reader);
                return self
                    .decoder
                    .wanted
                    .batch(decoded, &self.places, &self.file)
                    .map(Some);
            }
            match self.groups.next() {
                Some(index) => self.current = Some(self.open(index)?),
                None => return Ok(None),
            }
        }
    }

    fn open(&self, index: usize) -> Result<ParquetRecordBatchReader> {
        let footer = &self.footer.0;
        let (metadata, mask) = (footer.metadata(), self.mask.clone());
        let group = metadata.row_group(index);
        let chunks = Arc::new(ColumnChunks::fetch(&self.file, group, &mask)?);
        let pages = RowGroupPages {
            metadata,
            group,
            chunks,
        };
        let build = || {
            let (schema, layouts) = relabelled(footer.parquet_schema(), footer.schema().fields())?;
            let levels = parquet_to_arrow_field_levels(&schema, mask, Some(&layouts))?;
            ParquetRecordBatchReader::try_new_with_row_groups(&levels, &pages, BATCH_ROWS, None)
        };
        guarded(build).map_err(|why| self.damaged(&why))
    }

    fn damaged(&self, why: &str) -> Error {
        errors::damaged(&self.file.path, format!("its data is damaged ({why})"))
    }
}
