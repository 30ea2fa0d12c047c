//! Fetches the wanted columns of a row group in a few large reads. Left to itself, the decoder
//! would ask the host for each page and each page header.

use std::io::Cursor;
use std::ops::Range;

use bytes::Bytes;
use kindling_protocol::{Error, Result};
use parquet::arrow::ProjectionMask;
use parquet::basic::Compression;
use parquet::errors::ParquetError;
use parquet::file::metadata::{ColumnChunkMetaData, RowGroupMetaData};
use parquet::file::reader::{ChunkReader, Length};

use crate::errors;
use crate::interchange::varint;
use crate::stream::DataFile;

/// A page may say that it unpacks to this much, whatever the footer says of its column.
const PLAUSIBLE_PAGE_BYTES: i64 = 16 << 20;

pub struct ColumnChunks {
    /// Runs of neighbouring chunks, each with its offset, in the file's order.
    runs: Vec<(u64, Bytes)>,
    file_size: u64,
    /// The most that a page can unpack to.
    largest_page: i64,
}

impl ColumnChunks {
    pub fn fetch(file: &DataFile, group: &RowGroupMetaData, mask: &ProjectionMask) -> Result<Self> {
        let (mut ranges, mut largest_page) = (Vec::new(), PLAUSIBLE_PAGE_BYTES);
        for (leaf, chunk) in group.columns().iter().enumerate() {
            if mask.leaf_included(leaf) {
                check_codec(chunk.compression())?;
                largest_page = largest_page.max(chunk.uncompressed_size());
                let damaged = || errors::damaged(&file.path, "its footer is damaged");
                ranges.push(byte_range(chunk).ok_or_else(damaged)?);
            }
        }
        ranges.sort_by_key(|range| range.start);
        ranges.dedup_by(|next, run| {
            let touches = next.start <= run.end;
            if touches {
                run.end = run.end.max(next.end);
            }
            touches
        });
        let run = |range: Range<u64>| Ok((range.start, file.read(range)?.into()));
        Ok(Self {
            runs: ranges.into_iter().map(run).collect::<Result<_>>()?,
            file_size: file.size,
            largest_page,
        })
    }

    /// The bytes from `start` to the end of its run, which must be at least `length`.
    fn tail(&self, start: u64, length: usize) -> Result<Bytes, ParquetError> {
        let before = self.runs.partition_point(|(offset, _)| *offset <= start);
        let found = self.runs[..before].last().and_then(|(offset, bytes)| {
            let skipped = usize::try_from(start - offset).ok()?;
            (bytes.len().checked_sub(skipped)? >= length).then(|| bytes.slice(skipped..))
        });
        found.ok_or_else(|| ParquetError::EOF("a page lies outside its column".to_string()))
    }
}

impl Length for ColumnChunks {
    fn len(&self) -> u64 {
        self.file_size
    }
}

impl ChunkReader for ColumnChunks {
    type T = Cursor<Bytes>;

    /// The decoder reads a page's header here, and will make as much room as that asks for.
    fn get_read(&self, start: u64) -> Result<Self::T, ParquetError> {
        let header = self.tail(start, 0)?;
        if unpacked_size(&header).is_some_and(|size| size > self.largest_page.into()) {
            return Err(ParquetError::General(
                "a page is larger than its column".to_string(),
            ));
        }
        Ok(Cursor::new(header))
    }

    fn get_bytes(&self, start: u64, length: usize) -> Result<Bytes, ParquetError> {
        Ok(self.tail(start, length)?.slice(..length))
    }
}

/// The second field of a page's header.
fn unpacked_size(mut header: &[u8]) -> Option<i128> {
    /// Thrift's mark for the next field, when that is a 32-bit number.
    const NEXT_NUMBER: &[u8] = &[0x15];
    let mut field = || {
        header = header.strip_prefix(NEXT_NUMBER)?;
        varint::read_from(&mut header).ok().map(varint::unzigzag)
    };
    field().and_then(|_| field())
}

/// `None` if the footer gives a negative place or size.
pub fn byte_range(chunk: &ColumnChunkMetaData) -> Option<Range<u64>> {
    let first_page = (chunk.dictionary_page_offset()).unwrap_or(chunk.data_page_offset());
    let start = u64::try_from(first_page).ok()?;
    Some(start..start + u64::try_from(chunk.compressed_size()).ok()?)
}

pub fn check_codec(codec: Compression) -> Result<()> {
    let missing = match codec {
        Compression::ZSTD(_) if !cfg!(feature = "zstd") => "zstd compression in this build",
        Compression::BROTLI(_) => "brotli compression",
        Compression::LZO => "lzo compression",
        _ => return Ok(()),
    };
    Err(Error::unsupported(format!("Parquet files with {missing}"))
        .advise("Write them with snappy, gzip or lz4."))
}
