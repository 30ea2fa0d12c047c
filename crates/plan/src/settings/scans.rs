//! The settings that govern how files, tables and cached rows are read.

#[derive(Debug, Clone)]
pub struct ScanSettings {
    /// `spark.sql.sources.bucketing.enabled`.
    pub bucketing: bool,
}

impl Default for ScanSettings {
    fn default() -> Self {
        Self { bucketing: true }
    }
}
