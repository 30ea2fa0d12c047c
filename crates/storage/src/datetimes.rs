//! How dates and timestamps are spelled in text files.

use kindling_functions::TimeZone;
use kindling_functions::calendar::{TimeOfDay, date_of};
use kindling_functions::text::{self, DateText, TimestampParts};
use kindling_protocol::Result;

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

    pub fn date_text(&self, days: i32) -> String {
        DateText(days).to_string()
    }

    pub fn timestamp_text(&self, instant: i64) -> String {
        let local = self.timestamp_ntz_text(self.zone.to_local(instant));
        match self.zone.offset_at(instant) / 60 {
            0 => local + "Z",
            m => format!("{local}{:+03}:{:02}", m / 60, m.abs() % 60),
        }
    }

    pub fn timestamp_ntz_text(&self, local: i64) -> String {
        let (date, time) = (DateText(date_of(local)), TimeOfDay::of(local));
        let (hour, minute, second, millis) =
            (time.hour, time.minute, time.second, time.micros / 1000);
        format!("{date}T{hour:02}:{minute:02}:{second:02}.{millis:03}")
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
