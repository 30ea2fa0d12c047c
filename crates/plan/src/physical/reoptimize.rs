//! The rules of adaptive execution's own optimizer, which knows how many rows each stage gave.

use std::collections::HashMap;

use kindling_functions::{Batch, Scalar};
use kindling_protocol::{DataType, Result};

use super::adaptive::Link;
use super::settled::Settled;
use super::{Detail, Operator, ShuffleCause, Side};
use crate::{Expr, Join, JoinKind, Plan, PlanKind, Settings, tree_text};

/// The empty relations that stand for parts of the plan.
pub(super) type Emptied = HashMap<Link, Dropped>;

#[derive(Clone)]
pub(super) struct Dropped {
    /// Held so that no other node comes by its link.
    _relation: Plan,
    /// The part, as Spark prints it.
    pub text: String,
}

pub(super) struct Reoptimizer<'a> {
    settled: &'a Settled<'a>,
    emptied: &'a mut Emptied,
    excluded: &'a [String],
    dropped_joins: Vec<String>,
}

impl<'a> Reoptimizer<'a> {
    /// The plan without what has turned out to be needless, and a sentence on each join that was.
    pub fn run(
        plan: &Plan,
        settled: &'a Settled<'a>,
        emptied: &'a mut Emptied,
        settings: &'a Settings,
    ) -> Result<(Plan, Vec<String>)> {
        let mut rules = Self {
            settled,
            emptied,
            excluded: &settings.adaptation.excluded_rules,
            dropped_joins: Vec::new(),
        };
        Ok((rules.rewrite(plan, true)?, rules.dropped_joins))
    }

    /// `is_on_top` if only projections and filters are above.
    fn rewrite(&mut self, plan: &Plan, is_on_top: bool) -> Result<Plan> {
        if let Some(part) = self.settled.part_for(plan) {
            let is_starved = part.stage_id().is_none() && self.is_empty(plan);
            return Ok(if is_starved {
                self.empty(plan)
            } else {
                plan.clone()
            });
        }
        let is_on_top =
            is_on_top && matches!(plan.kind(), PlanKind::Project(_) | PlanKind::Filter(_));
        let plan = plan.map_children(|child| self.rewrite(child, is_on_top))?;
        // The partitions that the learner asked for last are kept, though they have no rows.
        if is_on_top && plan.input().is_some_and(|input| self.is_repartition(input)) {
            return Ok(plan);
        }
        let changed = (self.propagate_empty(&plan))
            .or_else(|| self.eliminate_limit(&plan))
            .or_else(|| self.optimize_one_row(&plan));
        Ok(changed.unwrap_or(plan))
    }

    fn propagate_empty(&mut self, plan: &Plan) -> Option<Plan> {
        let is_starved = match (plan.kind(), plan.children()) {
            (PlanKind::Join(join), [left, right]) => return self.join(plan, join, [left, right]),
            (PlanKind::Union, _) => return self.union(plan),
            (PlanKind::Aggregate { keys, .. }, _) if keys.is_empty() => false,
            // Python's functions may give rows for none.
            (PlanKind::Apply(_) | PlanKind::EvalPythonTable(_), _) => false,
            (PlanKind::EvalPython(_) | PlanKind::Sample(_), _) => false,
            (_, [input]) => self.is_empty(input),
            _ => false,
        };
        is_starved.then(|| self.empty(plan))
    }

    fn join(&mut self, plan: &Plan, join: &Join, sides: [&Plan; 2]) -> Option<Plan> {
        use JoinKind::{FullOuter, LeftAnti, LeftSemi, RightOuter};
        let [left, right] = sides.map(|side| self.is_empty(side));
        let size = self.settled.size_of(sides[1]).filter(|_| self.may_empty());
        let is_direct = (self.settled.part_for(sides[1])).is_some_and(|part| {
            part.stage_id().is_some() || matches!(part.operator, Operator::Aggregate(_))
        });
        let always_matches =
            join.condition.is_none() && is_direct && size.is_some_and(|size| size.rows > 0);
        let kept = match &join.kind {
            RightOuter | FullOuter if left => Some(Side::Right),
            _ if left => None,
            kind if right && (kind.is_inner() || matches!(kind, LeftSemi | RightOuter)) => None,
            _ if right => Some(Side::Left),
            LeftSemi if always_matches => Some(Side::Left),
            LeftAnti if always_matches || size.is_some_and(|size| size.has_null_key) => None,
            _ => return None,
        };
        let Some(kept) = kept
            .map(|side| *side.of(&sides))
            .filter(|_| !(left && right))
        else {
            return Some(self.empty(plan));
        };
        // A broadcast can be read only by a join.
        if (self.settled.part_for(kept)).is_some_and(|part| part.is_broadcast()) {
            return None;
        }
        let cause = match left || right {
            true => "One side of a join had no rows",
            false => "Every row was sure of a match",
        };
        (self.dropped_joins).push(format!("{cause}, so the join was dropped."));
        if matches!(join.kind, LeftSemi | LeftAnti) {
            return Some(kept.clone());
        }
        let output = |column: Expr| match &join.kind {
            _ if column.reads_only(kept.output()) => column,
            JoinKind::Existence(_) => Expr::literal(false).named_as(&column),
            _ => Expr::literal(Scalar::null(DataType::Null))
                .coerce(column.data_type(), Default::default())
                .named_as(&column),
        };
        Some(kept.giving(plan.columns().into_iter().map(output).collect()))
    }

