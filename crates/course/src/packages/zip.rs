//! Reads as much of the zip format as it takes to look inside a wheel.

use std::io::Read;

use flate2::read::DeflateDecoder;

const END_OF_DIRECTORY: &[u8] = b"PK\x05\x06";
const DIRECTORY_ENTRY: &[u8] = b"PK\x01\x02";
const STORED: usize = 0;
const DEFLATED: usize = 8;

pub struct Entry<'a> {
    pub path: String,
    method: usize,
    packed_size: usize,
    /// The archive, from this entry's own header on.
    start: &'a [u8],
}

/// The files that the directory at the archive's end lists.
pub fn entries(archive: &[u8]) -> Option<Vec<Entry<'_>>> {
    let end = archive.windows(4).rposition(|it| it == END_OF_DIRECTORY)?;
    let mut record = archive.get(number::<4>(archive, end + 16)?..end)?;
    let mut entries = Vec::new();
    while record.starts_with(DIRECTORY_ENTRY) {
        let path_end = 46 + number::<2>(record, 28)?;
        entries.push(Entry {
            path: String::from_utf8_lossy(record.get(46..path_end)?).into_owned(),
            method: number::<2>(record, 10)?,
            packed_size: number::<4>(record, 20)?,
            start: archive.get(number::<4>(record, 42)?..)?,
        });
        // An extra field and a comment follow the path.
        record = record.get(path_end + number::<2>(record, 30)? + number::<2>(record, 32)?..)?;
    }
    Some(entries)
}

impl Entry<'_> {
    pub fn contents(&self) -> Option<Vec<u8>> {
        let header = 30 + number::<2>(self.start, 26)? + number::<2>(self.start, 28)?;
        let packed = self.start.get(header..)?.get(..self.packed_size)?;
        match self.method {
            STORED => Some(packed.to_vec()),
            DEFLATED => {
                let mut contents = Vec::new();
                DeflateDecoder::new(packed)
                    .read_to_end(&mut contents)
                    .ok()?;
                Some(contents)
            }
            _ => None,
        }
    }
}

/// The little-endian number of `WIDTH` bytes at `offset`.
fn number<const WIDTH: usize>(bytes: &[u8], offset: usize) -> Option<usize> {
    let digits = bytes.get(offset..offset + WIDTH)?.iter().rev();
    Some(digits.fold(0, |sum, &byte| sum << 8 | usize::from(byte)))
}
