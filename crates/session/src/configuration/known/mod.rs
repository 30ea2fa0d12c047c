//! The settings that the engine knows. Any other is kept as text, and changes nothing.

use kindling_plan::Settings;
use kindling_protocol::Result;
use kindling_storage::INFER_PARTITION_TYPES;

use super::parse::Text;

pub(super) struct Setting {
    pub key: &'static str,
    /// Empty where it depends on the machine.
    pub default: &'static str,
    pub apply: fn(&mut Settings, Text) -> Result<()>,
}

macro_rules! honoured {
    ($($key:literal = $default:literal => $($field:ident).+: $parser:ident;)*) => {
        &[$(Setting {
            key: $key,
            default: $default,
            apply: |settings, text| text.$parser().map(|value| settings.$($field).+ = value),
        }),*]
    };
}

mod physical;
mod rules;
mod scans;

pub(super) fn honoured() -> impl Iterator<Item = &'static Setting> {
    [
        HONOURED,
        physical::HONOURED,
        rules::HONOURED,
        scans::HONOURED,
    ]
    .into_iter()
    .flatten()
}

const HONOURED: &[Setting] = honoured! {
    "spark.default.parallelism" = "" => default_parallelism: partitions;
    "spark.sql.adaptive.advisoryPartitionSizeInBytes" = "67108864b" => advisory_partition_bytes: positive_bytes;
    "spark.sql.adaptive.coalescePartitions.enabled" = "true" => coalesce_partitions: boolean;
    "spark.sql.adaptive.coalescePartitions.minPartitionSize" = "1048576b" => min_partition_bytes: positive_bytes;
    "spark.sql.adaptive.coalescePartitions.parallelismFirst" = "true" => parallelism_first: boolean;
    "spark.sql.adaptive.enabled" = "true" => adaptive: boolean;
    "spark.sql.analyzer.failAmbiguousSelfJoin" = "true" => fail_ambiguous_self_join: boolean;
    "spark.sql.ansi.enabled" = "true" => semantics.ansi: boolean;
    "spark.sql.autoBroadcastJoinThreshold" = "10485760b" => broadcast_bytes: bytes_unless_negative;
    "spark.sql.cteRecursionLevelLimit" = "100" => recursion_levels: limit;
    "spark.sql.cteRecursionRowLimit" = "1000000" => recursion_rows: limit;
    "spark.sql.join.preferSortMergeJoin" = "true" => prefer_sort_merge: boolean;
    "spark.sql.legacy.timeParserPolicy" = "CORRECTED" => semantics.time_parser: parser_policy;
    "spark.sql.mapKeyDedupPolicy" = "EXCEPTION" => semantics.last_key_wins: last_key_wins;
    "spark.sql.pivotMaxValues" = "10000" => pivot_max_values: limit;
    "spark.sql.caseSensitive" = "false" => case_sensitive: boolean;
    "spark.sql.files.maxPartitionBytes" = "134217728b" => max_file_partition_bytes: positive_bytes;
    "spark.sql.files.openCostInBytes" = "4194304b" => file_open_cost_bytes: bytes;
    "spark.sql.parquet.compression.codec" = "snappy" => parquet_compression: lower_case;
    "spark.sql.python.filterPushdown.enabled" = "false" => python_filter_pushdown: boolean;
    "spark.sql.session.timeZone" = "" => semantics.zone: time_zone;
    "spark.sql.shuffle.partitions" = "200" => shuffle_partitions: partitions;
    "spark.sql.sources.default" = "parquet" => default_format: lower_case;
};

/// A setting that the session reads as text when it needs it.
pub(super) struct Consulted {
    pub key: &'static str,
    pub default: &'static str,
    pub check: fn(Text) -> Result<()>,
}

macro_rules! consulted {
    ($($key:literal = $default:literal: $parser:ident $(($choices:expr))?;)*) => {
        &[$(Consulted { key: $key, default: $default, check: |text| text.$parser($(&$choices)?).map(drop) }),*]
    };
}

