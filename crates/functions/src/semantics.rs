//! The settings that change what a function or a cast gives.

use crate::TimeZone;

/// The setting behind [`Semantics::ansi`], as Spark's error parameters give it.
pub(crate) const ANSI_SETTING: &str = "\"spark.sql.ansi.enabled\"";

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
            zone: TimeZone::UTC,
        }
    }
}
