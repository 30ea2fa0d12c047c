//! From an optimized logical plan to a physical one.

use std::cell::{Cell, RefCell};
use std::collections::HashMap;

use kindling_protocol::{Error, Origin, Result};

use super::adaptive::{self, Link};
use super::partitioning::{Distribution, next_plan_id};
use super::settled::Settled;
use super::{
    Operator, Partitioning, Physical, PhysicalPlan, Progress, aggregation, python_aggregation,
    subqueries,
};
use crate::{Expr, ExprKind, Plan, PlanKind, Range, Settings, SortOrder};

pub fn plan(optimized: &Plan, settings: &Settings) -> Result<PhysicalPlan> {
    let (mut plan, mut planned) = (plan_tree(optimized, settings)?, Vec::new());
    subqueries::plan_all(&plan, settings, &mut planned)?;
    plan.adaptive |= settings.adaptive && !planned.is_empty();
    plan.start.subqueries = planned.into();
    if !plan.adaptive && settings.operators.reuses_exchanges {
        plan.start.reuse_within(&plan.root, &mut Vec::new());
    }
    Ok(plan)
}

/// Leaves its subqueries unplanned.
pub(super) fn plan_tree(optimized: &Plan, settings: &Settings) -> Result<PhysicalPlan> {
    let logical = adaptive::unshared(optimized);
    let planner = Planner::new(settings, Settled::default());
    let root = planner.root(&logical)?;
    let reads_adaptive_plan = |node: &Physical| matches!(&node.operator, Operator::Scan(scan) if scan.cached_plan().is_some_and(|plan| plan.adaptive));
    let may_adapt = planner.may_shuffle.get()
        || settings.adaptation.is_forced
        || root.nodes().any(reads_adaptive_plan);
    Ok(PhysicalPlan {
        root,
        adaptive: settings.adaptive && may_adapt,
        logical,
        keeps_final_partitions: settings.adaptation.keeps_final_partitions,
        own_settings: None,
        id: next_plan_id(),
        operators: settings.operators,
        start: Progress::default(),
        last_run: Default::default(),
    })
}

pub(super) struct Planner<'a> {
    pub settings: &'a Settings,
    pub settled: Settled<'a>,
    /// The sizes that have been estimated so far.
    pub sizes: RefCell<HashMap<Link, u128>>,
    /// Whether any operator cares where its rows are, even if they turn out to be there already.
    pub may_shuffle: Cell<bool>,
}

/// Whether the operator above minds the order of the columns that it is given.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum ColumnOrder {
    Kept,
    Any,
}

impl<'a> Planner<'a> {
    pub fn new(settings: &'a Settings, settled: Settled<'a>) -> Self {
        Self {
            settings,
            settled,
            sizes: RefCell::default(),
            may_shuffle: Cell::new(false),
        }
    }

    pub fn root(&self, plan: &Plan) -> Result<Physical> {
        let mut root = self
            .collect_limit(plan)
            .unwrap_or_else(|| self.plan(plan))?;
        super::buckets::drop_unneeded(&mut root, self.settings);
        Ok(root)
    }

    pub fn plan(&self, plan: &Plan) -> Result<Physical> {
        self.plan_in(plan, ColumnOrder::Kept)
    }

    pub fn plan_in(&self, plan: &Plan, columns: ColumnOrder) -> Result<Physical> {
        if let Some(part) = self.settled.part_for(plan) {
            return Ok(part.clone());
        }
        let mut planned = self
            .shortcut(plan, columns)
            .unwrap_or_else(|| self.over_inputs(plan, columns))?;
        planned.logical = Some(plan.clone());
        Ok(planned)
    }

    /// Where several logical operators are planned as one.
    fn shortcut(&self, plan: &Plan, columns: ColumnOrder) -> Option<Result<Physical>> {
        if let PlanKind::UnionLoop { .. } = plan.kind() {
            return Some(self.leaf(plan));
        }
        // A scan takes in the two operators above it, unless it has run already.
        let has_run = (plan.nodes().take(3)).any(|node| self.settled.part_for(node).is_some());
        (!has_run)
            .then(|| self.scan_with_filters(plan, columns))
            .flatten()
            .or_else(|| self.take_ordered(plan))
            .or_else(|| self.global_limit(plan))
    }

