//! The settings that govern how files, tables and cached rows are read, and how plans are printed.

use crate::Settings;

#[derive(Debug, Clone)]
pub struct ScanSettings {
    /// `spark.sql.sources.bucketing.enabled`.
    pub bucketing: bool,
    /// `spark.sql.sources.bucketing.autoBucketedScan.enabled`.
    pub auto_bucketed_scan: bool,
    /// `spark.sql.legacy.bucketedTableScan.outputOrdering`.
    pub bucket_ordering: bool,
    /// `spark.sql.bucketing.coalesceBucketsInJoin.enabled`.
    pub coalesce_buckets: bool,
    /// `spark.sql.bucketing.coalesceBucketsInJoin.maxBucketRatio`.
    pub max_bucket_ratio: usize,
    /// `spark.sql.leafNodeDefaultParallelism`.
    pub leaf_parallelism: Option<usize>,
    /// `spark.sql.files.minPartitionNum`.
    pub min_partitions: Option<usize>,
    /// `spark.sql.files.maxPartitionNum`.
    pub max_partitions: Option<usize>,
    /// `spark.sql.sources.fileCompressionFactor`.
    pub compression_factor: f64,
    /// `spark.sql.optimizer.nestedSchemaPruning.enabled`.
    pub nested_pruning: bool,
    pub csv_pushdown: bool,
    pub json_pushdown: bool,
    pub parquet_pushdown: bool,
    pub parquet_reader: Vectorized,
    pub orc_reader: Vectorized,
    /// `spark.sql.optimizer.canChangeCachedPlanOutputPartitioning`.
    pub may_repartition_cache: bool,
    /// `spark.sql.debug.maxToStringFields`.
    pub printed_fields: usize,
    /// `spark.sql.maxMetadataStringLength`.
    pub printed_detail_chars: usize,
}

/// Whether Spark would read a format by column.
#[derive(Debug, Clone, Copy)]
pub struct Vectorized {
    /// `enableVectorizedReader`.
    pub at_all: bool,
    /// `enableNestedColumnVectorizedReader`.
    pub if_nested: bool,
}

impl Default for ScanSettings {
    fn default() -> Self {
        let vectorized = Vectorized {
            at_all: true,
            if_nested: true,
        };
        Self {
            bucketing: true,
            auto_bucketed_scan: true,
            bucket_ordering: false,
            coalesce_buckets: false,
            max_bucket_ratio: 4,
            leaf_parallelism: None,
            min_partitions: None,
            max_partitions: None,
            compression_factor: 1.0,
            nested_pruning: true,
            csv_pushdown: true,
            json_pushdown: true,
            parquet_pushdown: true,
            parquet_reader: vectorized,
            orc_reader: vectorized,
            may_repartition_cache: false,
            printed_fields: crate::tree_text::USUAL_FIELDS,
            printed_detail_chars: 100,
        }
    }
}

impl Settings {
    /// How many partitions a source has that can choose: a range, local rows, or small files.
    pub fn leaf_parallelism(&self) -> usize {
        (self.scans.leaf_parallelism).unwrap_or(self.default_parallelism)
    }
}
