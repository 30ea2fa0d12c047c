//! Files as the source of an RDD, which Hadoop finds and splits by rules other than a DataFrame's.
//!
//! A row is a piece of a file: how many elements it holds, and then `START END PATH`, a zero byte
//! and the content. `python/pyspark/core/_files/pieces.py` makes the elements.

mod splits;

use std::io::Read;
use std::sync::Arc;

use arrow_array::{BinaryViewArray, Int32Array};
use kindling_functions::records::LineEnd;
use kindling_functions::records::csv::Chunks;
use kindling_functions::{Batch, Batches};
use kindling_plan::{Scan, Settings};
use kindling_protocol::{Error, Exception, FileContent, Result};

use crate::errors;
use crate::paths::{Listing, Location};
use crate::read::Split;
use crate::stream::{Charset, DataFile, LineChunks, TextLayout};

/// A file that is one element is held whole.
const MAX_WHOLE_BYTES: u64 = 1 << 30;

/// The files at `paths`, in partitions. Without `min_partitions`, only large files are cut.
pub fn open_files(
    location: &Location,
    paths: &[String],
    content: FileContent,
    min_partitions: Option<usize>,
    settings: &Settings,
) -> Result<Arc<dyn Scan>> {
    let listing = Listing::unfiltered(location, paths).map_err(as_invalid_input)?;
    let all_files = listing.files.len();
    let files = listing.into_shallow_files();
    let wanted = min_partitions.unwrap_or(1).max(1) as u64;
    let partitions = match content {
        FileContent::Text => splits::combine_evenly(&files, wanted),
        FileContent::Bytes => splits::combine_for_cores(&files, wanted, settings),
        _ if files.len() < all_files => return Err(holds_folder(paths)),
        _ => splits::cut(&files, min_partitions)?,
    };
    let paths = paths.join(",");
    Ok(Arc::new(FileScan {
        paths,
        content,
        partitions,
    }))
}

#[derive(Debug)]
struct FileScan {
    paths: String,
    content: FileContent,
    partitions: Vec<Vec<Split>>,
}

impl Scan for FileScan {
    fn name(&self) -> String {
        "HadoopRDD".to_string()
    }

    fn describe(&self) -> String {
        format!("{} {}", self.name(), self.paths)
    }

    fn summary(&self) -> String {
        self.paths.clone()
    }

    fn is_columnar(&self) -> bool {
        false
    }

    fn partition_count(&self) -> usize {
        self.partitions.len()
    }

    fn read(&self, partition: usize) -> Result<Batches> {
        let splits = self.partitions.get(partition).cloned().unwrap_or_default();
        let content = self.content.clone();
        let pieces = move |split: Split| {
            read_split(&split, &content).unwrap_or_else(|error| Box::new([Err(error)].into_iter()))
        };
        Ok(Box::new(splits.into_iter().flat_map(pieces)))
    }
}

fn read_split(split: &Split, content: &FileContent) -> Result<Batches> {
    let Split { file, range } = split;
    let bytes = match content {
        FileContent::Lines { separator } => return read_lines(split, separator.as_deref()),
        FileContent::Text => read_whole(file, file.stream(range.clone())?)?,
        FileContent::Bytes => read_whole(file, file.raw(range.clone()))?,
        FileContent::Unread => Vec::new(),
    };
    Ok(Box::new([Ok(piece(split, 1, &bytes))].into_iter()))
}

fn read_lines(split: &Split, separator: Option<&str>) -> Result<Batches> {
    let line_end = match separator {
        None | Some("") => LineEnd::Usual,
        Some(custom) => LineEnd::Custom(custom.to_string()),
    };
    let charset = Charset::Utf8;
    let layout = TextLayout { charset, line_end };
    let mut chunks = LineChunks::open(split, &layout)?;
    let (file, mut start) = (split.file.clone(), chunks.start);
    let texts = std::iter::from_fn(move || chunks.next().transpose());
    Ok(Box::new(texts.map(move |text| {
        let text = text?;
        let range = start..start + text.len() as u64;
        start = range.end;
        let (file, lines) = (file.clone(), count_lines(&text, &layout.line_end));
        Ok(piece(&Split { file, range }, lines, text.as_bytes()))
    })))
}

fn count_lines(text: &str, line_end: &LineEnd) -> i32 {
    let (mut rest, mut lines) = (text.as_bytes(), 0);
    while let Some(end) = line_end.find(rest) {
        (rest, lines) = (&rest[end.end..], lines + 1);
    }
    lines + i32::from(!rest.is_empty())
}

fn read_whole(file: &DataFile, stream: impl Read) -> Result<Vec<u8>> {
    file.host.check_cancelled()?;
    let mut bytes = Vec::new();
    let length = stream.take(MAX_WHOLE_BYTES).read_to_end(&mut bytes);
    if length.map_err(|error| errors::io_failure(&file.path, &error))? as u64 == MAX_WHOLE_BYTES {
        let advice = format!("Read `{}` with `textFile`.", file.path);
        return Err(Error::unsupported("a file of 1 GB or more as one element").advise(advice));
    }
    Ok(bytes)
}

fn piece(Split { file, range }: &Split, elements: i32, content: &[u8]) -> Batch {
    let place = format!("{} {} {}\0", range.start, range.end, file.path);
    let bytes = BinaryViewArray::from_iter_values([[place.as_bytes(), content].concat()]);
    let elements = Int32Array::from(vec![elements]);
    Batch::new(vec![Arc::new(elements), Arc::new(bytes)], 1)
}

/// Hadoop's exception has no condition, and no class in PySpark.
fn as_invalid_input(error: Error) -> Error {
    if error.condition.as_deref() != Some("PATH_NOT_FOUND") {
        return error;
    }
    Error::plain(Exception::Py4JJavaError, "Input path does not exist.").advise(&error.message)
}

fn holds_folder(paths: &[String]) -> Error {
    let paths = paths.join(",");
    let message = format!("One of the entries in `{paths}` is a directory, and not a file.");
    Error::plain(Exception::Py4JJavaError, message)
        .advise("Name the files with a pattern, such as `logs/*/*.txt`.")
}
