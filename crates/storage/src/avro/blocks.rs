//! Unpacks and checks the blocks of an Avro file before `arrow-avro` sees them.
//!
//! Left to itself the library panics on a very short block, believes any length, and never returns
//! from a block that holds more rows than it says.

use std::io::{self, BufRead, Read};

use arrow_avro::compression::CompressionCodec;
use flate2::Crc;
use flate2::bufread::DeflateDecoder;
use kindling_functions::BATCH_ROWS;

use crate::interchange::varint;

/// Writers end a block at about 64 kB, unless one row is longer.
const MAX_BLOCK_BYTES: u64 = 1 << 30;

/// Blocks are joined until they have a batch of rows, or this many bytes.
const JOINED_BYTES: usize = 16 << 20;

/// No bytes unpack to more than so many times their number.
const SNAPPY_RATIO: usize = 32;

const SCHEMA_KEY: &str = "avro.schema";

pub struct Blocks<R> {
    pub input: R,
    pub codec: Option<CompressionCodec>,
    /// What follows each block.
    pub marker: [u8; 16],
    /// The writer's, as JSON.
    pub schema: String,
}

impl<R: BufRead> Blocks<R> {
    /// The next few blocks as a file of one plain block, and the number of rows that it should have.
    ///
    /// The block itself claims far more, so that a reader goes on for as long as there are bytes.
    pub fn next_file(&mut self) -> io::Result<Option<(Vec<u8>, usize)>> {
        let (mut data, mut rows) = (Vec::new(), 0_usize);
        while rows < BATCH_ROWS && data.len() < JOINED_BYTES && !self.input.fill_buf()?.is_empty() {
            rows = rows.saturating_add(self.count()?);
            data.extend(self.block()?);
        }
        if data.is_empty() {
            return Ok(None);
        }
        if rows == 0 || rows > data.len() {
            return Err(miscounted());
        }
        let mut file = b"Obj\x01".to_vec();
        push_count(1, &mut file);
        push_bytes(SCHEMA_KEY.as_bytes(), &mut file);
        push_bytes(self.schema.as_bytes(), &mut file);
        push_count(0, &mut file);
        file.extend(self.marker);
        push_count(u32::MAX as usize, &mut file);
        push_bytes(&data, &mut file);
        file.extend(self.marker);
        Ok(Some((file, rows)))
    }

    fn block(&mut self) -> io::Result<Vec<u8>> {
        let (length, mut packed, mut marker) = (self.count()?, Vec::new(), [0; 16]);
        (self.input.by_ref().take(length as u64)).read_to_end(&mut packed)?;
        if self.input.read_exact(&mut marker).is_err() || marker != self.marker {
            return Err(io::Error::other("a block does not end where it should"));
        }
        match self.codec {
            None => Ok(packed),
            Some(CompressionCodec::Deflate) => all_of(DeflateDecoder::new(&*packed)),
            Some(CompressionCodec::ZStandard) => all_of(zstd::Decoder::with_buffer(&*packed)?),
            Some(CompressionCodec::Snappy) => {
                unsnappy(&packed).ok_or_else(|| io::Error::other("a block cannot be unpacked"))
            }
            Some(other) => Err(io::Error::other(format!("Kindling lacks {other:?}"))),
        }
    }

    fn count(&mut self) -> io::Result<usize> {
        let number = varint::unzigzag(varint::read_from(&mut self.input)?);
        number.try_into().map_err(|_| miscounted())
    }
}

pub fn miscounted() -> io::Error {
    io::Error::other("a block is not of the size it says")
}

fn all_of(unpacker: impl Read) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    match unpacker.take(MAX_BLOCK_BYTES).read_to_end(&mut bytes)? as u64 {
        MAX_BLOCK_BYTES => Err(io::Error::other("a block is over 1 GB")),
        _ => Ok(bytes),
    }
}

/// Avro puts a checksum after the packed bytes.
fn unsnappy(block: &[u8]) -> Option<Vec<u8>> {
    let (packed, checksum) = block.split_last_chunk()?;
    if snap::raw::decompress_len(packed).ok()? / SNAPPY_RATIO > packed.len() {
        return None;
    }
    let bytes = snap::raw::Decoder::new().decompress_vec(packed).ok()?;
    let mut found = Crc::new();
    found.update(&bytes);
    (found.sum() == u32::from_be_bytes(*checksum)).then_some(bytes)
}

fn push_bytes(bytes: &[u8], file: &mut Vec<u8>) {
    push_count(bytes.len(), file);
    file.extend(bytes);
}

fn push_count(count: usize, file: &mut Vec<u8>) {
    varint::push(varint::zigzag(count as i128), file);
}
