//! Searching and rewriting expression trees.

use std::collections::HashMap;
use std::sync::Arc;

use foldhash::HashSet;
use kindling_functions::{Function, registry};
use kindling_protocol::Result;

use crate::{Attribute, ColumnId, Expr, ExprKind};

impl Expr {
    /// Every node, parents before their children.
    pub fn nodes(&self) -> impl Iterator<Item = &Expr> {
        // Most expressions are bare columns, for which this allocates nothing.
        let (mut root, mut pending) = (Some(self), Vec::new());
        std::iter::from_fn(move || {
            let next = root.take().or_else(|| pending.pop())?;
            pending.extend(next.children().iter().rev());
            Some(next)
        })
    }

    /// The columns it reads, with repeats.
    pub fn columns(&self) -> impl Iterator<Item = &Attribute> {
        self.nodes().filter_map(Expr::as_column)
    }

    /// The ids of the columns that any of these expressions read.
    pub fn column_ids<'a>(exprs: impl IntoIterator<Item = &'a Expr>) -> HashSet<ColumnId> {
        let exprs = exprs.into_iter();
        let mut ids = HashSet::with_capacity_and_hasher(exprs.size_hint().0, Default::default());
        for expr in exprs {
            match expr.as_column() {
                Some(column) => _ = ids.insert(column.id),
                None => ids.extend(expr.columns().map(|column| column.id)),
            }
        }
        ids
    }

    /// Whether it calls an aggregate function, resolved or not.
    pub fn mentions_aggregate(&self) -> bool {
        self.nodes().any(Expr::names_aggregate)
    }

    pub(crate) fn names_aggregate(&self) -> bool {
        match self.kind() {
            ExprKind::UnresolvedFunction { name, .. } => {
                registry::find(&name.to_lowercase()).is_some_and(Function::is_aggregate)
            }
            ExprKind::UnresolvedFilter => true,
            _ => self.is_aggregate(),
        }
    }

    /// Whether each column that it reads is among these.
    pub fn reads_only(&self, columns: &[Attribute]) -> bool {
        self.columns()
            .all(|read| columns.iter().any(|column| column.id == read.id))
    }

    /// The parts of `a AND b AND c`.
    pub fn conjuncts(&self) -> Vec<Expr> {
        self.operands_of("and")
    }

    /// The operands of a chain of calls of one function, such as `a OR b OR c`.
    pub(crate) fn operands_of(&self, function: &str) -> Vec<Expr> {
        let (mut pending, mut parts) = (vec![self], Vec::new());
        while let Some(next) = pending.pop() {
            match next.as_call() {
                Some((name, arguments)) if name == function => {
                    pending.extend(arguments.iter().rev());
                }
                _ => parts.push(next.clone()),
            }
        }
        parts
    }

    /// Rewrites each child. If none changes, the node is shared rather than rebuilt.
    pub fn map_children(&self, mut rewrite: impl FnMut(&Expr) -> Result<Expr>) -> Result<Expr> {
        let mut children = Vec::with_capacity(self.children().len());
        for child in self.children() {
            children.push(rewrite(child)?);
        }
        let unchanged = children
            .iter()
            .zip(self.children())
            .all(|(new, old)| new.is_same_node(old));
        Ok(if unchanged {
            self.clone()
        } else {
            self.with_children(children)
        })
    }

    /// Offers each node to `rewrite`, children first.
    pub fn rewrite_up(
        &self,
        rewrite: &mut dyn FnMut(&Expr) -> Result<Option<Expr>>,
    ) -> Result<Expr> {
        let node = self.map_children(|child| child.rewrite_up(rewrite))?;
        Ok(rewrite(&node)?.unwrap_or(node))
    }

    /// Offers each node to `replace`, parents first, and does not look inside a replacement.
    pub fn replace(&self, replace: &mut dyn FnMut(&Expr) -> Result<Option<Expr>>) -> Result<Expr> {
        match replace(self)? {
            Some(replacement) => Ok(replacement),
            None => self.map_children(|child| child.replace(replace)),
        }
    }

    /// Puts expressions in the place of columns.
    pub fn substitute(&self, replacements: &HashMap<ColumnId, Expr>) -> Result<Expr> {
        self.replace(&mut |node| {
            Ok(node
                .as_column()
                .and_then(|column| replacements.get(&column.id))
                .cloned())
        })
    }

    /// Whether the two are one node in memory: the quick way to see that a rewrite did nothing.
    pub fn is_same_node(&self, other: &Expr) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }
}
