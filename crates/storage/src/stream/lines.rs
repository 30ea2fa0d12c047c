//! Reads the lines of one split, many at a time.
//!
//! A split begins and ends at arbitrary bytes. As in Hadoop, both ends move forward to the next
//! line end, so that each line belongs to exactly one split.

use std::io::Read;

use kindling_functions::records::csv::Chunks;
use kindling_functions::records::{LineEnd, Options};
use kindling_protocol::{Error, Result};

use super::data_file::READ_BYTES;
use super::{Charset, DataFile};
use crate::errors;
use crate::read::Split;

/// A record is held whole, and places in it are 32-bit.
const MAX_RECORD_BYTES: usize = 256 << 20;

/// What to read when looking for the end of one line.
const PROBE_BYTES: u64 = 16 << 10;

/// How a text file's bytes make lines.
#[derive(Debug, Clone)]
pub struct TextLayout {
    pub charset: Charset,
    pub line_end: LineEnd,
}

impl TextLayout {
    pub fn for_reading(options: &Options, multi_line: bool) -> Result<Self> {
        let layout = Self::new(options)?;
        if !layout.charset.extends_ascii() && !multi_line {
            return Err(Error::unsupported("UTF-16 without `multiLine`")
                .advise("Set `multiLine` to true: Spark garbles such files without it."));
        }
        Ok(layout)
    }

    pub fn for_writing(options: &Options) -> Result<Self> {
        let layout = Self::new(options)?;
        if !layout.charset.extends_ascii() {
            return Err(Error::unsupported("writing UTF-16"));
        }
        Ok(layout)
    }

    fn new(options: &Options) -> Result<Self> {
        Ok(Self {
            charset: Charset::from_options(options)?,
            line_end: LineEnd::from_options(options)?,
        })
    }
}

pub struct LineChunks {
    /// Where in the file the first line starts.
    pub start: u64,
    file: DataFile,
    layout: TextLayout,
    input: Box<dyn Read + Send>,
    /// How much to read at once. A small file should not cost a large buffer.
    step: usize,
    /// The start of a line whose end has not been read yet.
    unfinished: Vec<u8>,
    may_have_byte_order_mark: bool,
}

impl LineChunks {
    pub fn open(split: &Split, layout: &TextLayout) -> Result<Self> {
        let Split { file, range } = split;
        let (start, end) = match file.compression() {
            None => (
                line_start(file, range.start, &layout.line_end)?,
                line_start(file, range.end, &layout.line_end)?,
            ),
            // Hadoop gives each block of bzip2 to the split that it starts in. We take it for one block.
            Some(_) if range.start == 0 => (0, file.size),
            Some(_) => (file.size, file.size),
        };
        let input: Box<dyn Read + Send> = match start {
            1.. if start == end => Box::new(std::io::empty()),
            _ => file.stream(start..end)?,
        };
        Ok(Self {
            start,
            input,
            file: file.clone(),
            layout: layout.clone(),
            step: (end.saturating_sub(start)).clamp(PROBE_BYTES, READ_BYTES as u64) as usize,
            unfinished: Vec::new(),
            may_have_byte_order_mark: start == 0,
        })
    }

    fn read_more(&mut self, bytes: &mut Vec<u8>) -> Result<bool> {
        self.file.host.check_cancelled()?;
        let before = bytes.len();
        self.check_record_size(before)?;
        bytes.resize(before + self.step.max(before), 0);
        let mut filled = before;
        while filled < bytes.len() {
            match self.input.read(&mut bytes[filled..]) {
                Ok(0) => break,
                Ok(count) => filled += count,
                Err(error) => return Err(errors::io_failure(&self.file.path, &error)),
            }
        }
        bytes.truncate(filled);
        Ok(filled > before)
    }

    fn check_record_size(&self, bytes: usize) -> Result<()> {
        if bytes < MAX_RECORD_BYTES {
            return Ok(());
        }
        let feature = format!("a record of more than {} MB", MAX_RECORD_BYTES >> 20);
        let advice = format!("Check the line ends and quotes of `{}`.", self.file.path);
        Err(Error::unsupported(feature).advise(advice))
    }
}

impl Chunks for LineChunks {
    fn next(&mut self) -> Result<Option<String>> {
        let mut bytes = std::mem::take(&mut self.unfinished);
        while self.read_more(&mut bytes)? {
            let can_cut = self.layout.charset.extends_ascii();
            if can_cut && let Some(length) = self.layout.line_end.whole_lines(&bytes) {
                self.unfinished = bytes.split_off(length);
                break;
            }
        }
        if bytes.is_empty() {
            return Ok(None);
        }
        let mut text = self.layout.charset.decode(bytes);
        if std::mem::take(&mut self.may_have_byte_order_mark) && text.starts_with('\u{FEFF}') {
            text.remove(0);
        }
        Ok(Some(text))
    }

    fn extend(&mut self, text: &mut String) -> Result<bool> {
        let before = text.len();
        self.check_record_size(before)?;
        while text.len() <= 2 * before
            && let Some(more) = self.next()?
        {
            text.push_str(&more);
        }
        Ok(text.len() > before)
    }
}

/// Where the first line after `offset` starts. The file's own start and end stay as they are.
fn line_start(file: &DataFile, mut offset: u64, line_end: &LineEnd) -> Result<u64> {
    // Probes overlap, in case a line end lies across two of them.
    let overlap = line_end.for_writing().len() as u64;
    while 0 < offset && offset < file.size {
        file.host.check_cancelled()?;
        let bytes = file.read(offset..file.size.min(offset + PROBE_BYTES + overlap))?;
        match line_end.find(&bytes) {
            Some(end) if (end.start as u64) < PROBE_BYTES => return Ok(offset + end.end as u64),
            _ => offset += PROBE_BYTES,
        }
    }
    Ok(offset.min(file.size))
}
