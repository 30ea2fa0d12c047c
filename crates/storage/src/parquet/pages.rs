//! Hands one row group's pages to the decoder, and checks them on the way.
//!
//! The decoder panics on some damage. In the browser a panic cannot be caught, so such a page must
//! not reach it.

use std::sync::Arc;

use parquet::arrow::arrow_reader::RowGroups;
use parquet::column::page::{Page, PageIterator, PageMetadata, PageReader};
use parquet::errors::{ParquetError, Result};
use parquet::file::metadata::{ParquetMetaData, RowGroupMetaData};
use parquet::file::serialized_reader::SerializedPageReader;
use parquet::schema::types::ColumnDescPtr;

use super::column_chunks::ColumnChunks;
use super::page_check;

pub struct RowGroupPages<'a> {
    pub metadata: &'a ParquetMetaData,
    pub group: &'a RowGroupMetaData,
    pub chunks: Arc<ColumnChunks>,
}

impl RowGroups for RowGroupPages<'_> {
    fn num_rows(&self) -> usize {
        self.group.num_rows() as usize
    }

    fn column_chunks(&self, leaf: usize) -> Result<Box<dyn PageIterator>> {
        let (bytes, chunk) = (self.chunks.clone(), self.group.column(leaf));
        let pages = CheckedPages {
            pages: SerializedPageReader::new(bytes, chunk, self.num_rows(), None)?,
            column: chunk.column_descr_ptr(),
            values: chunk.num_values(),
            dictionary: None,
        };
        Ok(Box::new(OneChunk(Some(Box::new(pages)))))
    }

    fn row_groups(&self) -> Box<dyn Iterator<Item = &RowGroupMetaData> + '_> {
        Box::new(std::iter::once(self.group))
    }

    fn metadata(&self) -> &ParquetMetaData {
        self.metadata
    }
}

struct OneChunk(Option<Box<dyn PageReader>>);

impl PageIterator for OneChunk {}

impl Iterator for OneChunk {
    type Item = Result<Box<dyn PageReader>>;

    fn next(&mut self) -> Option<Self::Item> {
        self.0.take().map(Ok)
    }
}

struct CheckedPages {
    pages: SerializedPageReader<ColumnChunks>,
    column: ColumnDescPtr,
    /// How many the footer says there are in all the pages.
    values: i64,
    /// The number of its entries, once it has been seen.
    dictionary: Option<u32>,
}

impl PageReader for CheckedPages {
    fn get_next_page(&mut self) -> Result<Option<Page>> {
        let Some(page) = self.pages.get_next_page()? else {
            return Ok(None);
        };
        if page.is_dictionary_page() {
            self.dictionary = Some(page.num_values());
        }
        let is_plausible = page.is_dictionary_page() || i64::from(page.num_values()) <= self.values;
        if !is_plausible || page_check::check(&page, &self.column, self.dictionary).is_none() {
            return Err(ParquetError::General("a page makes no sense".to_string()));
        }
        Ok(Some(page))
    }

    fn peek_next_page(&mut self) -> Result<Option<PageMetadata>> {
        self.pages.peek_next_page()
    }

    fn skip_next_page(&mut self) -> Result<()> {
        self.pages.skip_next_page()
    }
}

impl Iterator for CheckedPages {
    type Item = Result<Page>;

    fn next(&mut self) -> Option<Self::Item> {
        self.get_next_page().transpose()
    }
}
