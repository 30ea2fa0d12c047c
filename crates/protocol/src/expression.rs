//! A `Column` as Python sends it: an unresolved expression tree.

use serde::{Deserialize, Serialize};

use crate::{DataType, FrameId, Metadata, PythonFunction, SourceLine};

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Expression {
    pub node: Node,
    #[serde(default)]
    pub args: Vec<Expression>,
    /// The learner's line that built this node.
    #[serde(default)]
    pub at: Option<SourceLine>,
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Node {
    /// `col("a.b")`. The engine parses dots, backticks, `*` and `a.*`.
    Column(String),
    /// `df["a"]`: the name as `frame` resolves it. The sender keeps `frame` alive.
    FrameColumn {
        frame: FrameId,
        name: String,
    },
    /// `df.colRegex(name)`: if `name` is in backticks, the columns that it matches as a pattern.
    MatchingColumns {
        frame: FrameId,
        name: String,
    },
    Literal(Literal),
    /// A function of the registry, applied to `args`. Operators are functions too:
    /// `+ - * / % = <=> < <= > >= and or not negative isnull isnotnull`, `in` (the value, then
    /// the list) and `when` (condition, value, condition, value, ..., then the optional default).
    Call {
        name: String,
        #[serde(default)]
        distinct: bool,
    },
    /// A user-defined function, applied to `args`.
    Python(PythonFunction),
    /// `name => args[0]`, among the arguments of a call.
    NamedArgument(String),
    /// The table among the arguments of a `Relation::PythonTable`. `args` are the keys of its
    /// partitions, and then its sort keys.
    Table {
        partition_keys: usize,
        single: bool,
    },
    /// Names the one argument.
    Alias {
        name: String,
        #[serde(default)]
        metadata: Option<Metadata>,
    },
    /// Names the columns of the one argument, a generator.
    Aliases(Vec<String>),
    /// Casts the one argument. With `or_null` it is `try_cast`.
    Cast {
        to: DataType,
        #[serde(default)]
        or_null: bool,
    },
    /// Orders by the one argument.
    Sort {
        descending: bool,
        nulls_first: bool,
    },
    /// `args[0][args[1]]`: a struct's field, an array's element or a map's value.
    Extract,
    /// `expr("a + 1")`.
    Sql(String),
    /// Sets the field at this dotted path of `args[0]` to `args[1]`, or with no second, drops it.
    UpdateField(String),
    /// A function whose body, the one argument, reads these parameters as it would columns.
    Lambda(Vec<String>),
    /// `args[0] OVER (...)`. The partition keys follow it, and then the sort keys.
    Window {
        partition_keys: usize,
        frame: Option<WindowFrame>,
    },
    /// `column.outer()`: the one argument may name a column of the query around this one.
    Outer,
    /// A DataFrame as a value. `In` has one argument, the value to look for.
    Subquery {
        frame: FrameId,
        test: SubqueryTest,
    },
}

/// The bounds are offsets from the current row. A bound of `None` is no bound.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub struct WindowFrame {
    /// Whether the offsets count rows, or else are added to the sort key.
    pub rows: bool,
    pub start: Option<i64>,
    pub end: Option<i64>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum SubqueryTest {
    Scalar,
    Exists,
    In,
}

/// One typed value, encoded as in [`crate::Columns`].
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Literal {
    #[serde(rename = "type")]
    pub data_type: DataType,
    pub value: serde_json::Value,
}
