//! The plans that are shown within an operator: its subqueries, and the one that fills its cache.

use std::sync::Arc;

use kindling_protocol::DataType;

use super::{Phase, Shown, Tree, show_plan, unsettled};
use crate::physical::subqueries::pruning_side;
use crate::physical::{Physical, PhysicalPlan, PlannedSubquery, Purpose};
use crate::{Expr, Plan, Scan, Subquery, SubqueryKind, list};

/// What follows the line of a scan of cached rows.
const RELATION: &str = "\n   +- InMemoryRelation";

/// A plan that has run shows those within it twice, so a long chain of them is cut short.
const DEEPEST: usize = 4;

impl<'a> Tree<'a> {
    /// A subquery is shown in full only where Spark meets it first.
    pub(super) fn find_first_mentions(&mut self, root: &'a Physical, reuses: bool) {
        let (mut holders, mut met) = (Vec::new(), Vec::new());
        self.find_holders(root, usize::MAX, &mut holders);
        holders.sort_by_key(|(stage, _)| *stage);
        for (_, holder) in holders {
            for (place, expr) in self.progress.subqueries_of(holder).iter().enumerate() {
                let id = self.progress.subquery(expr).map(|planned| planned.id);
                if !reuses || !met.contains(&id) {
                    met.push(id);
                    self.firsts.push((holder, place));
                }
            }
        }
    }

    pub(super) fn add_subqueries(&self, node: &Physical, shown: &mut Shown) {
        for (place, expr) in self.progress.subqueries_of(node).iter().enumerate() {
            let is_here =
                |(holder, own): &(&Physical, usize)| std::ptr::eq(*holder, node) && *own == place;
            let (spelling, inner) = self.subquery(expr, self.firsts.iter().any(is_here));
            shown.spellings.push((expr.to_string(), spelling));
            shown.inner.extend(inner);
        }
    }

    /// Moves the `InMemoryRelation` out of a scan's line, and puts its plan beneath it.
    pub(super) fn add_cached_plan(&self, scan: &dyn Scan, shown: &mut Shown) {
        let Some((plan, start)) = scan.cached_plan().zip(shown.line.find(RELATION)) else {
            return;
        };
        let filling = match self.nesting < DEEPEST {
            true => show_plan(plan, &plan.progress(), self.detail, self.nesting + 1),
            false => Shown::text("..."),
        };
        let below = shown.line.split_off(start);
        let relation = below
            .trim_start_matches(['\n', ' ', '+', '-'])
            .lines()
            .next();
        shown.cached = Some(Box::new(Shown {
            inner: vec![filling],
            ..Shown::text(relation.unwrap_or_default())
        }));
    }

    /// The operators with their stages' numbers, in the order in which Spark looks for repeats.
    fn find_holders(
        &self,
        node: &'a Physical,
        stage: usize,
        found: &mut Vec<(usize, &'a Physical)>,
    ) {
        let id = node.stage_id();
        let is_reused = id.is_some_and(|id| self.progress.source_of(id) != id);
        if is_reused || self.progress.subqueries.is_empty() {
            return;
        }
        let own = id.and_then(|id| self.progress.stages.get(&id));
        let (stage, place) = (own.map_or(stage, |own| own.numbers.stage), found.len());
        for child in &node.children {
            self.find_holders(child, stage, found);
        }
        match self.phase {
            Phase::Fixed => found.push((stage, node)),
            _ => found.insert(place, (stage, node)),
        }
    }

    /// How a subquery is spelled in its operator's line, and what is shown beneath.
    fn subquery(&self, expr: &Expr, is_first: bool) -> (String, Option<Shown>) {
        let is_initial = matches!(self.phase, Phase::Initial);
        let planned = match is_initial {
            true => self.progress.own_subquery(expr),
            false => self.progress.subquery(expr),
        };
        let (Some(subquery), Some(planned)) = (expr.as_subquery(), planned) else {
            return ("dynamicpruningexpression(true)".to_string(), None);
        };
        let line = line_of(subquery, planned, is_initial);
        let inner = match is_first || is_initial {
            true => Shown::marker(line, vec![self.plan_of(subquery, planned)]),
            false => Shown::text(&format!("ReusedSubquery {line}")),
        };
        let spelling = match expr.children() {
            [key] => format!("dynamicpruningexpression({key} IN {})", name_of(planned)),
            _ => inner.line.clone(),
        };
        (spelling, Some(inner))
    }

    fn plan_of(&self, subquery: &Subquery, planned: &PlannedSubquery) -> Shown {
        let (plan, is_initial) = (&planned.plan, matches!(self.phase, Phase::Initial));
        match (&planned.purpose, pruning_side(subquery)) {
            (Purpose::Pruning(_) | Purpose::Unused, Some((side, _))) if is_initial => {
                self.unsettled_side(plan, side)
            }
            _ if is_initial
                && self.nesting >= DEEPEST
                && self.progress.final_root(plan).is_some() =>
            {
                Shown::text("...")
            }
            _ => show_plan(plan, self.progress, self.detail, self.nesting + 1),
        }
    }

    /// Until its stage begins, Spark has not decided how a pruning subquery gets its keys.
    fn unsettled_side(&self, plan: &PhysicalPlan, side: &Plan) -> Shown {
        let is_side = |node: &&Physical| {
            let ids = node.output.iter().map(|column| column.id);
            !node.is_broadcast() && ids.eq(side.output().iter().map(|column| column.id))
        };
        let root = plan.root.nodes().find(is_side).unwrap_or(&plan.root);
        unsettled(Tree::new(plan, root, Phase::Initial, self.progress, self.detail).show(root))
    }
}

impl Shown {
    /// The scan, with its late filters in its text.
    pub(super) fn spelling_filters(&self, scan: &Arc<dyn Scan>, filters: &[Expr]) -> Arc<dyn Scan> {
        let mut spellings = self.spellings.iter();
        let spelled = |filter: &Expr| {
            let count = filter.nodes().filter_map(Expr::as_subquery).count();
            let own = spellings.by_ref().take(count);
            let text = own.fold(filter.to_string(), |text, (old, new)| {
                text.replacen(old, new, 1)
            });
            (filter.clone(), text)
        };
        let filters = Vec::from_iter(filters.iter().map(spelled));
        let awaiting = (!filters.is_empty()).then(|| scan.awaiting(&filters));
        awaiting.flatten().unwrap_or_else(|| scan.clone())
    }
}

fn name_of(planned: &PlannedSubquery) -> String {
    let prefix = match (&planned.purpose, planned.plan.adaptive) {
        (Purpose::Scalar, true) => "subquery",
        (Purpose::Scalar, false) => "scalar-subquery",
        _ => "dynamicpruning",
    };
    planned.id.label(prefix, &DataType::Null)
}

fn line_of(subquery: &Subquery, planned: &PlannedSubquery, is_initial: bool) -> String {
    let (name, PlannedSubquery { plan, number, .. }) = (name_of(planned), planned);
    match (subquery.kind, pruning_side(subquery)) {
        (SubqueryKind::Pruning { key, pays }, Some((side, keys))) if is_initial => format!(
            "SubqueryAdaptiveBroadcast {name}, [{key}], {}, {}, [{}]",
            plan.operators.prunes_by_broadcast_only || !pays,
            side.line(),
            list(&keys, ", ")
        ),
        (SubqueryKind::Pruning { key, .. }, Some((_, keys))) if plan.root.is_broadcast() => {
            let keys = list(&keys, ", ");
            format!("SubqueryBroadcast {name}, [{key}], [{keys}], [id=#{number}]")
        }
        _ => format!("Subquery {name}, [id=#{number}]"),
    }
}
