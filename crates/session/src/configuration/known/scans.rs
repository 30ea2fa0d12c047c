//! The settings that govern how files, tables and cached rows are read, and how plans are printed.

use kindling_protocol::Result;

use super::{Setting, Text};

pub(super) const HONOURED: &[Setting] = honoured! {
    "spark.sql.bucketing.coalesceBucketsInJoin.enabled" = "false" => scans.coalesce_buckets: boolean;
    "spark.sql.bucketing.coalesceBucketsInJoin.maxBucketRatio" = "4" => scans.max_bucket_ratio: partitions;
    "spark.sql.csv.filterPushdown.enabled" = "true" => scans.csv_pushdown: boolean;
    "spark.sql.debug.maxToStringFields" = "25" => scans.printed_fields: field_count;
    "spark.sql.files.maxPartitionNum" = "" => scans.max_partitions: chosen_partitions;
    "spark.sql.files.minPartitionNum" = "" => scans.min_partitions: chosen_partitions;
    "spark.sql.json.filterPushdown.enabled" = "true" => scans.json_pushdown: boolean;
    "spark.sql.leafNodeDefaultParallelism" = "" => scans.leaf_parallelism: chosen_partitions;
    "spark.sql.legacy.bucketedTableScan.outputOrdering" = "false" => scans.bucket_ordering: boolean;
    "spark.sql.maxMetadataStringLength" = "100" => scans.printed_detail_chars: detail_length;
    "spark.sql.optimizer.canChangeCachedPlanOutputPartitioning" = "false" => scans.may_repartition_cache: boolean;
    "spark.sql.optimizer.nestedSchemaPruning.enabled" = "true" => scans.nested_pruning: boolean;
    "spark.sql.orc.enableNestedColumnVectorizedReader" = "true" => scans.orc_reader.if_nested: boolean;
    "spark.sql.orc.enableVectorizedReader" = "true" => scans.orc_reader.at_all: boolean;
    "spark.sql.parquet.enableNestedColumnVectorizedReader" = "true" => scans.parquet_reader.if_nested: boolean;
    "spark.sql.parquet.enableVectorizedReader" = "true" => scans.parquet_reader.at_all: boolean;
    "spark.sql.parquet.filterPushdown" = "true" => scans.parquet_pushdown: boolean;
    "spark.sql.sources.bucketing.autoBucketedScan.enabled" = "true" => scans.auto_bucketed_scan: boolean;
    "spark.sql.sources.bucketing.enabled" = "true" => scans.bucketing: boolean;
    "spark.sql.sources.fileCompressionFactor" = "1.0" => scans.compression_factor: compression_factor;
};

impl Text<'_> {
    fn chosen_partitions(self) -> Result<Option<usize>> {
        self.partitions().map(Some)
    }

    /// A negative count shows nothing.
    fn field_count(self) -> Result<usize> {
        Ok(Some(self.limit()?)
            .filter(|count| *count != usize::MAX)
            .unwrap_or(0))
    }

    /// There must be room for the three dots.
    fn detail_length(self) -> Result<usize> {
        match self.field_count()? {
            length @ 4.. => Ok(length),
            _ => Err(self
                .invalid("REQUIREMENT", "more than 3")
                .with("confRequirement", "This value must be bigger than 3.")),
        }
    }

    fn compression_factor(self) -> Result<f64> {
        let factor = self
            .value
            .trim()
            .parse()
            .ok()
            .filter(|factor| *factor > 0.0);
        factor.ok_or_else(|| self.invalid("REQUIREMENT", "a number above 0"))
    }
}
