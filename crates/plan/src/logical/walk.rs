//! Reaching and rewriting the children and expressions of any operator.

use std::sync::Arc;

use foldhash::HashSet;
use kindling_protocol::Result;

use crate::{Attribute, ColumnId, Contents, Expr, Join, JoinKind, Plan, PlanKind};

/// The expressions of a resolved operator, by `iter` or by `iter_mut`.
macro_rules! expressions_of {
    ($kind:expr, $iter:ident $(, $mutable:tt)?) => {
        match $kind {
            PlanKind::Project(exprs)
            | PlanKind::Deduplicate(exprs)
            | PlanKind::Sort { order: exprs, .. }
            | PlanKind::Rebalance { keys: exprs, .. }
            | PlanKind::RepartitionByExpression { keys: exprs, .. } => exprs.$iter().collect(),
            PlanKind::Filter(expr) => vec![expr],
            PlanKind::Aggregate { keys, outputs } => keys.$iter().chain(outputs).collect(),
            PlanKind::Expand { projections, .. } => projections.$iter().flatten().collect(),
            PlanKind::Join(join) | PlanKind::LateralJoin(join) => join.condition.$iter().collect(),
            PlanKind::Window { functions, partition, order } => {
                functions.$iter().chain(partition).chain(order).collect()
            }
            PlanKind::WindowGroupLimit(limit) => (limit.partition.$iter())
                .chain(limit.order.$iter())
                .chain([&$($mutable)? limit.rank])
                .collect(),
            PlanKind::EvalPython(eval) => eval.calls.$iter().collect(),
            PlanKind::Apply(apply) => (apply.inputs.$iter())
                .flat_map(|input| input.keys.$iter().chain(input.columns.$iter()))
                .collect(),
            PlanKind::Generate(generate) | PlanKind::EvalPythonTable(generate) => {
                vec![&$($mutable)? generate.generator]
            }
            _ => Vec::new(),
        }
    };
}

impl PlanKind {
    /// Those that are evaluated against the rows of its children.
    pub fn expressions(&self) -> Vec<&Expr> {
        expressions_of!(self, iter)
    }

    pub(crate) fn expressions_mut(&mut self) -> Vec<&mut Expr> {
        expressions_of!(self, iter_mut, mut)
    }

    /// The columns that it makes other than by an alias.
    pub(crate) fn new_columns_mut(&mut self) -> Vec<&mut Attribute> {
        match self {
            Self::Relation { output, .. }
            | Self::LocalRelation { output, .. }
            | Self::Expand { output, .. }
            | Self::UnionLoop { output, .. }
            | Self::UnionLoopRef { output, .. } => output.iter_mut().collect(),
            Self::EvalPython(eval) => eval.results.iter_mut().collect(),
            Self::Apply(apply) => apply.output.iter_mut().collect(),
            Self::Range(range) => vec![&mut range.id],
            Self::Generate(generate) | Self::EvalPythonTable(generate) => {
                generate.generated.iter_mut().collect()
            }
            Self::Join(Join {
                kind: JoinKind::Existence(found),
                ..
            }) => vec![found],
            _ => Vec::new(),
        }
    }

    /// The plans of the subqueries in its expressions.
    pub fn subqueries(&self) -> Vec<&Plan> {
        let exprs = self.expressions().into_iter();
        let nodes = exprs
            .filter(|expr| expr.contains(Contents::SUBQUERY))
            .flat_map(Expr::nodes);
        nodes
            .filter_map(|node| Some(&node.as_subquery()?.plan))
            .collect()
    }
}

impl Plan {
    /// The expressions of this operator alone.
    pub fn expressions(&self) -> Vec<&Expr> {
        self.kind().expressions()
    }

    /// Every operator, parents before their children. Those of subqueries are left out.
    pub fn nodes(&self) -> impl Iterator<Item = &Plan> {
        let mut pending = vec![self];
        std::iter::from_fn(move || {
            let next = pending.pop()?;
            pending.extend(next.children().iter().rev());
            Some(next)
        })
    }

    /// Rewrites this operator's expressions, and gives `None` if none changed.
    pub fn map_expressions(
        &self,
        rewrite: impl FnMut(&Expr) -> Result<Expr>,
    ) -> Result<Option<Plan>> {
        self.map_expressions_where(|_| true, rewrite)
    }

    /// [`Self::map_expressions`], for just those that pass the test.
    pub(crate) fn map_expressions_where(
        &self,
        test: impl Fn(&Expr) -> bool,
        mut rewrite: impl FnMut(&Expr) -> Result<Expr>,
    ) -> Result<Option<Plan>> {
        let mut changes = Vec::new();
        for (place, old) in self.expressions().into_iter().enumerate() {
            if test(old) {
                let new = rewrite(old)?;
                changes.extend((!new.is_same_node(old)).then_some((place, new)));
            }
        }
        if changes.is_empty() {
            return Ok(None);
        }
        let mut kind = self.kind().clone();
        let mut places = kind.expressions_mut();
        for (place, new) in changes {
            *places[place] = new;
        }
        Ok(Some(self.rebuilt(kind, self.children().to_vec())))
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

    /// `spark_catalog.default.t`, if it reads a table of the catalog.
    pub(crate) fn stored_name(&self) -> Option<String> {
        match self.kind() {
            PlanKind::Relation { table, .. } => table.full_name(),
            _ => None,
        }
    }

    /// Tells this node from every other that is alive.
    pub(crate) fn address(&self) -> usize {
        Arc::as_ptr(&self.0).addr()
    }

    /// This operator over another input.
    pub(crate) fn over(&self, input: Plan) -> Plan {
        self.with_children(vec![input])
    }

    pub(crate) fn output_ids(&self) -> HashSet<ColumnId> {
        self.output().iter().map(|column| column.id).collect()
    }

    /// Whether the expressions of this operator give the same for the same row.
    pub(crate) fn is_deterministic(&self) -> bool {
        !self.contains(Contents::RANDOM)
            || self.expressions().into_iter().all(Expr::is_deterministic)
    }

    /// Its columns, as expressions.
    pub fn columns(&self) -> Vec<Expr> {
        // A chain of `withColumn` passes each column on many times, so the nodes are shared.
        let mut source = self;
        while let Some(input) = source.input()
            && std::ptr::eq(input.output(), self.output())
        {
            source = input;
        }
        match source.kind() {
            PlanKind::Project(outputs) if outputs.len() == self.output().len() => {
                let read = |(output, column): (&Expr, _)| match output.as_column() {
                    Some(_) => output.clone(),
                    None => Expr::column(column),
                };
                outputs.iter().zip(self.output()).map(read).collect()
            }
            _ => self.output().iter().map(Expr::column).collect(),
        }
    }

    /// The row count of a limit or an offset. The analyzer has made it a literal that is not negative.
    pub(crate) fn limit_count(&self) -> Option<usize> {
        let (PlanKind::GlobalLimit(count) | PlanKind::LocalLimit(count) | PlanKind::Offset(count)) =
            self.kind()
        else {
            return None;
        };
        count.as_literal()?.as_i64()?.try_into().ok()
    }
}
