//! The ways to make a DataFrame: from a source, or from other DataFrames.

use serde::{Deserialize, Serialize};

use crate::{Columns, Expression, FrameId, Options, Schema};

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Relation {
    Range {
        start: i64,
        end: i64,
        step: i64,
        partitions: Option<i64>,
    },
    /// `createDataFrame` of Python rows, which Spark slices over the default parallelism.
    Rows {
        schema: Schema,
        data: Columns,
    },
    Read(FileSource),
    /// `spark.table(name)`.
    Table {
        name: String,
    },
    /// `spark.sql(text)`. A command runs at once, and gives a frame of its result.
    Sql {
        text: String,
    },
    Select {
        input: FrameId,
        columns: Vec<Expression>,
    },
    Filter {
        input: FrameId,
        condition: Expression,
    },
    WithColumns {
        input: FrameId,
        columns: Vec<(String, Expression)>,
    },
    /// Renames by `(old, new)` pairs, in turn. An old name that is not there is ignored.
    Rename {
        input: FrameId,
        names: Vec<(String, String)>,
    },
    /// `toDF(*names)`.
    RenameAll {
        input: FrameId,
        names: Vec<String>,
    },
    /// `drop`: `names` are matched as they stand, `columns` are resolved.
    Drop {
        input: FrameId,
        names: Vec<String>,
        columns: Vec<Expression>,
    },
    /// `groupBy(*keys).agg(*aggregates)`. The keys come first in the result.
    Aggregate {
        input: FrameId,
        keys: Vec<Expression>,
        aggregates: Vec<Expression>,
    },
    /// `groupBy(*keys).sum(*columns)` and its kin. No column means every numeric one.
    AggregateNumeric {
        input: FrameId,
        keys: Vec<Expression>,
        function: String,
        columns: Vec<String>,
    },
    /// `orderBy` when `global`, else `sortWithinPartitions`.
    Sort {
        input: FrameId,
        order: Vec<Expression>,
        global: bool,
    },
    Limit {
        input: FrameId,
        count: i64,
    },
    /// `distinct()`, or with a `subset`, `dropDuplicates(subset)`.
    Distinct {
        input: FrameId,
        subset: Option<Vec<String>>,
    },
    /// `alias(name)`.
    Alias {
        input: FrameId,
        name: String,
    },
    /// `repartition`: by the hash of `keys`, or round robin when there are none.
    Repartition {
        input: FrameId,
        partitions: Option<i64>,
        keys: Vec<Expression>,
    },
    Coalesce {
        input: FrameId,
        partitions: i64,
    },
    /// `union`, by position.
    Union {
        inputs: Vec<FrameId>,
    },
}

/// What a `DataFrameReader` has gathered when `load` is called.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct FileSource {
    /// With none, the `spark.sql.sources.default` setting decides.
    pub format: Option<String>,
    pub paths: Vec<String>,
    pub schema: Option<Schema>,
    pub options: Options,
}
