//! The operators of a logical plan.

use std::sync::Arc;

use kindling_functions::Batch;

use crate::{
    Apply, Attribute, ColumnId, EvalPython, Expr, Generate, GroupingSets, Join, JoinHint, JoinKind,
    Name, Pivot, Plan, Table, Unpivot,
};

/// An operator. It has one child unless its description says otherwise.
#[derive(Debug, Clone)]
pub enum PlanKind {
    /// A table, view or CTE by name. No child.
    UnresolvedRelation(Vec<Name>),
    /// `VALUES`. No child.
    UnresolvedInlineTable {
        names: Vec<Name>,
        rows: Vec<Vec<Expr>>,
    },
    /// `range(10)` in a `FROM` clause. It has a child for each argument that is a table.
    UnresolvedTableFunction {
        name: Name,
        arguments: Vec<Expr>,
    },
    /// The same for an `ExprKind::Python`, which needs no name to be found.
    UnresolvedPythonTable(Expr),
    /// `WITH`: a child for each name, then the query that uses them.
    UnresolvedWith {
        names: Vec<Name>,
        /// For `WITH RECURSIVE`, the most levels of each name, where the query says.
        recursion: Option<Vec<Option<usize>>>,
    },
    /// The column list of `t(a, b)`.
    UnresolvedColumnAliases(Vec<Name>),
    UnresolvedHaving(Expr),
    /// A filter that may use window functions.
    UnresolvedQualify(Expr),
    /// A join of two children on columns of the same name: all of them, if there is no list.
    UnresolvedUsingJoin {
        kind: JoinKind,
        columns: Option<Vec<Name>>,
    },
    /// `LATERAL VIEW`.
    UnresolvedGenerate {
        generator: Expr,
        outer: bool,
        qualifier: Name,
        names: Vec<Name>,
    },
    /// `/*+ name(arguments) */`, and `df.hint`.
    UnresolvedHint {
        name: Name,
        arguments: Vec<Expr>,
    },
    /// `TABLESAMPLE`, which may leave the seed to chance.
    UnresolvedSample {
        fraction: f64,
        seed: Option<i64>,
    },
    UnresolvedGroupingSets(GroupingSets),
    UnresolvedPivot(Pivot),
    UnresolvedUnpivot(Unpivot),
    /// Gives each column that one of these aliases names its new value, in place.
    UnresolvedSet(Vec<Expr>),
    /// A DataFrame method, as Spark's parsed plan words it. Its child is the operator it stands for.
    UnresolvedMethod(String),

    /// Rows from storage. No child.
    Relation {
        table: Arc<dyn Table>,
        output: Vec<Attribute>,
    },
    /// Rows held by the plan itself. No child.
    LocalRelation {
        output: Vec<Attribute>,
        rows: Batch,
    },
    /// No child.
    Range(Range),
    /// What a `SELECT` without `FROM` reads. No child.
    OneRowRelation,

    /// The analyzer names what has no name, and makes it an `Aggregate` if it holds one.
    Project(Vec<Expr>),
    Filter(Expr),
    /// An integer literal among the `keys` is a position in `outputs`.
    Aggregate {
        keys: Vec<Expr>,
        outputs: Vec<Expr>,
    },
    /// Each key is an `ExprKind::Sort`. An integer literal under one is a position.
    Sort {
        order: Vec<Expr>,
        global: bool,
    },
    /// At most this many rows in all. Its child is always a `LocalLimit` to begin with.
    GlobalLimit(Expr),
    /// At most this many rows from each partition.
    LocalLimit(Expr),
    /// Gives each row once for each projection.
    Expand {
        projections: Vec<Vec<Expr>>,
        output: Vec<Attribute>,
    },
    /// SQL's `DISTINCT`.
    Distinct,
    /// `dropDuplicates`: one row for each value of these columns.
    Deduplicate(Vec<Expr>),
    /// `UNION ALL` of two or more children, by position.
    Union,
    /// Two children, by position. The optimizer makes joins and aggregates of these.
    Intersect {
        all: bool,
    },
    Except {
        all: bool,
    },
    /// Two children, which have no column id in common.
    Join(Join),
    /// A join whose right child reads the columns of the left as `ExprKind::OuterColumn`. The
    /// optimizer makes a `Join` of it.
    LateralJoin(Join),
    /// How its child is best joined. The optimizer moves it into the `Join`.
    Hint(JoinHint),
    /// Adds a column for each of `functions`, which are aliases of `ExprKind::Window`. They all
    /// have these keys.
    Window {
        functions: Vec<Expr>,
        partition: Vec<Expr>,
        order: Vec<Expr>,
    },
    /// Drops the rows whose rank is sure to be over a limit. It may keep some of them.
    WindowGroupLimit(GroupLimit),
    Generate(Generate),
    EvalPython(EvalPython),
    /// What the optimizer makes of a `Generate` whose generator is a Python table function.
    EvalPythonTable(Generate),
    /// It has two children if it is a cogroup.
    Apply(Apply),
    Sample(Sample),
    /// Skips this many rows. Once analyzed, it is an int literal.
    Offset(Expr),
    /// A recursive query: the rows of the first child, and then those of the second, again and again
    /// until it gives none. It fails if that takes more than `max_levels` rounds.
    UnionLoop {
        id: ColumnId,
        max_levels: usize,
        output: Vec<Attribute>,
    },
    /// The rows that the `UnionLoop` of this id gave in its last round. No child.
    UnionLoopRef {
        id: ColumnId,
        output: Vec<Attribute>,
    },
    /// Round robin with `shuffle`, else `coalesce`.
    Repartition {
        partitions: usize,
        shuffle: bool,
    },
    /// By ranges of the keys if they are `ExprKind::Sort`, and else by their hash.
    RepartitionByExpression {
        keys: Vec<Expr>,
        partitions: Option<usize>,
    },
    /// The `REBALANCE` hint: a shuffle whose partitions adaptive execution may split and merge.
    Rebalance {
        keys: Vec<Expr>,
        partitions: Option<usize>,
    },
    /// The queries of a `WITH`, to print. Its child reads each through a `CommonTable`.
    With(Vec<(ColumnId, Plan)>),
    /// One use of the query that has this id in a `With`. That query is its child.
    CommonTable(ColumnId),
    SubqueryAlias(Name),
    View {
        name: Name,
        output: Vec<Attribute>,
    },
}

#[derive(Debug, Clone)]
pub struct GroupLimit {
    pub partition: Vec<Expr>,
    pub order: Vec<Expr>,
    /// A call of `row_number`, `rank` or `dense_rank`.
    pub rank: Expr,
    pub limit: usize,
}

/// Keeps the rows whose random number is from `lower` up to `upper`.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Sample {
    pub lower: f64,
    pub upper: f64,
    pub with_replacement: bool,
    pub seed: i64,
}

#[derive(Debug, Clone)]
pub struct Range {
    pub start: i64,
    pub end: i64,
    pub step: i64,
    pub partitions: Option<usize>,
    pub id: Attribute,
}
