//! Spark's plans: the trees, and the steps that take a query from unresolved to physical.

mod attribute;
mod expr;
mod logical;
mod settings;
mod table;

pub use attribute::{Attribute, ColumnId, Name};
pub use expr::{BoundCall, Expr, ExprKind, MAX_EXPRESSION_DEPTH, SortOrder};
pub use logical::{Plan, PlanKind, Range};
pub use settings::Settings;
pub use table::{Catalog, PlannedScan, Scan, ScanRequest, Sink, Table};
