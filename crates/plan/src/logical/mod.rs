//! Logical plans: what a query computes. One tree serves unresolved, analyzed and optimized plans.

mod print;
mod walk;

use std::sync::Arc;

use kindling_functions::Batch;
use kindling_protocol::{Origin, Schema};

pub(crate) use print::matrix;

use crate::{Attribute, Expr, Name, Table};

/// An immutable tree that is cheap to clone. DataFrames share the subtrees they have in common.
#[derive(Debug, Clone)]
pub struct Plan(Arc<Node>);

#[derive(Debug)]
struct Node {
    kind: PlanKind,
    children: Vec<Plan>,
    origin: Origin,
    output: Arc<[Attribute]>,
    analyzed: bool,
    depth: usize,
    size: usize,
}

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
    /// `range(10)` in a `FROM` clause. No child.
    UnresolvedTableFunction {
        name: Name,
        arguments: Vec<Expr>,
    },
    /// `WITH`: a child for each name, then the query that uses them.
    UnresolvedWith(Vec<Name>),
    /// The column list of `t(a, b)`.
    UnresolvedColumnAliases(Vec<Name>),
    UnresolvedHaving(Expr),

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
    /// Round robin with `shuffle`, else `coalesce`.
    Repartition {
        partitions: usize,
        shuffle: bool,
    },
    RepartitionByExpression {
        keys: Vec<Expr>,
        partitions: Option<usize>,
    },
    SubqueryAlias(Name),
    View {
        name: Name,
        output: Vec<Attribute>,
    },
}

#[derive(Debug, Clone)]
pub struct Range {
    pub start: i64,
    pub end: i64,
    pub step: i64,
    pub partitions: Option<usize>,
    pub id: Attribute,
}

impl Plan {
    /// A node that the analyzer has yet to see.
    pub fn new(kind: PlanKind, children: Vec<Plan>, origin: Origin) -> Self {
        Self::build(kind, children, origin, false)
    }

    /// A node with this plan as its one child, which the analyzer has yet to see.
    pub fn then(&self, kind: PlanKind, origin: Origin) -> Self {
        Self::new(kind, vec![self.clone()], origin)
    }

    /// Spark's pair of limits: one within each partition, and one over them all.
    pub fn limit(&self, count: Expr, origin: Origin) -> Self {
        let local = self.then(PlanKind::LocalLimit(count.clone()), origin.clone());
        local.then(PlanKind::GlobalLimit(count), origin)
    }

    /// A node whose expressions are resolved against children that are analyzed.
    pub fn analyzed(kind: PlanKind, children: Vec<Plan>, origin: &Origin) -> Self {
        Self::build(kind, children, origin.clone(), true)
    }

    /// An analyzed node with this plan as its one child.
    pub fn under(&self, kind: PlanKind, origin: &Origin) -> Self {
        Self::analyzed(kind, vec![self.clone()], origin)
    }

    pub fn with_children(&self, children: Vec<Plan>) -> Self {
        Self::build(
            self.kind().clone(),
            children,
            self.origin().clone(),
            self.is_analyzed(),
        )
    }

    fn build(kind: PlanKind, children: Vec<Plan>, origin: Origin, analyzed: bool) -> Self {
        let output = if analyzed {
            output_of(&kind, &children)
        } else {
            Arc::default()
        };
        let depth = 1 + children.iter().map(Plan::depth).max().unwrap_or(0);
        let size = children
            .iter()
            .map(Plan::size)
            .fold(1, usize::saturating_add);
        Self(Arc::new(Node {
            size,
            kind,
            children,
            origin,
            output,
            analyzed,
            depth,
        }))
    }

    pub fn kind(&self) -> &PlanKind {
        &self.0.kind
    }

    pub fn children(&self) -> &[Plan] {
        &self.0.children
    }

    pub fn origin(&self) -> &Origin {
        &self.0.origin
    }

    /// The columns it gives: none until it is analyzed.
    pub fn output(&self) -> &[Attribute] {
        &self.0.output
    }

    pub fn schema(&self) -> Schema {
        self.output().iter().map(Attribute::to_field).collect()
    }

    pub fn is_analyzed(&self) -> bool {
        self.0.analyzed
    }

    /// Its child, if it has exactly one.
    pub fn input(&self) -> Option<&Plan> {
        match self.children() {
            [only] => Some(only),
            _ => None,
        }
    }

    /// The number of nodes, counting a shared subtree each time it appears.
    pub fn size(&self) -> usize {
        self.0.size
    }

    pub fn depth(&self) -> usize {
        self.0.depth
    }
}

fn output_of(kind: &PlanKind, children: &[Plan]) -> Arc<[Attribute]> {
    let inherited = || {
        children
            .last()
            .map(|child| child.0.output.clone())
            .unwrap_or_default()
    };
    match kind {
        PlanKind::Relation { output, .. }
        | PlanKind::LocalRelation { output, .. }
        | PlanKind::Expand { output, .. } => output.as_slice().into(),
        PlanKind::Range(range) => [range.id.clone()].into(),
        PlanKind::Project(outputs) | PlanKind::Aggregate { outputs, .. } => {
            outputs.iter().filter_map(Expr::to_attribute).collect()
        }
        PlanKind::SubqueryAlias(name) => {
            let qualify = |column: &Attribute| Attribute {
                qualifier: Some(name.clone()),
                ..column.clone()
            };
            inherited().iter().map(qualify).collect()
        }
        PlanKind::Union => {
            let mut output = children
                .first()
                .map(|first| first.output().to_vec())
                .unwrap_or_default();
            for child in children {
                output
                    .iter_mut()
                    .zip(child.output())
                    .for_each(|(ours, theirs)| ours.nullable |= theirs.nullable);
            }
            output.into()
        }
        _ => inherited(),
    }
}

/// Frees a long chain of operators in a loop, where the default would recurse.
impl Drop for Node {
    fn drop(&mut self) {
        let mut orphans = std::mem::take(&mut self.children);
        while let Some(orphan) = orphans.pop() {
            if let Some(mut node) = Arc::into_inner(orphan.0) {
                orphans.append(&mut node.children);
            }
        }
    }
}