    fn union(&mut self, plan: &Plan) -> Option<Plan> {
        let inputs = plan.children().iter().filter(|input| !self.is_empty(input));
        let rest = match Vec::from_iter(inputs.cloned()) {
            all if all.len() == plan.children().len() => return None,
            none if none.is_empty() => return Some(self.empty(plan)),
            one if one.len() == 1 => one.first()?.clone(),
            several => plan.with_children(several),
        };
        if rest.columns() == plan.columns() {
            return Some(rest);
        }
        let pairs = rest.columns().into_iter().zip(plan.columns());
        Some(rest.giving(pairs.map(|(own, column)| own.named_as(&column)).collect()))
    }

    fn eliminate_limit(&self, plan: &Plan) -> Option<Plan> {
        let is_limit = matches!(
            plan.kind(),
            PlanKind::GlobalLimit(_) | PlanKind::LocalLimit(_)
        );
        let input = plan
            .input()
            .filter(|_| is_limit && self.runs("EliminateLimits"))?;
        (self.max_rows(input)? <= plan.limit_count()? as u64).then(|| input.clone())
    }

    /// One row is sorted and distinct already.
    fn optimize_one_row(&self, plan: &Plan) -> Option<Plan> {
        let input = plan.input().filter(|_| self.runs("OptimizeOneRowPlan"))?;
        let is_one_row = || self.max_rows(input).is_some_and(|most| most <= 1);
        match plan.kind() {
            PlanKind::Sort { .. } if is_one_row() => Some(input.clone()),
            PlanKind::Aggregate { keys, outputs }
                if !keys.is_empty() && !outputs.iter().any(Expr::has_aggregate) && is_one_row() =>
            {
                Some(input.giving(outputs.clone()))
            }
            _ => None,
        }
    }

    /// A bound that rests on what was measured.
    fn max_rows(&self, plan: &Plan) -> Option<u64> {
        if let Some(part) = self.settled.part_for(plan) {
            return match &part.operator {
                Operator::Aggregate(step) if step.keys.is_empty() => Some(1),
                _ => Some(self.settled.size_of(plan)?.rows),
            };
        }
        let mut inputs = plan.children().iter().map(|input| self.max_rows(input));
        match plan.kind() {
            PlanKind::Aggregate { keys, .. } if keys.is_empty() => Some(1),
            PlanKind::Project(_)
            | PlanKind::Filter(_)
            | PlanKind::Sort { .. }
            | PlanKind::Window { .. }
            | PlanKind::Aggregate { .. }
            | PlanKind::Repartition { .. }
            | PlanKind::RepartitionByExpression { .. } => inputs.next()?,
            PlanKind::Union => inputs.try_fold(0_u64, |sum, rows| sum.checked_add(rows?)),
            PlanKind::Join(join) if !join.kind.gives_pairs() => inputs.next()?,
            PlanKind::Join(join) => {
                let (left, right) = (inputs.next()??, inputs.next()??);
                let alone = match join.kind {
                    JoinKind::FullOuter => left.checked_add(right)?,
                    JoinKind::RightOuter => right,
                    JoinKind::Inner | JoinKind::Cross => 0,
                    _ => left,
                };
                Some(left.checked_mul(right)?.max(alone))
            }
            _ => None,
        }
    }

    fn runs(&self, rule: &str) -> bool {
        self.excluded.iter().all(|excluded| excluded != rule)
    }

    fn may_empty(&self) -> bool {
        self.runs("AQEPropagateEmptyRelation")
    }

    fn is_empty(&self, plan: &Plan) -> bool {
        self.emptied.contains_key(&Link::to(plan))
            || (self.may_empty() && (self.settled.size_of(plan)).is_some_and(|it| it.rows == 0))
    }

    fn is_repartition(&self, plan: &Plan) -> bool {
        use ShuffleCause::{RepartitionByColumn, RepartitionByNumber};
        let cause = self
            .settled
            .part_for(plan)
            .and_then(|part| part.shuffle_cause());
        matches!(cause, Some(RepartitionByColumn | RepartitionByNumber))
    }

    fn empty(&mut self, plan: &Plan) -> Plan {
        let kind = PlanKind::LocalRelation {
            output: plan.output().to_vec(),
            rows: Batch::empty(plan.output().iter().map(|column| &column.data_type)),
        };
        let relation = Plan::analyzed(kind, Vec::new(), plan.origin());
        let dropped = Dropped {
            _relation: relation.clone(),
            text: self.text_of(plan),
        };
        self.emptied.insert(Link::to(&relation), dropped);
        relation
    }

    fn text_of(&self, plan: &Plan) -> String {
        tree_text::draw((plan, false), |(node, is_in_stage)| {
            if let Some(dropped) = self.emptied.get(&Link::to(node)) {
                let top = dropped.text.lines().next().unwrap_or_default();
                return (format!("EmptyRelation {top}"), Vec::new());
            }
            if let Some(part) = self.settled.part_for(node).filter(|_| !is_in_stage) {
                let stage = self.settled.progress.and_then(|it| it.stage_line(part));
                let stage = stage.unwrap_or_else(|| part.describe(Detail::Simple));
                let line = format!("LogicalQueryStage {}, {stage}", node.line());
                return (line, vec![(node, true)]);
            }
            let children = node.children().iter().map(|child| (child, is_in_stage));
            (node.line(), children.collect())
        })
    }
}
