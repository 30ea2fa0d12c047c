//! From an optimized logical plan to a physical one.

use std::cell::{Cell, RefCell};
use std::collections::HashMap;

use kindling_protocol::{Error, Origin, Result};

use super::adaptive::{self, Link, Settled};
use super::partitioning::Distribution;
use super::{
    Operator, Partitioning, Physical, PhysicalPlan, ShuffleCause, aggregation, python_aggregation,
    union,
};
use crate::{Contents, Expr, ExprKind, Plan, PlanKind, Range, Settings, SortOrder};

pub fn plan(optimized: &Plan, settings: &Settings) -> Result<PhysicalPlan> {
    let logical = match adaptive::may_change(optimized) {
        true => adaptive::unshared(optimized),
        false => optimized.clone(),
    };
    let planner = Planner::new(settings, Settled::default());
    let root = planner.root(&logical)?;
    let subqueries = plan_subqueries(&logical, settings)?;
    let adaptive = settings.adaptive && (planner.may_shuffle.get() || !subqueries.is_empty());
    Ok(PhysicalPlan {
        root,
        adaptive,
        logical,
        subqueries,
    })
}

fn plan_subqueries(query: &Plan, settings: &Settings) -> Result<Vec<(Expr, PhysicalPlan)>> {
    let mut planned: Vec<(Expr, PhysicalPlan)> = Vec::new();
    let holders = query
        .nodes()
        .filter(|node| node.contains(Contents::SUBQUERY));
    for node in holders.flat_map(Plan::expressions).flat_map(Expr::nodes) {
        if let Some(subquery) = node.as_subquery()
            && planned.iter().all(|(known, _)| known != node)
        {
            let inner = PhysicalPlan {
                adaptive: settings.adaptive,
                ..plan(&subquery.plan, settings)?
            };
            planned.push((node.clone(), inner));
        }
    }
    Ok(planned)
}

pub(super) struct Planner<'a> {
    pub settings: &'a Settings,
    pub settled: Settled<'a>,
    /// The sizes that have been estimated so far.
    pub sizes: RefCell<HashMap<Link, u128>>,
    /// Whether any operator cares where its rows are, even if they turn out to be there already.
    pub may_shuffle: Cell<bool>,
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
        if let Some(part) = self.settled.part_for(plan) {
            return Ok(part.clone());
        }
        let mut planned = self
            .shortcut(plan)
            .unwrap_or_else(|| self.over_inputs(plan))?;
        planned.link = Some(Link::to(plan));
        Ok(planned)
    }

    /// Where several logical operators are planned as one.
    fn shortcut(&self, plan: &Plan) -> Option<Result<Physical>> {
        if let PlanKind::UnionLoop { .. } = plan.kind() {
            return Some(self.leaf(plan));
        }
        self.scan_with_filters(plan)
            .or_else(|| self.take_ordered(plan))
            .or_else(|| self.global_limit(plan))
            .or_else(|| self.filter_on_rank(plan))
    }

    fn over_inputs(&self, plan: &Plan) -> Result<Physical> {
        let mut inputs = Vec::with_capacity(plan.children().len());
        for child in plan.children() {
            inputs.push(self.plan(child)?);
        }
        self.operator(plan, inputs)
    }

    fn operator(&self, plan: &Plan, mut inputs: Vec<Physical>) -> Result<Physical> {
        match plan.kind() {
            PlanKind::Union => Ok(union::plan(plan, inputs)),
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
        Ok(match plan.kind() {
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
            (PlanKind::Project(outputs), _) => project(input, outputs, origin),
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
                .sorted(order, true, origin),
            (
                PlanKind::Sort {
                    order,
                    global: false,
                },
                _,
            ) => input.sorted(order, false, origin),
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
            _ => return Err(unplannable(plan)),
        })
    }

    fn repartition(
        &self,
        input: Physical,
        keys: &[Expr],
        count: Option<usize>,
        origin: &Origin,
    ) -> Physical {
        let partitions = count.unwrap_or(self.settings.shuffle_partitions);
        let partitioning = match keys {
            _ if partitions == 1 => Partitioning::Single,
            [] => Partitioning::RoundRobin(partitions),
            [key] if matches!(key.as_call(), Some(("direct_shuffle_partition_id", _))) => {
                Partitioning::ById {
                    key: key.clone(),
                    partitions,
                }
            }
            _ if keys
                .iter()
                .all(|key| matches!(key.kind(), ExprKind::Sort(_))) =>
            {
                Partitioning::Range {
                    order: keys.to_vec(),
                    partitions,
                }
            }
            _ => Partitioning::Hash {
                keys: keys.to_vec(),
                partitions,
            },
        };
        let cause = if count.is_some() {
            ShuffleCause::RepartitionByNumber
        } else {
            ShuffleCause::RepartitionByColumn
        };
        input.shuffled(partitioning, cause, origin)
    }
}

/// A projection, unless `input` already gives just those columns.
pub(super) fn project(input: Physical, outputs: &[Expr], origin: &Origin) -> Physical {
    let given = outputs
        .iter()
        .map(|output| output.as_column().map(|column| column.id));
    if given.eq(input.output.iter().map(|column| Some(column.id))) {
        return input;
    }
    input
        .under(Operator::Project(outputs.to_vec()), origin)
        .giving(outputs)
}

fn may_shuffle(operator: &PlanKind) -> bool {
    matches!(
        operator,
        PlanKind::Aggregate { .. }
            | PlanKind::Sort { global: true, .. }
            | PlanKind::Repartition { shuffle: true, .. }
            | PlanKind::RepartitionByExpression { .. }
    )
}

fn unplannable(plan: &Plan) -> Error {
    Error::bug(format!("no physical operator for {}", plan.line()))
}
