//! The ways to make a DataFrame: from a source, or from other DataFrames.

use serde::{Deserialize, Serialize};

use crate::{
    Cleaning, Columns, Combination, Expression, FrameId, Grouping, Metadata, Options, Sampling,
    Schema, Statistic,
};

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
        /// The rows that do not fit the schema, by position, and the error of the first. Spark
        /// finds that out only when it reads their partition.
        #[serde(default)]
        unfit: Option<(Vec<usize>, crate::Error)>,
    },
    /// `createDataFrame` of a pandas or Arrow table, which Spark holds in the plan.
    LocalRows {
        schema: Schema,
        data: Columns,
    },
    /// `createDataFrame` of an RDD, whose layout is rows.
    Rdd {
        rdd: crate::RddId,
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
    /// `spark.sql(text, args)`: the values of `:name` and of `?`.
    ParameterizedSql {
        text: String,
        named: Vec<(String, Expression)>,
        positional: Vec<Expression>,
    },
    /// A method of `spark.tvf`.
    TableFunction {
        name: String,
        arguments: Vec<Expression>,
    },
    /// A call of a Python table function, with a frame for each `Node::Table` among its arguments.
    PythonTable {
        call: Expression,
        tables: Vec<FrameId>,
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
    WithMetadata {
        input: FrameId,
        name: String,
        metadata: Metadata,
    },
    /// `to(schema)`: picks and casts columns by name.
    ToSchema {
        input: FrameId,
        schema: Schema,
    },

    /// `groupBy(*keys).agg(*aggregates)`. The keys come first in the result.
    Aggregate {
        input: FrameId,
        keys: Vec<Expression>,
        #[serde(default)]
        grouping: Grouping,
        aggregates: Vec<Expression>,
    },
    /// `groupBy(*keys).sum(*columns)` and its kin. No column means every numeric one.
    AggregateNumeric {
        input: FrameId,
        keys: Vec<Expression>,
        #[serde(default)]
        grouping: Grouping,
        function: String,
        columns: Vec<String>,
    },
    /// The values that `pivot` makes columns of when it is given none, in order.
    PivotValues {
        input: FrameId,
        column: Expression,
    },
    /// With no `values`, every column that is not among `ids` is one.
    Unpivot {
        input: FrameId,
        ids: Vec<Expression>,
        values: Option<Vec<Expression>>,
        label_column: String,
        value_column: String,
    },
    /// With no `index`, the first column gives the new names.
    Transpose {
        input: FrameId,
        index: Option<Expression>,
    },
    Statistic {
        input: FrameId,
        statistic: Statistic,
    },
    /// A method of `df.na`. With no `subset`, it is for every column.
    Clean {
        input: FrameId,
        subset: Option<Vec<String>>,
        cleaning: Cleaning,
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
    Offset {
        input: FrameId,
        count: i64,
    },
    Sample {
        input: FrameId,
        sampling: Sampling,
        seed: i64,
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
    Hint {
        input: FrameId,
        name: String,
        arguments: Vec<Expression>,
    },
    /// `repartition`: by the hash of `keys`, or round robin when there are none.
    Repartition {
        input: FrameId,
        partitions: Option<i64>,
        keys: Vec<Expression>,
    },
    RepartitionByRange {
        input: FrameId,
        partitions: Option<i64>,
        keys: Vec<Expression>,
    },
    Coalesce {
        input: FrameId,
        partitions: i64,
    },
    /// `zipWithIndex(name)`.
    Number {
        input: FrameId,
        name: String,
    },

    /// `mapInPandas` and its kin: one input with its grouping keys, or two for a cogroup.
    Apply {
        inputs: Vec<(FrameId, Vec<Expression>)>,
        function: crate::FrameFunction,
    },

    /// `union`, by position.
    Union {
        inputs: Vec<FrameId>,
    },
    Combine {
        input: FrameId,
        other: FrameId,
        combination: Combination,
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
