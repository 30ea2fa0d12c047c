//! Reads the rows of one split.

use std::sync::Arc;

use kindling_functions::Batches;
use kindling_functions::records::Options;
use kindling_functions::records::csv::{CsvReader, Dialect, Record, Records};
use kindling_plan::Settings;
use kindling_protocol::{Result, Schema};

use crate::errors;
use crate::format::{Context, Decoder, check_parses_something};
use crate::read::Split;
use crate::stream::{DataFile, LineChunks, TextLayout};

/// How a file's bytes make records.
pub struct CsvLayout {
    pub dialect: Dialect,
    text: TextLayout,
}

impl CsvLayout {
    pub fn new(options: &Options) -> Result<Self> {
        let dialect = Dialect::for_reading(options)?;
        let text = TextLayout::for_reading(options, dialect.multi_line)?;
        Ok(Self { dialect, text })
    }

    pub fn open(&self, split: &Split) -> Result<Records> {
        Ok(Records::new(
            LineChunks::open(split, &self.text)?,
            &self.dialect,
        ))
    }

    /// From the middle of a `multiLine` file, one cannot tell whether a line end is inside quotes.
    pub fn can_split(&self, file: &DataFile) -> bool {
        !self.dialect.multi_line && file.is_splittable()
    }
}

pub struct CsvDecoder {
    layout: CsvLayout,
    reader: CsvReader,
    /// Whether the header must have the schema's names. Otherwise only positions count.
    checks_header: bool,
    settings: Settings,
}

impl CsvDecoder {
    pub fn new(schema: &Schema, wanted: &[usize], context: Context) -> Result<Self> {
        let decoder = Self {
            layout: CsvLayout::new(context.options)?,
            reader: CsvReader::new(schema, wanted, context.for_records())?,
            checks_header: !context.options.flag("enforceSchema", true)?,
            settings: context.settings.clone(),
        };
        check_parses_something(schema, wanted, context.options)?;
        Ok(decoder)
    }

    fn check_header(&self, records: &Records, header: Record, path: &str) -> Result<()> {
        let CsvReader { fields, wanted, .. } = &self.reader;
        let matches = |at: usize| {
            let name = records.value(header, at).unwrap_or_default();
            self.settings.same_name(name, &fields[at].name)
        };
        let is_right_width = !self.reader.checks_whole_record || header.width() == fields.len();
        if is_right_width && wanted.iter().copied().all(matches) {
            return Ok(());
        }
        let names: Vec<_> = fields.iter().map(|field| &*field.name).collect();
        let (header, names) = (records.line(header), names.join(", "));
        let cause = format!("its header is `{header}`, but the schema has {names}");
        Err(errors::damaged(path, cause).advise("With `enforceSchema` off, they must agree."))
    }
}

impl Decoder for CsvDecoder {
    fn can_split(&self, file: &DataFile) -> bool {
        self.layout.can_split(file)
    }

    fn read(self: Arc<Self>, split: &Split) -> Result<Batches> {
        let mut records = self.layout.open(split)?;
        if self.layout.dialect.header
            && split.range.start == 0
            && let Some(header) = records.next_record()?
            && self.checks_header
        {
            self.check_header(&records, header, &split.file.path)?;
        }
        Ok(Box::new(std::iter::from_fn(move || {
            match records.advance() {
                Ok(has_batch) => has_batch.then(|| self.reader.rows(&records)),
                Err(error) => Some(Err(error)),
            }
        })))
    }
}
