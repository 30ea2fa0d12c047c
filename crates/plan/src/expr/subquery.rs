//! A query inside an expression.
//!
//! The children of the expression are the values that `IN` looks for, and then the columns of the
//! outer query that the plan reads. The optimizer turns most subqueries into joins: only a scalar one
//! that reads no outer column is left to run by itself.

use kindling_functions::Style;
use kindling_protocol::DataType;

use crate::{Attribute, ColumnId, Contents, Expr, ExprKind, Plan, PlanKind};

#[derive(Debug, Clone)]
pub struct Subquery {
    pub kind: SubqueryKind,
    pub plan: Plan,
    pub id: ColumnId,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum SubqueryKind {
    /// The one value of its one row, or NULL if it has no row.
    Scalar,
    Exists,
    /// Whether a row equals this many values.
    In {
        values: usize,
    },
    /// Whether its child, a partition column, is among the values of the plan's column at `key`.
    /// The plan gives the keys of the other side of a join. It may be taken to be true.
    Pruning {
        key: usize,
        /// Whether it would save more than it costs, if it had to run by itself.
        pays: bool,
    },
}

impl Subquery {
    /// The expression. `values` are those that `IN` looks for.
    pub fn expr(kind: SubqueryKind, plan: Plan, values: Vec<Expr>) -> Expr {
        let origin = plan.origin().clone();
        let id = ColumnId::fresh();
        Expr::new(ExprKind::Subquery(Self { kind, plan, id }), values, origin)
    }

    /// The children as the values that `IN` looks for, and the outer columns.
    pub(crate) fn split<'a, T>(&self, children: &'a [T]) -> (&'a [T], &'a [T]) {
        let values = match self.kind {
            SubqueryKind::In { values } => values,
            _ => 0,
        };
        children.split_at(values.min(children.len()))
    }

    pub(super) fn typed(&self, children: &[Expr]) -> Option<(DataType, bool)> {
        let output = self.plan.is_analyzed().then(|| self.plan.output())?;
        Some(match self.kind {
            SubqueryKind::Scalar => (output.first()?.data_type.clone(), true),
            SubqueryKind::Exists | SubqueryKind::Pruning { .. } => (DataType::Boolean, false),
            SubqueryKind::In { .. } => {
                let nullable = self.split(children).0.iter().any(Expr::is_nullable)
                    || output.iter().any(|column| column.nullable);
                (DataType::Boolean, nullable)
            }
        })
    }

    pub(super) fn print(&self, children: &[String], style: Style) -> String {
        let (values, outer) = self.split(children);
        let (in_plan, in_sql) = match self.kind {
            SubqueryKind::Scalar => ("scalar-subquery", "scalarsubquery"),
            SubqueryKind::Exists => ("exists", "exists"),
            SubqueryKind::Pruning { .. } => ("dynamicpruning", "dynamicpruningsubquery"),
            SubqueryKind::In { .. } => ("list", "listquery"),
        };
        let query = match style {
            Style::Plan => format!(
                "{} [{}]",
                self.id.label(in_plan, &DataType::Null),
                outer.join(" && ")
            ),
            Style::Sql => format!("{in_sql}({})", outer.join(", ")),
        };
        match (values, style) {
            ([], _) => query,
            ([value], Style::Plan) => format!("{value} IN ({query})"),
            (_, Style::Plan) => {
                let field = |value: &String| {
                    let name = value.trim_start_matches('\'').split('#').next();
                    format!("{}, {value}", name.unwrap_or_default())
                };
                let fields = Vec::from_iter(values.iter().map(field));
                format!("named_struct({}) IN ({query})", fields.join(", "))
            }
            ([value], Style::Sql) => format!("({value} IN ({query}))"),
            (_, Style::Sql) => {
                let fields: Vec<_> = values
                    .iter()
                    .map(|value| format!("'{value}', {value}"))
                    .collect();
                format!("(named_struct({}) IN ({query}))", fields.join(", "))
            }
        }
    }
}

impl PartialEq for Subquery {
    fn eq(&self, other: &Self) -> bool {
        self.id == other.id
    }
}

impl Expr {
    /// Whether it is a scalar subquery that reads a column of the outer query.
    pub(crate) fn is_correlated_scalar(&self) -> bool {
        self.as_subquery()
            .is_some_and(|subquery| subquery.kind == SubqueryKind::Scalar)
            && !self.children().is_empty()
    }

    pub fn as_subquery(&self) -> Option<&Subquery> {
        match self.kind() {
            ExprKind::Subquery(subquery) => Some(subquery),
            _ => None,
        }
    }
}

impl Plan {
    /// The columns of the query around it that it reads, each once, in a fixed order.
    pub(crate) fn outer_columns(&self) -> Vec<Attribute> {
        let (mut pending, mut found) = (vec![self], Vec::<Attribute>::new());
        while let Some(next) = pending.pop() {
            for node in next.expressions().into_iter().flat_map(Expr::nodes) {
                if let ExprKind::OuterColumn(column) = node.kind()
                    && found.iter().all(|earlier| earlier.id != column.id)
                {
                    found.push(column.clone());
                }
            }
            // The right side of a lateral join reads the left, and nothing further out.
            let own = if matches!(next.kind(), PlanKind::LateralJoin(_)) {
                1
            } else {
                usize::MAX
            };
            let children = next.children().iter().take(own);
            pending.extend(children.filter(|child| child.contains(Contents::OUTER_COLUMN)));
        }
        found
    }
}
