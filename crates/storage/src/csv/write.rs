//! Writes CSV files.

use std::io::{self, Write};

use arrow_array::StringViewArray;
use kindling_functions::Batch;
use kindling_protocol::{Result, Schema};

use super::dialect::{Dialect, is_space};
use crate::datetimes::DatetimePrinter;
use crate::format::{Context, Encoder, FileWriter};
use crate::options::invalid_option;
use crate::stream::TextCodec;
use crate::value_text::to_text;

pub struct CsvEncoder {
    schema: Schema,
    dialect: Dialect,
    datetimes: DatetimePrinter,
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
            datetimes: DatetimePrinter::new(context)?,
            codec: TextCodec::from_options(options)?,
            extension,
            quotes_all: options.flag("quoteAll", false)?,
            quotes_quotes: options.flag("escapeQuotes", true)?,
        })
    }

    fn lines(&self, batch: &Batch) -> Result<String> {
        let typed = batch.columns.iter().zip(self.schema.iter());
        let columns =
            typed.map(|(column, field)| to_text(column, &field.data_type, &self.datetimes));
        let columns: Vec<_> = columns.collect::<Result<_>>()?;
        let mut columns: Vec<_> = columns.iter().map(StringViewArray::iter).collect();
        let mut text = String::new();
        for _ in 0..batch.rows {
            let values = columns.iter_mut().map(|column| column.next().flatten());
            self.push_record(values, &mut text);
        }
        Ok(text)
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
        let mut header = String::new();
        if self.dialect.header {
            self.push_record(self.schema.iter().map(|f| Some(&*f.name)), &mut header);
        }
        self.codec
            .open(file, self.dialect.layout.charset, &header, |batch| {
                self.lines(batch)
            })
    }
}
