//! Spark's plans: the trees, and the steps that take a query from unresolved to physical.
//!
//! [`Analyzer`] resolves names and types, [`optimize`] rewrites the result rule by rule, and
//! [`physical::plan`] picks operators and places the shuffles.

mod analyzer;
mod attribute;
mod evaluator;
mod expr;
mod logical;
mod optimizer;
pub mod physical;
mod settings;
mod source_filter;
mod table;
mod tree_text;

pub use analyzer::{Analyzer, suggest};
pub use attribute::{Attribute, AttributeFields, ColumnId, Name};
pub use evaluator::Evaluator;
pub use expr::{
    Arrangement, Bound, BoundCall, Cast, CastMode, Contents, Derived, Expr, ExprKind, Frame,
    FrameUnit, MAX_EXPRESSION_DEPTH, PythonCall, SortOrder, Subquery, SubqueryKind, TableArgument,
    WindowParts, WindowSpec,
};
pub use logical::{
    Apply, ApplyInput, EvalPython, Generate, GroupLimit, GroupingSets, Join, JoinHint, JoinKind,
    Pivot, Plan, PlanId, PlanKind, Range, Sample, Unpivot,
};
pub use optimizer::{KnownConditions, is_optional_rule, optimize};
pub use settings::{Settings, Vectorized};
pub use source_filter::SourceFilter;
pub use table::{Catalog, PlannedScan, Scan, ScanRequest, Sink, Table};
pub use tree_text::{list, with_field_limit};
