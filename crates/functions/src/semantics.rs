//! The settings that change what a function or a cast gives.

use chrono::FixedOffset;

/// An expression keeps the semantics under which it was analyzed, as in Spark.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Semantics {
    /// `spark.sql.ansi.enabled`: overflow and bad casts fail, instead of wrapping or giving NULL.
    pub ansi: bool,
    /// `spark.sql.session.timeZone`.
    pub zone: TimeZone,
}

impl Default for Semantics {
    fn default() -> Self {
        Self {
            ansi: true,
            zone: TimeZone::Region(chrono_tz::UTC),
        }
    }
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum TimeZone {
    Fixed(FixedOffset),
    Region(chrono_tz::Tz),
}

impl TimeZone {
    /// Reads `Europe/Oslo` or `+01:00`.
    pub fn parse(name: &str) -> Option<Self> {
        name.parse()
            .map(Self::Region)
            .or_else(|_| name.parse().map(Self::Fixed))
            .ok()
    }
}