    fn over_inputs(&self, plan: &Plan, columns: ColumnOrder) -> Result<Physical> {
        let columns = match plan.kind() {
            PlanKind::Project(_) | PlanKind::Aggregate { .. } => ColumnOrder::Any,
            PlanKind::Filter(_)
            | PlanKind::Join(_)
            | PlanKind::Window { .. }
            | PlanKind::WindowGroupLimit(_)
            | PlanKind::Expand { .. } => columns,
            _ => ColumnOrder::Kept,
        };
        let mut inputs = Vec::with_capacity(plan.children().len());
        for child in plan.children() {
            inputs.push(self.plan_in(child, columns)?);
        }
        self.operator(plan, inputs)
    }

    fn operator(&self, plan: &Plan, mut inputs: Vec<Physical>) -> Result<Physical> {
        match plan.kind() {
            PlanKind::Union => Ok(self.union(plan, inputs)),
            PlanKind::Apply(apply) => self.apply(plan, apply, inputs),
            PlanKind::Join(join) => self.join(plan, join, inputs),
            _ => match inputs.pop() {
                Some(input) => self.unary(plan, input),
                None => self.leaf(plan),
            },
        }
    }

    fn leaf(&self, plan: &Plan) -> Result<Physical> {
        let leaf = |operator| Physical::leaf(operator, plan.output(), plan.origin());
        let dropped = (self.settled.emptied).and_then(|emptied| emptied.get(&Link::to(plan)));
        Ok(match plan.kind() {
            _ if let Some(dropped) = dropped => leaf(Operator::EmptyRelation {
                dropped: dropped.text.clone(),
                plan_id: next_plan_id(),
            }),
            PlanKind::LocalRelation { rows, .. } => {
                let partitions = rows.rows.min(self.settings.leaf_parallelism());
                leaf(Operator::LocalTableScan {
                    rows: rows.clone(),
                    partitions,
                })
            }
            PlanKind::OneRowRelation => leaf(Operator::OneRow),
            PlanKind::UnionLoop { .. } => leaf(Operator::UnionLoop {
                plan: plan.clone(),
                limit: None,
            }),
            PlanKind::Range(range) => self.range(range, plan),
            _ => return Err(unplannable(plan)),
        })
    }

    fn range(&self, range: &Range, plan: &Plan) -> Physical {
        let partitions = range.partitions.unwrap_or(self.settings.leaf_parallelism());
        let descending = range.step < 0;
        let ordering = vec![Expr::column(&range.id).wrap(ExprKind::Sort(SortOrder {
            descending,
            nulls_first: !descending,
        }))];
        let partitioning = match partitions {
            _ if range.row_count() == 0 => Partitioning::Unknown,
            1 => Partitioning::Single,
            _ => Partitioning::Range {
                order: ordering.clone(),
                partitions,
            },
        };
        let operator = Operator::Range {
            range: range.clone(),
            partitions,
        };
        Physical {
            partitioning,
            ordering,
            ..Physical::leaf(operator, plan.output(), plan.origin())
        }
    }

