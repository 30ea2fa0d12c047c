//! The settings that planning and execution read. The session parses them from their text.

mod physical;
mod rules;
mod scans;

use kindling_functions::Semantics;
use kindling_protocol::Options;

use physical::AdaptiveSettings;
pub(crate) use physical::OperatorSettings;
pub(crate) use rules::RuleSettings;
use scans::ScanSettings;
pub use scans::Vectorized;

#[derive(Debug, Clone)]
pub struct Settings {
    pub semantics: Semantics,
    pub rules: RuleSettings,
    pub scans: ScanSettings,
    pub operators: OperatorSettings,
    pub adaptation: AdaptiveSettings,
    /// `spark.sql.caseSensitive`.
    pub case_sensitive: bool,
    /// The `N` of `local[N]`, or `spark.default.parallelism`.
    pub default_parallelism: usize,
    /// `spark.sql.shuffle.partitions`.
    pub shuffle_partitions: usize,
    /// `spark.sql.adaptive.enabled`.
    pub adaptive: bool,
    /// `spark.sql.adaptive.coalescePartitions.enabled`.
    pub coalesce_partitions: bool,
    /// `spark.sql.adaptive.coalescePartitions.parallelismFirst`.
    pub parallelism_first: bool,
    /// `spark.sql.adaptive.coalescePartitions.minPartitionSize`.
    pub min_partition_bytes: u64,
    /// `spark.sql.adaptive.advisoryPartitionSizeInBytes`.
    pub advisory_partition_bytes: u64,
    /// `spark.sql.autoBroadcastJoinThreshold`, unless that is negative.
    pub broadcast_bytes: Option<u64>,
    /// `spark.sql.join.preferSortMergeJoin`.
    pub prefer_sort_merge: bool,
    pub python_filter_pushdown: bool,
    /// `spark.sql.cteRecursionLevelLimit`.
    pub recursion_levels: usize,
    /// `spark.sql.cteRecursionRowLimit`.
    pub recursion_rows: usize,
    /// `spark.sql.pivotMaxValues`.
    pub pivot_max_values: usize,
    /// `spark.sql.analyzer.failAmbiguousSelfJoin`.
    pub fail_ambiguous_self_join: bool,
    /// `spark.sql.files.maxPartitionBytes`.
    pub max_file_partition_bytes: u64,
    /// `spark.sql.files.openCostInBytes`.
    pub file_open_cost_bytes: u64,
    /// `spark.sql.sources.default`.
    pub default_format: String,
    /// `spark.sql.parquet.compression.codec`.
    pub parquet_compression: String,
    /// Those that Python's workers read, as text: the time zone, and how columns are converted.
    pub for_python: Options,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            semantics: Semantics::default(),
            rules: RuleSettings::default(),
            scans: ScanSettings::default(),
            operators: OperatorSettings::default(),
            adaptation: AdaptiveSettings::default(),
            case_sensitive: false,
            default_parallelism: 1,
            shuffle_partitions: 200,
            adaptive: true,
            coalesce_partitions: true,
            parallelism_first: true,
            min_partition_bytes: 1 << 20,
            advisory_partition_bytes: 64 << 20,
            broadcast_bytes: Some(10 << 20),
            prefer_sort_merge: true,
            python_filter_pushdown: false,
            recursion_levels: 100,
            recursion_rows: 1_000_000,
            pivot_max_values: 10_000,
            fail_ambiguous_self_join: true,
            max_file_partition_bytes: 128 << 20,
            file_open_cost_bytes: 4 << 20,
            default_format: "parquet".to_string(),
            parquet_compression: "snappy".to_string(),
            for_python: Options::new(),
        }
    }
}

impl Settings {
    /// Whether two names are the same, under `spark.sql.caseSensitive`.
    pub fn same_name(&self, left: &str, right: &str) -> bool {
        if self.case_sensitive {
            left == right
        } else if left.is_ascii() && right.is_ascii() {
            left.eq_ignore_ascii_case(right)
        } else {
            left.to_lowercase() == right.to_lowercase()
        }
    }
}
