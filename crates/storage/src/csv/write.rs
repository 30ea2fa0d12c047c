//! Writes CSV files.

use std::io::{self, Write};

use arrow_array::cast::AsArray;
use arrow_array::{ArrayRef, StringViewArray};
use kindling_functions::cast::cast;
use kindling_functions::display::show_cells;
use kindling_functions::{Batch, Semantics, TimeZone};
use kindling_protocol::{DataType, Result, Schema};

use super::dialect::{Dialect, is_space};
use crate::datetimes::DatetimeFormats;
use crate::format::{Context, Encoder, FileWriter};
use crate::options::invalid_option;
use crate::stream::{TextCodec, TextOutput};

pub struct CsvEncoder {
    schema: Schema,
    dialect: Dialect,
    datetimes: DatetimeFormats,
    codec: TextCodec,
    extension: String,
    quotes_all: bool,
    /// Whether a quote in a value is reason enough to quote it.
    quotes_quotes: bool,
}

impl CsvEncoder {
    pub fn new(schema: &Schema, context: Context) -> Result<Self> {
        let options = context.options;
        let extension = options.text("extension", "csv");
        if extension.is_empty() || !extension.chars().all(char::is_alphabetic) {
            return Err(invalid_option("extension", &extension, "letters"));
        }
        Ok(Self {
            schema: schema.clone(),
            dialect: Dialect::for_writing(options)?,
            datetimes: DatetimeFormats::new(context)?,
            codec: TextCodec::from_options(options)?,
            extension,
            quotes_all: options.flag("quoteAll", false)?,
            quotes_quotes: options.flag("escapeQuotes", true)?,
        })
    }

    fn texts(&self, column: &ArrayRef, data_type: &DataType) -> Result<StringViewArray> {
        if let Some(texts) = self.datetimes.format_column(column, data_type)? {
            return Ok(texts);
        }
        if *data_type == DataType::Binary {
            let shown = show_cells(column, data_type, TimeZone::UTC)?
                .into_iter()
                .enumerate();
            return Ok(shown
                .map(|(row, text)| column.is_valid(row).then_some(text))
                .collect());
        }
        // Spark writes a tiny decimal with an exponent, as its cast does outside ANSI mode.
        let legacy = Semantics {
            ansi: false,
            ..Semantics::default()
        };
        let texts = cast(column, data_type, &DataType::String, false, legacy)?;
        Ok(texts.as_string_view().clone())
    }

    fn push_record<'a>(&self, values: impl Iterator<Item = Option<&'a str>>, text: &mut String) {
        let start = text.len();
        for (at, value) in values.enumerate() {
            if at > 0 {
                text.push_str(&self.dialect.separator);
            }
            self.push_field(value, at == 0, text);
        }
        // A lone NULL would be an empty line, which Spark leaves out.
        if text.len() > start {
            text.push_str(self.dialect.layout.line_end.for_writing());
        }
    }

    fn push_field(&self, value: Option<&str>, is_first: bool, text: &mut String) {
        let dialect = &self.dialect;
        let mut field = value.unwrap_or(&dialect.null_value);
        if dialect.trim_start {
            field = field.trim_start_matches(is_space);
        }
        if dialect.trim_end {
            field = field.trim_end_matches(is_space);
        }
        if field.is_empty() && value.is_some() {
            field = &dialect.empty_value;
            if field == "\"\"" {
                return text.push_str(field);
            }
        }
        let quote = char::from(dialect.quote.unwrap_or(0));
        let escape = char::from(dialect.escape.unwrap_or(0));
        if !self.quotes_all && !self.needs_quotes(field, is_first) {
            return text.push_str(field);
        }
        text.push(quote);
        for character in field.chars() {
            if character == quote || character == escape {
                text.push(escape);
            }
            text.push(character);
        }
        text.push(quote);
    }

    fn needs_quotes(&self, field: &str, is_first: bool) -> bool {
        let (dialect, first) = (&self.dialect, field.bytes().next());
        let is_quote = |byte| self.quotes_quotes && Some(byte) == dialect.quote;
        field
            .bytes()
            .any(|b| matches!(b, b'\n' | b'\r') || is_quote(b))
            || field.contains(&dialect.separator)
            || field.contains(dialect.layout.line_end.for_writing())
            || (first.is_some() && first == dialect.quote)
            || (is_first && first == dialect.comment.or(Some(b'#')))
    }
}

impl Encoder for CsvEncoder {
    fn extension(&self) -> String {
        format!(".{}{}", self.extension, self.codec.extension())
    }

    fn start(&self, file: Box<dyn Write + Send>) -> io::Result<Box<dyn FileWriter + '_>> {
        let mut output = self.codec.open(file, self.dialect.layout.charset);
        if self.dialect.header {
            let mut header = String::new();
            self.push_record(self.schema.iter().map(|f| Some(&*f.name)), &mut header);
            output.write(&header)?;
        }
        Ok(Box::new(CsvWriter {
            encoder: self,
            output,
        }))
    }
}

struct CsvWriter<'a> {
    encoder: &'a CsvEncoder,
    output: TextOutput,
}

impl FileWriter for CsvWriter<'_> {
    fn write(&mut self, batch: &Batch) -> io::Result<()> {
        let encoder = self.encoder;
        let typed = batch.columns.iter().zip(encoder.schema.iter());
        let columns = typed.map(|(column, field)| encoder.texts(column, &field.data_type));
        let columns: Vec<_> = columns.collect::<Result<_>>().map_err(io::Error::other)?;
        let mut columns: Vec<_> = columns.iter().map(StringViewArray::iter).collect();
        let mut text = String::new();
        for _ in 0..batch.rows {
            let values = columns.iter_mut().map(|column| column.next().flatten());
            encoder.push_record(values, &mut text);
        }
        self.output.write(&text)
    }

    fn finish(self: Box<Self>) -> io::Result<()> {
        self.output.finish()
    }
}
