//! Logical plans: what a query computes. One tree serves unresolved, analyzed and optimized plans.

mod apply;
mod join;
mod kind;
mod print;
mod python;
mod renew;
mod reshape;
mod rows;
mod same_result;
mod walk;

use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, OnceLock};

use kindling_protocol::{Origin, Result, Schema};

pub use apply::{Apply, ApplyInput};
pub use join::{Join, JoinHint, JoinKind};
pub use kind::{GroupLimit, PlanKind, Range, Sample};
pub(crate) use print::matrix;
pub use python::EvalPython;
pub use reshape::{Generate, GroupingSets, Pivot, Unpivot};

use crate::{Attribute, Contents, Expr};

/// An immutable tree that is cheap to clone. DataFrames share the subtrees they have in common.
#[derive(Debug, Clone)]
pub struct Plan(Arc<Node>);

/// Tells which node a `df["a"]` was taken from. A copy with new column ids keeps it.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct PlanId(u64);

#[derive(Debug)]
struct Node {
    id: PlanId,
    /// What the expressions of this node and of those below it hold.
    contents: Contents,
    kind: PlanKind,
    children: Vec<Plan>,
    origin: Origin,
    /// A projection's is made when it is first asked for: most that the optimizer makes never are.
    output: OnceLock<Arc<[Attribute]>>,
    analyzed: bool,
    hides_keys: bool,
    depth: usize,
    size: usize,
}

impl Plan {
    /// A node that the analyzer has yet to see.
    pub fn new(kind: PlanKind, children: Vec<Plan>, origin: Origin) -> Self {
        Self::build(kind, children, origin, false, PlanId::fresh())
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
        Self::build(kind, children, origin.clone(), true, PlanId::fresh())
    }

    /// An analyzed node with this plan as its one child.
    pub fn under(&self, kind: PlanKind, origin: &Origin) -> Self {
        Self::analyzed(kind, vec![self.clone()], origin)
    }

    pub fn with_children(&self, children: Vec<Plan>) -> Self {
        self.rebuilt(self.kind().clone(), children)
    }

    /// This node, changed.
    pub fn rebuilt(&self, kind: PlanKind, children: Vec<Plan>) -> Self {
        let plan = Self::build(
            kind,
            children,
            self.origin().clone(),
            self.is_analyzed(),
            self.id(),
        );
        plan.hiding_keys(self.hides_keys())
    }

    /// Marks a projection that was just made.
    pub(crate) fn hiding_keys(mut self, hides: bool) -> Self {
        if let Some(node) = Arc::get_mut(&mut self.0) {
            node.hides_keys = hides;
        }
        self
    }

    /// Whether it is the projection over a `USING` join. The keys that it drops can still be named.
    pub(crate) fn hides_keys(&self) -> bool {
        self.0.hides_keys
    }

    /// This plan, giving just these columns and aliases.
    pub(crate) fn giving(&self, outputs: Vec<Expr>) -> Self {
        self.under(PlanKind::Project(outputs), self.origin())
    }

    /// The rows of this plan that meet all the conditions.
    pub(crate) fn filtered(&self, conditions: &[Expr], origin: &Origin) -> Result<Self> {
        if conditions.is_empty() {
            return Ok(self.clone());
        }
        Ok(self.under(PlanKind::Filter(Expr::all_of(conditions)?), origin))
    }

    pub(crate) fn joined(
        &self,
        right: &Plan,
        kind: JoinKind,
        conditions: &[Expr],
        origin: &Origin,
    ) -> Result<Self> {
        let join = PlanKind::Join(Join::new(kind, None).on(conditions)?);
        Ok(Self::analyzed(
            join,
            vec![self.clone(), right.clone()],
            origin,
        ))
    }

    fn build(
        kind: PlanKind,
        children: Vec<Plan>,
        origin: Origin,
        analyzed: bool,
        id: PlanId,
    ) -> Self {
        let own: Contents = kind.expressions().into_iter().map(Expr::contents).collect();
        let joins =
            matches!(kind, PlanKind::Join(_) | PlanKind::LateralJoin(_)).then_some(Contents::JOIN);
        let inherited = children.iter().map(|child| child.0.contents);
        let contents = inherited.chain([own]).chain(joins).collect();
        let output = match kind {
            _ if !analyzed => OnceLock::from(Arc::default()),
            PlanKind::Project(_) => OnceLock::new(),
            _ => OnceLock::from(output_of(&kind, &children)),
        };
        let inner = match own.contains(Contents::SUBQUERY) {
            true => kind.subqueries(),
            false => Vec::new(),
        };
        let below = || children.iter().chain(inner.iter().copied());
        let depth = 1 + below().map(Plan::depth).max().unwrap_or(0);
        let size = below().map(Plan::size).fold(1, usize::saturating_add);
        Self(Arc::new(Node {
            id,
            contents,
            size,
            kind,
            children,
            origin,
            output,
            analyzed,
            hides_keys: false,
            depth,
        }))
    }

    pub fn id(&self) -> PlanId {
        self.0.id
    }

    /// Whether an expression of this operator, or of one below it, holds any of these.
    pub fn contains(&self, any: Contents) -> bool {
        self.0.contents.intersects(any)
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
        self.shared_output()
    }

    fn shared_output(&self) -> &Arc<[Attribute]> {
        (self.0.output).get_or_init(|| output_of(self.kind(), self.children()))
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

impl PlanId {
    fn fresh() -> Self {
        static NEXT: AtomicU64 = AtomicU64::new(0);
        Self(NEXT.fetch_add(1, Ordering::Relaxed))
    }
}

fn output_of(kind: &PlanKind, children: &[Plan]) -> Arc<[Attribute]> {
    let inherited = || {
        children
            .last()
            .map(|child| child.shared_output().clone())
            .unwrap_or_default()
    };
    let side = |index: usize| children.get(index).map_or(&[][..], Plan::output);
    match kind {
        PlanKind::Relation { output, .. }
        | PlanKind::LocalRelation { output, .. }
        | PlanKind::UnionLoop { output, .. }
        | PlanKind::UnionLoopRef { output, .. }
        | PlanKind::Expand { output, .. } => output.as_slice().into(),
        PlanKind::Apply(apply) => apply.output.as_slice().into(),
        PlanKind::Range(range) => [range.id.clone()].into(),
        PlanKind::Project(outputs) | PlanKind::Aggregate { outputs, .. } => {
            let mut output = Vec::with_capacity(outputs.len());
            output.extend(outputs.iter().filter_map(Expr::to_attribute));
            output.into()
        }
        PlanKind::SubqueryAlias(name) => {
            let qualify = |column: &Attribute| column.with(|it| it.qualifier = Some(name.clone()));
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
        PlanKind::Intersect { .. } => {
            let narrow = |(ours, theirs): (&Attribute, &Attribute)| {
                ours.with(|it| it.nullable = ours.nullable && theirs.nullable)
            };
            side(0).iter().zip(side(1)).map(narrow).collect()
        }
        PlanKind::Except { .. } => side(0).into(),
        PlanKind::Join(join) | PlanKind::LateralJoin(join) => {
            join.kind.output(side(0), side(1)).into()
        }
        PlanKind::Window { functions, .. } => {
            let added = functions.iter().filter_map(Expr::to_attribute);
            side(0).iter().cloned().chain(added).collect()
        }
        PlanKind::EvalPython(eval) => [side(0), &eval.results].concat().into(),
        PlanKind::Generate(generate) | PlanKind::EvalPythonTable(generate) => {
            generate.all_output(side(0)).into()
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
