//! Expression trees. They are immutable and cheap to clone, and keep their origin when rewritten.

mod build;
mod derived;
mod equality;
mod forms;
mod kind;
mod patterns;
mod print;
mod python;
mod set_order;
mod subquery;
mod walk;
mod window;

use std::sync::Arc;

use kindling_functions::{Implementation, Nullability, Role, Scalar, cast};
use kindling_protocol::{DataType, Origin};

pub(crate) use build::{CallSite, no_type_parser};
pub use derived::Derived;
pub use kind::{BoundCall, Cast, CastMode, ExprKind, SortOrder};
pub(crate) use patterns::mirrored;
pub use python::{Arrangement, PythonCall, TableArgument};
pub use subquery::{Subquery, SubqueryKind};
pub use window::{Bound, Frame, FrameUnit, WindowParts, WindowSpec};

use crate::{Attribute, AttributeFields, ColumnId, Name};

/// Expressions are walked by recursion, so whoever builds one from user input refuses a deeper one.
pub const MAX_EXPRESSION_DEPTH: usize = 1000;

#[derive(Debug, Clone)]
pub struct Expr(Arc<Node>);

#[derive(Debug)]
struct Node {
    kind: ExprKind,
    children: Vec<Expr>,
    origin: Origin,
    // The rest is derived once, so that asking never walks the tree.
    data_type: DataType,
    nullable: bool,
    resolved: bool,
    contents: Contents,
    depth: usize,
    size: usize,
}

bitflags::bitflags! {
    /// What there is somewhere in an expression.
    #[derive(Debug, Clone, Copy, PartialEq, Eq)]
    pub struct Contents: u16 {
        const COLUMN = 1;
        const RANDOM = 1 << 1;
        /// A call of an aggregate function, other than one under `OVER`.
        const AGGREGATE = 1 << 2;
        const WINDOW = 1 << 3;
        const GENERATOR = 1 << 4;
        const SUBQUERY = 1 << 5;
        const OUTER_COLUMN = 1 << 6;
        const LAMBDA = 1 << 7;
        /// A function such as `current_date`, which has no value until the query runs.
        const PER_QUERY = 1 << 8;
        const DERIVED = 1 << 9;
        /// Of a plan only.
        const JOIN = 1 << 10;
        /// A call of a Python function, which no evaluator can run.
        const PYTHON = 1 << 11;
    }
}

impl Expr {
    pub fn new(kind: ExprKind, children: Vec<Expr>, origin: Origin) -> Self {
        let typed = type_of(&kind, &children);
        let resolved = typed.is_some() && children.iter().all(Expr::is_resolved);
        let (data_type, nullable) = typed.unwrap_or((DataType::Null, true));
        Self(Arc::new(Node {
            contents: contents_of(&kind, &children),
            size: children
                .iter()
                .map(Expr::size)
                .fold(1, usize::saturating_add),
            depth: 1 + children.iter().map(Expr::depth).max().unwrap_or(0),
            kind,
            children,
            origin,
            data_type,
            nullable,
            resolved,
        }))
    }

    pub fn literal(value: impl Into<Scalar>) -> Self {
        Self::new(
            ExprKind::Literal(value.into()),
            Vec::new(),
            Origin::default(),
        )
    }

    pub fn column(attribute: &Attribute) -> Self {
        Self::new(
            ExprKind::Column(attribute.clone()),
            Vec::new(),
            Origin::default(),
        )
    }

    /// A call by name, for the analyzer to resolve.
    pub fn function(name: &str, arguments: Vec<Expr>) -> Self {
        let kind = ExprKind::UnresolvedFunction {
            name: name.into(),
            distinct: false,
        };
        Self::new(kind, arguments, Origin::default())
    }

    /// This expression as a new column.
    pub fn alias(&self, name: impl Into<Name>) -> Self {
        self.wrap(ExprKind::Alias {
            name: name.into(),
            id: ColumnId::fresh(),
            metadata: None,
        })
    }

    /// A node with this expression as its one child.
    pub fn wrap(&self, kind: ExprKind) -> Self {
        Self::new(kind, vec![self.clone()], self.origin().clone())
    }

    pub fn with_children(&self, children: Vec<Expr>) -> Self {
        Self::new(self.kind().clone(), children, self.origin().clone())
    }

    pub fn with_origin(&self, origin: Origin) -> Self {
        Self::new(self.kind().clone(), self.children().to_vec(), origin)
    }

    pub fn kind(&self) -> &ExprKind {
        &self.0.kind
    }

    pub fn children(&self) -> &[Expr] {
        &self.0.children
    }

    pub fn origin(&self) -> &Origin {
        &self.0.origin
    }

    /// `void` until the expression is resolved.
    pub fn data_type(&self) -> &DataType {
        &self.0.data_type
    }

    pub fn is_nullable(&self) -> bool {
        self.0.nullable
    }

    pub fn is_resolved(&self) -> bool {
        self.0.resolved
    }

    pub fn is_deterministic(&self) -> bool {
        !self.contains(Contents::RANDOM)
    }

    pub fn has_aggregate(&self) -> bool {
        self.contains(Contents::AGGREGATE)
    }

    pub(crate) fn contents(&self) -> Contents {
        self.0.contents
    }

    /// Whether it holds any of these.
    pub fn contains(&self, any: Contents) -> bool {
        self.0.contents.intersects(any)
    }

    /// The role of the function, if this is a call.
    pub fn role(&self) -> Option<Role> {
        match self.kind() {
            ExprKind::Call(call) => Some(call.function.role),
            _ => self.is_python_aggregate().then_some(Role::Aggregate),
        }
    }