pub(super) const CONSULTED: &[Consulted] = consulted! {
    "spark.kindling.preset" = "spark4": one_of(["spark3", "spark4"]);
    "spark.sql.adaptive.coalescePartitions.initialPartitionNum" = "": partitions;
    "spark.sql.avro.compression.codec" = "snappy": lower_case;
    "spark.sql.catalogImplementation" = "in-memory": one_of(["in-memory", "hive"]);
    "spark.sql.columnNameOfCorruptRecord" = "_corrupt_record": lower_case;
    "spark.sql.defaultCacheStorageLevel" = "MEMORY_AND_DISK": storage_level;
    "spark.sql.execution.arrow.maxRecordsPerBatch" = "10000": limit;
    "spark.sql.execution.arrow.useLargeVarTypes" = "false": boolean;
    "spark.sql.execution.pandas.convertToArrowArraySafely" = "true": boolean;
    "spark.sql.execution.pandas.structHandlingMode" = "legacy": one_of(["legacy", "row", "dict"]);
    "spark.sql.execution.pythonUDF.pandas.intToDecimalCoercionEnabled" = "false": boolean;
    "spark.sql.execution.pythonUDF.pandas.preferIntExtensionDtype" = "false": boolean;
    "spark.sql.files.ignoreCorruptFiles" = "false": boolean;
    "spark.sql.files.ignoreMissingFiles" = "false": boolean;
    "spark.sql.files.maxRecordsPerFile" = "0": limit;
    "spark.sql.globalTempDatabase" = "global_temp": lower_case;
    "spark.sql.legacy.allowNonEmptyLocationInCTAS" = "false": boolean;
    "spark.sql.legacy.execution.pandas.groupedMap.assignColumnsByName" = "true": boolean;
    "spark.sql.orc.compression.codec" = "zstd": lower_case;
    "spark.sql.orc.mergeSchema" = "false": boolean;
    "spark.sql.parquet.mergeSchema" = "false": boolean;
    "spark.sql.parquet.outputTimestampType" = "INT96": parquet_timestamp;
    "spark.sql.sources.partitionColumnTypeInference.enabled" = "true": boolean;
    "spark.sql.sources.partitionOverwriteMode" = "STATIC": one_of(["STATIC", "DYNAMIC"]);
    "spark.sql.storeAssignmentPolicy" = "ANSI": assignment_policy;
    "spark.sql.transposeMaxValues" = "500": limit;
    "spark.sql.variable.substitute" = "true": boolean;
    "spark.sql.warehouse.dir" = "spark-warehouse": lower_case;
};

/// The settings that give an option of every reader its default.
pub(super) const READER_OPTIONS: &[(&str, &str)] = &[
    (
        "spark.sql.columnNameOfCorruptRecord",
        "columnNameOfCorruptRecord",
    ),
    ("spark.sql.files.ignoreCorruptFiles", "ignoreCorruptFiles"),
    ("spark.sql.files.ignoreMissingFiles", "ignoreMissingFiles"),
    (INFER_PARTITION_TYPES, INFER_PARTITION_TYPES),
];

pub(super) const WRITER_OPTIONS: &[(&str, &str)] = &[
    ("spark.sql.files.maxRecordsPerFile", "maxRecordsPerFile"),
    (
        "spark.sql.sources.partitionOverwriteMode",
        "partitionOverwriteMode",
    ),
];

