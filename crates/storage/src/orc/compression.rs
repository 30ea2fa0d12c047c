//! ORC compresses each stream in chunks, each with a header of three bytes.

use std::io::{self, Read, Write};

use bytes::{Buf, Bytes};
use flate2::bufread::DeflateDecoder;
use flate2::write::DeflateEncoder;
use kindling_functions::records::Options;
use kindling_protocol::{Error, Result};
use orc_rust::proto::{CompressionKind, PostScript};
use prost::Message;

use super::lzo;
use crate::errors;

/// The most that a header can say.
const MAX_CHUNK_BYTES: u64 = 1 << 23;

pub const CHUNK_BYTES: usize = 256 << 10;

#[derive(Clone, Copy)]
pub struct Codec {
    pub kind: CompressionKind,
    /// The mark it leaves in a file's name.
    pub extension: &'static str,
}

impl Codec {
    pub fn from_options(options: &Options) -> Result<Self> {
        let name = (options.get("compression").or(options.get("orc.compress"))).unwrap_or("zstd");
        let (kind, extension) = match name.to_lowercase().as_str() {
            "none" | "uncompressed" => (CompressionKind::None, ""),
            "snappy" => (CompressionKind::Snappy, ".snappy"),
            "zlib" => (CompressionKind::Zlib, ".zlib"),
            "zstd" => (CompressionKind::Zstd, ".zstd"),
            "lz4" => (CompressionKind::Lz4, ".lz4"),
            "lzo" | "brotli" => {
                return Err(Error::unsupported(format!(
                    "writing ORC files with {name} compression"
                ))
                .advise("Use zstd, snappy, zlib or lz4."));
            }
            _ => {
                let known = "brotli, uncompressed, lzo, snappy, zlib, none, zstd, lz4";
                return Err(errors::unknown_codec(name, known));
            }
        };
        Ok(Self { kind, extension })
    }

    pub fn pack(self, bytes: Vec<u8>) -> io::Result<Vec<u8>> {
        if self.kind == CompressionKind::None {
            return Ok(bytes);
        }
        let mut packed = Vec::new();
        for chunk in bytes.chunks(CHUNK_BYTES) {
            let compressed = self.compress(chunk)?;
            let is_original = compressed.len() >= chunk.len();
            let body = if is_original { chunk } else { &compressed };
            let header = body.len() << 1 | usize::from(is_original);
            packed.extend(&header.to_le_bytes()[..3]);
            packed.extend(body);
        }
        Ok(packed)
    }

    fn compress(self, chunk: &[u8]) -> io::Result<Vec<u8>> {
        match self.kind {
            CompressionKind::Snappy => Ok(snap::raw::Encoder::new().compress_vec(chunk)?),
            CompressionKind::Zstd => zstd::bulk::compress(chunk, 0),
            CompressionKind::Lz4 => Ok(lz4_flex::block::compress(chunk)),
            _ => {
                let mut encoder = DeflateEncoder::new(Vec::new(), flate2::Compression::default());
                encoder.write_all(chunk)?;
                encoder.finish()
            }
        }
    }
}

/// How a file that is being read was compressed.
#[derive(Clone, Copy)]
pub struct Packing {
    kind: CompressionKind,
    /// No chunk unpacks to more.
    chunk_bytes: usize,
}

impl Packing {
    pub fn of(script: &PostScript) -> Option<Self> {
        let chunk_bytes = script.compression_block_size.unwrap_or(CHUNK_BYTES as u64);
        Some(Self {
            kind: script.compression.unwrap_or_default().try_into().ok()?,
            chunk_bytes: chunk_bytes.min(MAX_CHUNK_BYTES) as usize,
        })
    }

    pub fn message<T: Message + Default>(self, packed: Vec<u8>) -> io::Result<T> {
        let (mut packed, mut bytes) = (Bytes::from(packed), Vec::new());
        while !packed.is_empty() {
            bytes.extend_from_slice(&self.next_chunk(&mut packed)?);
        }
        Ok(T::decode(&*bytes)?)
    }

    /// Takes one chunk off the front of `packed`, and unpacks it.
    pub fn next_chunk(self, packed: &mut Bytes) -> io::Result<Bytes> {
        if self.kind == CompressionKind::None {
            return Ok(std::mem::take(packed));
        }
        let header = packed.try_get_uint_le(3).ok().map(|header| header as usize);
        let header = header.filter(|header| header >> 1 <= packed.len());
        let header = header.ok_or_else(|| io::Error::other("a chunk is cut short"))?;
        let (body, is_original) = (packed.split_to(header >> 1), header & 1 == 1);
        if is_original {
            return Ok(body);
        }
        let chunk = self.decompress(&body).map(Bytes::from);
        chunk.ok_or_else(|| io::Error::other("a chunk cannot be unpacked"))
    }

    fn decompress(self, body: &[u8]) -> Option<Vec<u8>> {
        let limit = self.chunk_bytes;
        match self.kind {
            CompressionKind::Snappy if snap::raw::decompress_len(body).ok()? > limit => None,
            CompressionKind::Snappy => snap::raw::Decoder::new().decompress_vec(body).ok(),
            CompressionKind::Zstd => zstd::bulk::decompress(body, limit).ok(),
            CompressionKind::Lz4 => lz4_flex::block::decompress(body, limit).ok(),
            CompressionKind::Lzo => lzo::decompress(body, limit),
            CompressionKind::Zlib | CompressionKind::None => {
                let mut chunk = Vec::new();
                let mut decoder = DeflateDecoder::new(body).take(limit as u64 + 1);
                (decoder.read_to_end(&mut chunk).ok()? <= limit).then_some(chunk)
            }
        }
    }
}