    /// Whether it is itself a call of an aggregate function.
    pub fn is_aggregate(&self) -> bool {
        matches!(self.kind(), ExprKind::Call(call) if call.function.is_aggregate())
            || self.is_python_aggregate()
    }

    /// Whether it has the same value for every row.
    pub fn is_constant(&self) -> bool {
        self.is_resolved() && self.0.contents.is_empty()
    }

    /// The number of nodes, counting a shared subtree each time it appears.
    pub fn size(&self) -> usize {
        self.0.size
    }

    pub fn depth(&self) -> usize {
        self.0.depth
    }

    pub fn as_column(&self) -> Option<&Attribute> {
        match self.kind() {
            ExprKind::Column(attribute) => Some(attribute),
            _ => None,
        }
    }

    pub fn as_literal(&self) -> Option<&Scalar> {
        match self.kind() {
            ExprKind::Literal(value) => Some(value),
            _ => None,
        }
    }

    /// The function's own name, whatever alias was written, and its arguments.
    pub fn as_call(&self) -> Option<(&'static str, &[Expr])> {
        match self.kind() {
            ExprKind::Call(call) => Some((call.function.name, self.children())),
            _ => None,
        }
    }

    /// The expression under any aliases.
    pub fn unaliased(&self) -> &Expr {
        match (self.kind(), self.children()) {
            (ExprKind::Alias { .. }, [child]) => child.unaliased(),
            _ => self,
        }
    }

    /// The id and the name of [`Self::to_attribute`], which cost no copy.
    pub(crate) fn identity(&self) -> Option<(ColumnId, &Name)> {
        match self.kind() {
            ExprKind::Column(column) => Some((column.id, &column.name)),
            ExprKind::Alias { id, name, .. } => Some((*id, name)),
            _ => None,
        }
    }

    /// The column that a column or an alias gives to the operator above.
    pub fn to_attribute(&self) -> Option<Attribute> {
        match self.kind() {
            ExprKind::Column(attribute) => Some(attribute.clone()),
            ExprKind::Alias { name, id, metadata } => {
                let inherited = || Some(self.children().first()?.to_attribute()?.metadata.clone());
                Some(Attribute::from(AttributeFields {
                    id: *id,
                    name: name.clone(),
                    data_type: self.data_type().clone(),
                    nullable: self.is_nullable(),
                    metadata: metadata.clone().or_else(inherited).unwrap_or_default(),
                    qualifier: None,
                }))
            }
            _ => None,
        }
    }
}

fn contents_of(kind: &ExprKind, children: &[Expr]) -> Contents {
    let within = |exprs: &[Expr]| {
        exprs
            .iter()
            .map(|expr| expr.0.contents)
            .collect::<Contents>()
    };
    let own = match (kind, children) {
        (ExprKind::Column(_), _) => Contents::COLUMN,
        (ExprKind::OuterColumn(_), _) => Contents::OUTER_COLUMN,
        (ExprKind::Lambda(_) | ExprKind::LambdaParameter(_), _) => Contents::LAMBDA,
        (ExprKind::Derived(..), _) => Contents::DERIVED,
        (ExprKind::Subquery(_), _) => Contents::SUBQUERY,
        (ExprKind::Python(call), _) => call.contents(),
        // The function itself runs over the window, and groups no rows.
        (ExprKind::Window(_), [function, keys @ ..]) => {
            return Contents::WINDOW | within(function.children()) | within(keys);
        }
        (ExprKind::Call(call), _) => match (call.function.role, &call.binding.implementation) {
            (Role::Aggregate, _) => Contents::AGGREGATE,
            (Role::Window, _) => Contents::WINDOW,
            (Role::Generator { .. }, _) => Contents::GENERATOR,
            (_, Implementation::PerPartition(_)) => Contents::RANDOM,
            (_, Implementation::PerQuery(_)) => Contents::PER_QUERY,
            _ => Contents::empty(),
        },
        _ => Contents::empty(),
    };
    own | within(children)
}

/// The type and nullability of a node, if it is of a resolved kind.
fn type_of(kind: &ExprKind, children: &[Expr]) -> Option<(DataType, bool)> {
    Some(match kind {
        ExprKind::Column(attribute)
        | ExprKind::OuterColumn(attribute)
        | ExprKind::LambdaParameter(attribute) => (attribute.data_type.clone(), attribute.nullable),
        ExprKind::Literal(value) => (value.data_type.clone(), value.is_null()),
        ExprKind::Derived(_, data_type) => (data_type.clone(), false),
        ExprKind::Python(call) => (call.function.returns.clone(), true),
        ExprKind::Subquery(subquery) => subquery.typed(children)?,
        ExprKind::Alias { .. } | ExprKind::Sort(_) | ExprKind::Lambda(_) | ExprKind::Window(_) => {
            let child = children.first()?;
            (child.data_type().clone(), child.is_nullable())
        }
        ExprKind::Cast(Cast { to, mode, .. }) => {
            let child = children.first()?;
            let from = child.data_type();
            let may_give_null = match mode {
                CastMode::OrNull => {
                    !cast::is_up_cast(from, to)
                        && (from, to) != (&DataType::String, &DataType::Binary)
                }
                _ => cast::can_give_null(from, to),
            };
            (to.clone(), child.is_nullable() || may_give_null)
        }
        ExprKind::Call(call) => {
            let nullable = match call.binding.nullability {
                Nullability::FromArguments => children.iter().any(Expr::is_nullable),
                Nullability::FromArgumentsOrInvalid | Nullability::Always => true,
                Nullability::Never => false,
                Nullability::Custom(decide) => {
                    decide(&children.iter().map(Expr::is_nullable).collect::<Vec<_>>())
                }
            };
            (call.binding.result.clone(), nullable)
        }
        _ => return None,
    })
}
