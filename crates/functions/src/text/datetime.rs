//! Dates and timestamps to and from text, in the forms that `CAST` knows.

use std::fmt;
use std::ops::RangeInclusive;

use super::{split_sign, trim};
use crate::TimeZone;
use crate::calendar::{CivilDate, TimeOfDay, date_of};

/// Reads `2024`, `2024-3` or `2024-03-01`. After a whole date, a space or `T` ends the reading.
pub fn parse_date(text: &[u8]) -> Option<i32> {
    let mut cursor = Cursor(trim(text));
    let days = cursor.date()?;
    matches!(cursor.0, [] | [b' ' | b'T', ..]).then_some(days)
}

/// Reads an instant. The time is in `zone` unless the text names its own.
pub fn parse_timestamp(text: &[u8], zone: TimeZone) -> Option<i64> {
    let parts = TimestampParts::parse(text)?;
    Some(parts.zone.unwrap_or(zone).to_instant(parts.local))
}

/// Reads a local date and time. Any zone in the text is dropped.
pub fn parse_timestamp_ntz(text: &[u8]) -> Option<i64> {
    Some(TimestampParts::parse(text)?.local)
}

/// A timestamp as it was written.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct TimestampParts {
    pub local: i64,
    pub zone: Option<TimeZone>,
}

impl TimestampParts {
    /// Reads any start of `2024-03-01 12:30:15.123456 Europe/Oslo`, with a space or `T`.
    ///
    /// Spark also reads a time alone as that time today. This has no clock, and does not.
    pub fn parse(text: &[u8]) -> Option<Self> {
        let mut cursor = Cursor(trim(text));
        let days = cursor.date()?;
        let mut time = TimeOfDay::default();
        let mut zone = None;
        if cursor.skip(b' ') || cursor.skip(b'T') {
            time.hour = cursor.number(1..=2)?;
            if cursor.skip(b':') {
                time.minute = cursor.number(1..=2)?;
                if cursor.skip(b':') {
                    time.second = cursor.number(1..=2)?;
                    time.micros = cursor.fraction();
                    zone = cursor.zone();
                }
            }
        }
        let local = time.on(days)?;
        cursor.0.is_empty().then_some(Self { local, zone })
    }
}

/// Displays days since 1970 as `2024-03-01`.
pub struct DateText(pub i32);

/// Displays a local timestamp as `2024-03-01 12:30:15.12`. For an instant, first apply
/// [`TimeZone::to_local`].
pub struct TimestampText(pub i64);

impl fmt::Display for DateText {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let CivilDate { year, month, day } = CivilDate::from_days(self.0);
        let sign = match year {
            ..0 => "-",
            0..=9999 => "",
            _ => "+",
        };
        write!(f, "{sign}{:04}-{month:02}-{day:02}", year.abs())
    }
}

impl fmt::Display for TimestampText {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (date, time) = (DateText(date_of(self.0)), TimeOfDay::of(self.0));
        let (hour, minute, second) = (time.hour, time.minute, time.second);
        write!(f, "{date} {hour:02}:{minute:02}:{second:02}")?;
        match time.micros {
            0 => Ok(()),
            micros => f.write_str(format!(".{micros:06}").trim_end_matches('0')),
        }
    }
}

/// The text that is still to be read.
struct Cursor<'a>(&'a [u8]);

impl<'a> Cursor<'a> {
    /// A date that lacks its month or day must end the text.
    fn date(&mut self) -> Option<i32> {
        let negative;
        (negative, self.0) = split_sign(self.0);
        let year = self.number(4..=7)?;
        let mut date = CivilDate::new(if negative { -year } else { year }, 1, 1);
        for part in [&mut date.month, &mut date.day] {
            if !self.0.is_empty() {
                self.0 = self.0.strip_prefix(b"-")?;
                *part = self.number(1..=2)?;
            }
        }
        date.to_days()
    }

    /// Microseconds. Finer digits are dropped.
    fn fraction(&mut self) -> i32 {
        if !self.skip(b'.') {
            return 0;
        }
        value_of(self.digits().iter().chain(b"000000").take(6))
    }

    fn zone(&mut self) -> Option<TimeZone> {
        if self.0.is_empty() {
            return None;
        }
        let zone = TimeZone::parse(str::from_utf8(trim(self.0)).ok()?)?;
        self.0 = &[];
        Some(zone)
    }

    fn number(&mut self, width: RangeInclusive<usize>) -> Option<i32> {
        let digits = self.digits();
        width.contains(&digits.len()).then(|| value_of(digits))
    }

    fn digits(&mut self) -> &'a [u8] {
        let count = self.0.iter().take_while(|byte| byte.is_ascii_digit());
        let digits;
        (digits, self.0) = self.0.split_at(count.count());
        digits
    }

    fn skip(&mut self, byte: u8) -> bool {
        let rest = self.0.strip_prefix(&[byte]);
        self.0 = rest.unwrap_or(self.0);
        rest.is_some()
    }
}

fn value_of<'a>(digits: impl IntoIterator<Item = &'a u8>) -> i32 {
    let digits = digits.into_iter().map(|byte| i32::from(byte - b'0'));
    digits.fold(0, |sum, digit| sum * 10 + digit)
}
