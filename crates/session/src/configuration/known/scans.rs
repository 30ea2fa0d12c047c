//! The settings that govern how files, tables and cached rows are read.

use super::Setting;

pub(super) const HONOURED: &[Setting] = honoured! {
    "spark.sql.sources.bucketing.enabled" = "true" => scans.bucketing: boolean;
};