    fn unary(&self, plan: &Plan, input: Physical) -> Result<Physical> {
        let (settings, origin) = (self.settings, plan.origin());
        self.may_shuffle
            .update(|so_far| so_far || may_shuffle(plan.kind()));
        Ok(match (plan.kind(), plan.limit_count()) {
            (PlanKind::Project(outputs), _) => input
                .under(Operator::Project(outputs.clone()), origin)
                .giving(outputs),
            (PlanKind::Filter(condition), _) => {
                input.under(Operator::Filter(condition.clone()), origin)
            }
            (PlanKind::Expand { projections, .. }, _) => input
                .under(Operator::Expand(projections.clone()), origin)
                .arranged(Partitioning::Unknown)
                .giving(&plan.columns()),
            (PlanKind::Aggregate { keys, outputs }, _)
                if (outputs.iter().flat_map(Expr::nodes)).any(Expr::is_python_aggregate) =>
            {
                python_aggregation::plan(keys, outputs, input, settings, origin)?
            }
            (PlanKind::Aggregate { keys, outputs }, _) => {
                aggregation::plan(keys, outputs, input, settings, origin)?
            }
            (
                PlanKind::Sort {
                    order,
                    global: true,
                },
                _,
            ) => input
                .distributed(Distribution::Ordered(order), settings, origin)
                .sorted(order, true, settings, origin),
            (
                PlanKind::Sort {
                    order,
                    global: false,
                },
                _,
            ) => input.sorted(order, false, settings, origin),
            (PlanKind::LocalLimit(_), Some(count)) => input
                .needing_only(Some(count))
                .under(Operator::LocalLimit(count), origin),
            (
                PlanKind::Window {
                    functions,
                    partition,
                    order,
                },
                _,
            ) => self.window(plan, [functions, partition, order], input)?,
            (PlanKind::Generate(generate), _) => input
                .under(Operator::Generate(generate.clone()), origin)
                .giving(&plan.columns()),
            (PlanKind::EvalPython(eval), _) if eval.name() == "ArrowEvalPython" => input
                .unconverted()
                .under(Operator::EvalPython(eval.clone()), origin)
                .giving(&plan.columns()),
            (PlanKind::EvalPython(eval), _) => input
                .under(Operator::EvalPython(eval.clone()), origin)
                .giving(&plan.columns()),
            (PlanKind::EvalPythonTable(generate), _) => input
                .under(Operator::EvalPythonTable(generate.clone()), origin)
                .giving(&plan.columns()),
            (PlanKind::Sample(sample), _) => input.under(Operator::Sample(*sample), origin),
            (
                PlanKind::Repartition {
                    partitions,
                    shuffle: false,
                },
                _,
            ) => {
                let partitioning = if *partitions == 1 {
                    Partitioning::Single
                } else {
                    Partitioning::Unknown
                };
                input
                    .under(Operator::Coalesce(*partitions), origin)
                    .arranged(partitioning)
            }
            (
                PlanKind::Repartition {
                    partitions,
                    shuffle: true,
                },
                _,
            ) => self.repartition(input, &[], Some(*partitions), origin),
            (PlanKind::RepartitionByExpression { keys, partitions }, _) => {
                self.repartition(input, keys, *partitions, origin)
            }
            (PlanKind::Rebalance { keys, partitions }, _) => {
                self.rebalance(input, keys, *partitions, origin)
            }
            (PlanKind::WindowGroupLimit(limit), _) => {
                self.limit_groups(input, limit.clone(), origin)
            }
            _ => return Err(unplannable(plan)),
        })
    }
}

/// A projection, unless `input` already gives just those columns.
pub(super) fn project(
    input: Physical,
    outputs: &[Expr],
    columns: ColumnOrder,
    origin: &Origin,
) -> Physical {
    let id = |output: &Expr| output.as_column().map(|column| column.id);
    let mut wanted = Vec::from_iter(outputs.iter().map(id));
    let mut given = Vec::from_iter(input.output.iter().map(|column| Some(column.id)));
    if columns == ColumnOrder::Any {
        wanted.sort_unstable();
        given.sort_unstable();
    }
    if wanted == given {
        return input;
    }
    input
        .under(Operator::Project(outputs.to_vec()), origin)
        .giving(outputs)
}

fn may_shuffle(operator: &PlanKind) -> bool {
    matches!(
        operator,
        PlanKind::Aggregate { .. } | PlanKind::Sort { global: true, .. }
    )
}

fn unplannable(plan: &Plan) -> Error {
    Error::bug(format!("no physical operator for {}", plan.line()))
}