/// Settings that would change a result or a plan, with the one value that the engine has.
/// Another is refused, as is turning on anything under `spark.sql.legacy`.
pub(super) const FIXED: &[(&str, &str)] = &[
    ("spark.sql.ansi.doubleQuotedIdentifiers", "false"),
    ("spark.sql.ansi.enforceReservedKeywords", "false"),
    ("spark.sql.binaryOutputStyle", ""),
    ("spark.sql.charAsVarchar", "false"),
    ("spark.sql.crossJoin.enabled", "true"),
    ("spark.sql.csv.parser.columnPruning.enabled", "true"),
    ("spark.sql.decimalOperations.allowPrecisionLoss", "true"),
    ("spark.sql.defaultCatalog", "spark_catalog"),
    ("spark.sql.defaultColumn.enabled", "true"),
    ("spark.sql.execution.pandas.inferPandasDictAsMap", "false"),
    ("spark.sql.execution.sortBeforeRepartition", "true"),
    ("spark.sql.function.concatBinaryAsString", "false"),
    ("spark.sql.function.eltOutputAsString", "false"),
    ("spark.sql.groupByAliases", "true"),
    ("spark.sql.groupByOrdinal", "true"),
    ("spark.sql.jsonGenerator.ignoreNullFields", "true"),
    (
        "spark.sql.lateralColumnAlias.enableImplicitResolution",
        "true",
    ),
    ("spark.sql.orderByOrdinal", "true"),
    ("spark.sql.parquet.binaryAsString", "false"),
    ("spark.sql.parquet.int96AsTimestamp", "true"),
    ("spark.sql.parser.escapedStringLiterals", "false"),
    ("spark.sql.parser.quotedRegexColumnNames", "false"),
    ("spark.sql.readSideCharPadding", "true"),
    ("spark.sql.retainGroupColumns", "true"),
    ("spark.sql.runSQLOnFiles", "true"),
    ("spark.sql.selfJoinAutoResolveAmbiguity", "true"),
    ("spark.sql.timestampType", "TIMESTAMP_LTZ"),
];

/// Settings that would change only the plan. Another value is accepted with a note.
pub(super) const COSMETIC: &[(&str, &str)] = &[
    (
        "spark.sql.adaptive.coalescePartitions.maxReducerPartitionsPerTask",
        "2147483647",
    ),
    (
        "spark.sql.adaptive.convertSortMergeJoinToShuffledHashJoin.lookThroughOperators.enabled",
        "false",
    ),
    (
        "spark.sql.execution.rangeExchange.sampleSizePerPartition",
        "100",
    ),
    ("spark.sql.execution.removeRedundantProjects", "true"),
    ("spark.sql.execution.removeRedundantSorts", "true"),
    ("spark.sql.optimizer.singleTaskExecution.enabled", "false"),
    ("spark.sql.requireAllClusterKeysForCoPartition", "true"),
    ("spark.sql.requireAllClusterKeysForDistribution", "false"),
    ("spark.sql.shuffle.spreadNullJoinKeys.enabled", "false"),
];

/// Settings that programs often read, and that govern nothing the engine does.
pub(super) const INERT: &[(&str, &str)] = &[
    ("spark.sql.broadcastTimeout", "300000ms"),
    ("spark.sql.cbo.enabled", "false"),
    ("spark.sql.execution.arrow.pyspark.enabled", "true"),
    ("spark.sql.execution.arrow.pyspark.fallback.enabled", "true"),
    ("spark.sql.execution.pythonUDF.arrow.enabled", "true"),
    ("spark.sql.execution.pythonUDTF.arrow.enabled", "true"),
    ("spark.sql.inMemoryColumnarStorage.batchSize", "10000"),
    ("spark.sql.inMemoryColumnarStorage.compressed", "true"),
    ("spark.sql.repl.eagerEval.enabled", "false"),
    ("spark.sql.repl.eagerEval.maxNumRows", "20"),
    ("spark.sql.repl.eagerEval.truncate", "20"),
    ("spark.submit.deployMode", "client"),
];

/// How the keys begin that only a JVM or a cluster would read.
pub(super) const JVM_ONLY: &[&str] = &[
    "spark.driver.",
    "spark.dynamicAllocation.",
    "spark.eventLog.",
    "spark.executor.",
    "spark.jars",
    "spark.kryo",
    "spark.memory.",
    "spark.network.",
    "spark.serializer",
    "spark.scheduler.",
    "spark.shuffle.",
    "spark.speculation",
    "spark.sql.extensions",
    "spark.task.",
    "spark.ui.",
];

/// The SQL settings that Spark reads only when a session starts.
pub(super) const STATIC: &[&str] = &[
    "spark.sql.catalogImplementation",
    "spark.sql.extensions",
    "spark.sql.globalTempDatabase",
    "spark.sql.warehouse.dir",
];
