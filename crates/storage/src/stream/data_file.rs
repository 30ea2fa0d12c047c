//! A file that a listing found, and ranged reads of it.

use std::fmt;
use std::io::{self, BufReader, Read};
use std::ops::Range;
use std::sync::Arc;

use bzip2::bufread::MultiBzDecoder;
use flate2::bufread::{MultiGzDecoder, ZlibDecoder};
use kindling_host::Host;
use kindling_protocol::{Error, Result};

use crate::errors;

/// What one call to the host reads. In the browser each is a call to another thread.
pub const READ_BYTES: usize = 1 << 20;

#[derive(Clone)]
pub struct DataFile {
    pub host: Arc<dyn Host>,
    pub path: Arc<str>,
    pub size: u64,
}

impl DataFile {
    pub fn new(host: &Arc<dyn Host>, path: &str, size: u64) -> Self {
        let (host, path) = (host.clone(), path.into());
        Self { host, path, size }
    }

    /// In microseconds since 1970. Hadoop knows it to the millisecond.
    pub fn modified(&self) -> Result<i64> {
        let micros = self.host.files().modified_micros(&self.path);
        Ok(micros.map_err(|error| errors::io_failure(&self.path, &error))? / 1000 * 1000)
    }

    /// Exactly these bytes. The range may come from a damaged file, so it is checked first.
    pub fn read(&self, range: Range<u64>) -> Result<Vec<u8>> {
        let cut_short = || errors::damaged(&self.path, "it is cut short or damaged");
        let length = (range.end.checked_sub(range.start))
            .filter(|_| range.end <= self.size)
            .and_then(|length| isize::try_from(length).ok());
        let mut bytes = vec![0; length.ok_or_else(cut_short)?.unsigned_abs()];
        let files = self.host.files();
        match files.read_at(&self.path, range.start, &mut bytes) {
            Ok(count) if count == bytes.len() => Ok(bytes),
            Ok(_) => Err(cut_short()),
            Err(error) => Err(errors::io_failure(&self.path, &error)),
        }
    }

    /// A stream of these bytes as they are.
    pub fn raw(&self, range: Range<u64>) -> impl Read + Send + use<> {
        let file = self.clone();
        RangeReader { file, range }
    }

    /// A stream of these bytes, unpacked if the file is compressed.
    pub fn stream(&self, range: Range<u64>) -> Result<Box<dyn Read + Send>> {
        let raw = self.raw(range);
        let buffered = |raw| BufReader::with_capacity(READ_BYTES, raw);
        Ok(match self.compression() {
            None => Box::new(raw),
            Some("gz" | "gzip") => Box::new(MultiGzDecoder::new(buffered(raw))),
            Some("bz2") => Box::new(MultiBzDecoder::new(buffered(raw))),
            Some("deflate") => Box::new(ZlibDecoder::new(buffered(raw))),
            Some(other) => {
                let advice = format!("Unpack `{}`, or compress it with gzip.", self.path);
                return Err(Error::unsupported(format!("`.{other}` files")).advise(advice));
            }
        })
    }

    /// Of Hadoop's compressions, only bzip2 can be read from the middle.
    pub fn is_splittable(&self) -> bool {
        matches!(self.compression(), None | Some("bz2"))
    }

    /// The extension by which Hadoop would know a text file to be compressed.
    pub fn compression(&self) -> Option<&str> {
        let (_, extension) = self.path.rsplit_once('.')?;
        let known = [
            "gz", "gzip", "deflate", "bz2", "snappy", "lz4", "zst", "zstd",
        ];
        (known.into_iter()).find(|known| known.eq_ignore_ascii_case(extension))
    }
}

impl fmt::Debug for DataFile {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.path)
    }
}

struct RangeReader {
    file: DataFile,
    range: Range<u64>,
}

impl Read for RangeReader {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let left = self.range.end.saturating_sub(self.range.start);
        let wanted = left.min(buffer.len() as u64) as usize;
        if wanted == 0 {
            return Ok(0);
        }
        let DataFile { host, path, .. } = &self.file;
        let files = host.files();
        let count = files.read_at(path, self.range.start, &mut buffer[..wanted])?;
        self.range.start += count as u64;
        Ok(count)
    }
}
