//! How dates and timestamps are spelled in text files.

use std::fmt::Write;

use arrow_array::builder::StringViewBuilder;
use arrow_array::types::{Date32Type, TimestampMicrosecondType};
use arrow_array::{ArrayRef, ArrowPrimitiveType, PrimitiveArray, StringViewArray};
use kindling_functions::calendar::{TimeOfDay, date_of};
use kindling_functions::text::{self, DateText, TimestampParts};
use kindling_functions::{TimeZone, downcast};
use kindling_protocol::{DataType, Error, Result};

use crate::format::Context;
use crate::options::invalid_option;

#[derive(Debug, Clone)]
pub struct DatetimeFormats {
    zone: TimeZone,
}

impl DatetimeFormats {
    pub fn new(Context { options, settings }: Context) -> Result<Self> {
        for pattern in ["dateFormat", "timestampFormat", "timestampNTZFormat"] {
            options.refuse_unless(pattern, &[])?;
        }
        options.refuse_unless("locale", &["en-US", "en"])?;
        let zone = match options.get("timeZone") {
            None => settings.semantics.zone,
            Some(name) => TimeZone::parse(name)
                .ok_or_else(|| invalid_option("timeZone", name, "a zone such as `Europe/Oslo`"))?,
        };
        Ok(Self { zone })
    }

    pub fn parse_date(&self, text: &str) -> Option<i32> {
        text::parse_date(text.as_bytes())
    }

    pub fn parse_timestamp(&self, text: &str) -> Option<i64> {
        text::parse_timestamp(text.as_bytes(), self.zone)
    }

    pub fn parse_timestamp_ntz(&self, text: &str) -> Option<i64> {
        let parts = TimestampParts::parse(text.as_bytes())?;
        parts.zone.is_none().then_some(parts.local)
    }

    /// Inference is stricter about dates than reading is.
    pub fn is_date(&self, text: &str) -> bool {
        is_iso_date(text)
    }

    /// Whether a column of both dates and timestamps can be read as timestamps.
    pub fn dates_read_as_timestamps(&self) -> bool {
        true
    }

    /// The text of each value, or `None` if the column is not of dates or timestamps.
    pub fn format_column(
        &self,
        column: &ArrayRef,
        data_type: &DataType,
    ) -> Result<Option<StringViewArray>> {
        type Micros = TimestampMicrosecondType;
        match data_type {
            DataType::Date => texts::<Date32Type>(column, |v, text| self.write_date(v, text)),
            DataType::Timestamp => texts::<Micros>(column, |v, text| self.write_timestamp(v, text)),
            DataType::TimestampNtz => {
                texts::<Micros>(column, |v, text| self.write_timestamp_ntz(v, text))
            }
            _ => return Ok(None),
        }
        .map(Some)
    }

    fn write_date(&self, days: i32, text: &mut String) -> std::fmt::Result {
        write!(text, "{}", DateText(days))
    }

    fn write_timestamp(&self, instant: i64, text: &mut String) -> std::fmt::Result {
        self.write_timestamp_ntz(self.zone.to_local(instant), text)?;
        match self.zone.offset_at(instant) / 60 {
            0 => text.write_char('Z'),
            m => write!(text, "{:+03}:{:02}", m / 60, m.abs() % 60),
        }
    }

    fn write_timestamp_ntz(&self, local: i64, text: &mut String) -> std::fmt::Result {
        let (date, time) = (DateText(date_of(local)), TimeOfDay::of(local));
        let (hour, minute, second, millis) =
            (time.hour, time.minute, time.second, time.micros / 1000);
        write!(text, "{date}T{hour:02}:{minute:02}:{second:02}.{millis:03}")
    }
}

/// Whether this is exactly `yyyy-MM-dd`, and there is such a day.
pub fn is_iso_date(text: &str) -> bool {
    let bytes = text.as_bytes();
    matches!(
        bytes,
        [b'0'..=b'9', _, _, _, b'-', _, _, b'-', _, b'0'..=b'9']
    ) && text::parse_date(bytes).is_some()
}

fn texts<T: ArrowPrimitiveType>(
    column: &ArrayRef,
    write: impl Fn(T::Native, &mut String) -> std::fmt::Result,
) -> Result<StringViewArray> {
    let (mut builder, mut text) = (StringViewBuilder::new(), String::new());
    for value in downcast::<PrimitiveArray<T>>(column)? {
        text.clear();
        let written = value.map(|value| write(value, &mut text)).transpose();
        builder.append_option(written.map_err(Error::bug)?.map(|()| &text));
    }
    Ok(builder.finish())
}
