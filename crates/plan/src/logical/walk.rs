//! Reaching and rewriting the children and expressions of any operator.

use std::sync::Arc;

use kindling_protocol::Result;

use crate::{Expr, Plan, PlanKind};

impl Plan {
    /// The expressions of this operator alone.
    pub fn expressions(&self) -> Vec<&Expr> {
        match self.kind() {
            PlanKind::Project(exprs)
            | PlanKind::Deduplicate(exprs)
            | PlanKind::Sort { order: exprs, .. }
            | PlanKind::RepartitionByExpression { keys: exprs, .. } => exprs.iter().collect(),
            PlanKind::Filter(expr) | PlanKind::GlobalLimit(expr) | PlanKind::LocalLimit(expr) => {
                vec![expr]
            }
            PlanKind::Aggregate { keys, outputs } => keys.iter().chain(outputs).collect(),
            PlanKind::Expand { projections, .. } => projections.iter().flatten().collect(),
            _ => Vec::new(),
        }
    }

    /// Rewrites this operator's expressions, and gives `None` if none changed.
    pub fn map_expressions(
        &self,
        mut rewrite: impl FnMut(&Expr) -> Result<Expr>,
    ) -> Result<Option<Plan>> {
        let mut changed = false;
        let mut one = |expr: &Expr| {
            let new = rewrite(expr)?;
            changed |= !new.is_same_node(expr);
            Ok(new)
        };
        let mut all = |exprs: &[Expr]| exprs.iter().map(&mut one).collect::<Result<Vec<_>>>();
        let kind = match self.kind() {
            PlanKind::Project(outputs) => PlanKind::Project(all(outputs)?),
            PlanKind::Deduplicate(keys) => PlanKind::Deduplicate(all(keys)?),
            PlanKind::Sort { order, global } => PlanKind::Sort {
                order: all(order)?,
                global: *global,
            },
            PlanKind::RepartitionByExpression { keys, partitions } => {
                PlanKind::RepartitionByExpression {
                    keys: all(keys)?,
                    partitions: *partitions,
                }
            }
            PlanKind::Aggregate { keys, outputs } => PlanKind::Aggregate {
                keys: all(keys)?,
                outputs: all(outputs)?,
            },
            PlanKind::Expand {
                projections,
                output,
            } => PlanKind::Expand {
                projections: projections
                    .iter()
                    .map(|row| all(row))
                    .collect::<Result<_>>()?,
                output: output.clone(),
            },
            PlanKind::Filter(condition) => PlanKind::Filter(one(condition)?),
            _ => return Ok(None),
        };
        Ok(changed.then(|| Plan::analyzed(kind, self.children().to_vec(), self.origin())))
    }

    /// Rewrites each child. If none changes, the node is shared rather than rebuilt.
    pub fn map_children(&self, mut rewrite: impl FnMut(&Plan) -> Result<Plan>) -> Result<Plan> {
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

    /// Whether the two are one node in memory: the quick way to see that a rewrite did nothing.
    pub fn is_same_node(&self, other: &Plan) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }

    /// Its columns, as expressions.
    pub fn columns(&self) -> Vec<Expr> {
        self.output().iter().map(Expr::column).collect()
    }

    /// The row count of a limit. The analyzer has made it a literal that is not negative.
    pub(crate) fn limit_count(&self) -> Option<usize> {
        let (PlanKind::GlobalLimit(count) | PlanKind::LocalLimit(count)) = self.kind() else {
            return None;
        };
        count.as_literal()?.as_i64()?.try_into().ok()
    }
}
