//! The nodes of an expression.

use std::fmt;
use std::sync::Arc;

use kindling_functions::{Binding, Function, Implementation, Scalar, Semantics};
use kindling_protocol::{DataType, Metadata};

use crate::{Attribute, ColumnId, Derived, Name, PlanId, PythonCall, Subquery, WindowSpec};

#[derive(Debug, Clone, PartialEq)]
pub enum ExprKind {
    /// A name in parts: `t.address.city`.
    UnresolvedColumn(Vec<Name>),
    /// `*`, or with a target, `t.*`. Its children are the names after `EXCEPT`.
    UnresolvedStar(Vec<Name>),
    /// A function or an operator of the registry, applied to the children.
    UnresolvedFunction {
        name: Name,
        distinct: bool,
    },
    UnresolvedCast {
        to: DataType,
        or_null: bool,
    },
    /// `first[second]` or `first.second`: a field, an element or a map's value.
    UnresolvedExtract,
    /// `df["*"]`: stands for its children, as a star would.
    UnresolvedColumns,
    /// `df["a"]`: its child, as it was resolved against the plan of `df`.
    UnresolvedFrameColumn(PlanId),
    /// `col("a").outer()`: its child may name a column of the query around this one.
    UnresolvedOuter,
    /// `first FILTER (WHERE second)`.
    UnresolvedFilter,
    /// `(x, y) -> child`. The child reads the parameters as it would columns.
    UnresolvedLambda(Vec<Name>),
    /// `name => child`, among the arguments of a call.
    UnresolvedNamedArgument(Name),
    /// Names the columns of its child, a generator: `explode(m) AS (k, v)`.
    UnresolvedAliases(Vec<Name>),
    /// `TABLE(t) PARTITION BY ... ORDER BY ...`, among the arguments of a table function. Its
    /// children are the keys of both kinds. The table is a child of that function's operator.
    UnresolvedTable {
        partition_keys: usize,
        single: bool,
    },
    /// `child OVER name`.
    UnresolvedNamedWindow(Name),

    Column(Attribute),
    Literal(Scalar),
    /// Makes its child a new column. With no metadata of its own, it has its child's.
    Alias {
        name: Name,
        id: ColumnId,
        metadata: Option<Metadata>,
    },
    Cast(Cast),
    Call(BoundCall),
    /// The optimizer moves it into an operator of its own.
    Python(PythonCall),
    /// Its child as a sort key.
    Sort(SortOrder),
    /// `function OVER (...)`. [`Expr::as_window`] tells the children apart.
    Window(WindowSpec),
    /// A function of these parameters, whose body is the child.
    Lambda(Vec<Attribute>),
    LambdaParameter(Attribute),
    Subquery(Subquery),
    /// Lasts only while its operator is analyzed.
    Derived(Derived, DataType),
    /// Within a subquery, a column of the query around it.
    OuterColumn(Attribute),
}

#[derive(Clone)]
pub struct BoundCall {
    /// The name or alias that was written.
    pub name: Name,
    pub function: &'static Function,
    pub binding: Arc<Binding>,
    pub distinct: bool,
    /// Whether the last child is an aggregate's `FILTER (WHERE ...)` rather than an argument.
    pub filtered: bool,
    /// Those that it was bound under.
    pub semantics: Semantics,
    /// Whether the optimizer has given it the form that Spark runs. Only the way it prints differs.
    pub replaced: bool,
}

#[derive(Debug, Clone, PartialEq)]
pub struct Cast {
    pub to: DataType,
    pub mode: CastMode,
    pub semantics: Semantics,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum CastMode {
    /// Added by the analyzer. It does not show in generated column names.
    Implicit,
    Explicit,
    /// `try_cast`.
    OrNull,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct SortOrder {
    pub descending: bool,
    pub nulls_first: bool,
}

impl SortOrder {
    pub const ASCENDING: Self = Self {
        descending: false,
        nulls_first: true,
    };
}

impl BoundCall {
    /// Whether it may leave an argument uncomputed for some rows.
    pub(crate) fn is_lazy(&self) -> bool {
        matches!(self.binding.implementation, Implementation::Lazy(_))
    }
}

impl PartialEq for BoundCall {
    fn eq(&self, other: &Self) -> bool {
        std::ptr::eq(self.function, other.function)
            && (self.distinct, self.filtered, self.replaced)
                == (other.distinct, other.filtered, other.replaced)
            && self.binding.result == other.binding.result
    }
}

impl fmt::Debug for BoundCall {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.name)
    }
}
