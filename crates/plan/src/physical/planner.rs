//! From an optimized logical plan to a physical one.

use std::cell::Cell;

use kindling_protocol::{Error, Origin, Result};

use super::partitioning::Distribution;
use super::{Operator, Partitioning, Physical, PhysicalPlan, ShuffleCause, aggregation};
use crate::{
    Attribute, Expr, ExprKind, Plan, PlanKind, Range, ScanRequest, Settings, SortOrder, Table,
};

pub fn plan(optimized: &Plan, settings: &Settings) -> Result<PhysicalPlan> {
    let planner = Planner {
        settings,
        may_shuffle: Cell::new(false),
    };
    let root = match limited_input(optimized) {
        Some((count, input)) if sorted_input(input).is_none() => planner
            .plan(input)?
            .under(Operator::CollectLimit(count), optimized.origin())
            .arranged(Partitioning::Single),
        _ => planner.plan(optimized)?,
    };
    Ok(PhysicalPlan {
        adaptive: settings.adaptive && planner.may_shuffle.get(),
        root,
    })
}

struct Planner<'a> {
    settings: &'a Settings,
    /// Whether any operator cares where its rows are, even if they turn out to be there already.
    may_shuffle: Cell<bool>,
}

impl Planner<'_> {
    fn plan(&self, plan: &Plan) -> Result<Physical> {
        if let Some(shortcut) = self
            .scan_with_filters(plan)
            .or_else(|| self.take_ordered(plan))
        {
            return shortcut;
        }
        let mut inputs = Vec::with_capacity(plan.children().len());
        for child in plan.children() {
            inputs.push(self.plan(child)?);
        }
        if let PlanKind::Union = plan.kind() {
            return Ok(Physical {
                children: inputs,
                ..Physical::leaf(Operator::Union, plan.output(), plan.origin())
            });
        }
        match inputs.pop() {
            Some(input) => self.unary(plan, input),
            None => self.leaf(plan),
        }
    }

    fn leaf(&self, plan: &Plan) -> Result<Physical> {
        let leaf = |operator| Physical::leaf(operator, plan.output(), plan.origin());
        Ok(match plan.kind() {
            PlanKind::LocalRelation { rows, .. } => {
                let partitions = rows.rows.min(self.settings.default_parallelism);
                leaf(Operator::LocalTableScan {
                    rows: rows.clone(),
                    partitions,
                })
            }
            PlanKind::OneRowRelation => leaf(Operator::OneRow),
            PlanKind::Range(range) => self.range(range, plan),
            _ => return Err(unplannable(plan)),
        })
    }

    fn range(&self, range: &Range, plan: &Plan) -> Physical {
        let partitions = range
            .partitions
            .unwrap_or(self.settings.default_parallelism);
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
            (PlanKind::LocalLimit(_), Some(count)) => {
                input.under(Operator::LocalLimit(count), origin)
            }
            (PlanKind::GlobalLimit(_), Some(count)) => input
                .distributed(Distribution::Clustered(&[]), settings, origin)
                .under(Operator::GlobalLimit(count), origin),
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

    /// A limit over a sort keeps the best rows as it goes.
    fn take_ordered(&self, plan: &Plan) -> Option<Result<Physical>> {
        let (limit, projected) = limited_input(plan)?;
        let (order, input) = sorted_input(projected)?;
        let outputs = match projected.kind() {
            PlanKind::Project(outputs) => outputs.clone(),
            _ => input.columns(),
        };
        let operator = Operator::TakeOrdered {
            limit,
            order: order.to_vec(),
            outputs: outputs.clone(),
        };
        Some(self.plan(input).map(|input| {
            let taken = input
                .under(operator, projected.origin())
                .arranged(Partitioning::Single);
            Physical {
                ordering: order.to_vec(),
                ..taken
            }
            .giving(&outputs)
        }))
    }

    /// A table, with the filter and projection right above it: these decide what the scan reads.
    fn scan_with_filters(&self, plan: &Plan) -> Option<Result<Physical>> {
        let (outputs, filtered) = match (plan.kind(), plan.input()) {
            (PlanKind::Project(outputs), Some(input)) => (Some(outputs), input),
            _ => (None, plan),
        };
        let (filters, relation) = match (filtered.kind(), filtered.input()) {
            (PlanKind::Filter(condition), Some(input)) if condition.is_deterministic() => {
                (condition.conjuncts(), input)
            }
            _ => (Vec::new(), filtered),
        };
        let PlanKind::Relation { table, output } = relation.kind() else {
            return None;
        };
        let outputs = outputs.cloned().unwrap_or_else(|| plan.columns());
        let scanned = self.scan(
            table.as_ref(),
            output,
            &outputs,
            &filters,
            relation.origin(),
        );
        Some(scanned.and_then(|(scan, remaining)| {
            let rows = if remaining.is_empty() {
                scan
            } else {
                scan.under(
                    Operator::Filter(Expr::all_of(&remaining)?),
                    filtered.origin(),
                )
            };
            Ok(project(rows, &outputs, plan.origin()))
        }))
    }

    /// The scan, and the filters that it leaves to others.
    fn scan(
        &self,
        table: &dyn Table,
        columns: &[Attribute],
        outputs: &[Expr],
        filters: &[Expr],
        origin: &Origin,
    ) -> Result<(Physical, Vec<Expr>)> {
        let read = Expr::column_ids(outputs);
        let needed: Vec<_> = columns
            .iter()
            .filter(|column| read.contains(&column.id))
            .cloned()
            .collect();
        let planned = table.scan(&ScanRequest {
            columns,
            needed: &needed,
            filters,
            settings: self.settings,
        })?;
        let columnar = planned.scan.is_columnar();
        let scan = Physical::leaf(Operator::Scan(planned.scan), &planned.output, origin);
        Ok((
            if columnar {
                scan.under(Operator::ColumnarToRow, origin)
            } else {
                scan
            },
            planned.remaining_filters,
        ))
    }
}

/// A projection, unless `input` already gives just those columns.
fn project(input: Physical, outputs: &[Expr], origin: &Origin) -> Physical {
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

/// The count and the input of a pair of global and local limits.
fn limited_input(plan: &Plan) -> Option<(usize, &Plan)> {
    let local = plan.input()?;
    let (PlanKind::GlobalLimit(_), PlanKind::LocalLimit(_)) = (plan.kind(), local.kind()) else {
        return None;
    };
    Some((plan.limit_count()?, local.input()?))
}

/// The keys and the input of a global sort, which may be under a projection.
fn sorted_input(plan: &Plan) -> Option<(&[Expr], &Plan)> {
    let sort = if let PlanKind::Project(_) = plan.kind() {
        plan.input()?
    } else {
        plan
    };
    let PlanKind::Sort {
        order,
        global: true,
    } = sort.kind()
    else {
        return None;
    };
    Some((order, sort.input()?))
}

fn may_shuffle(operator: &PlanKind) -> bool {
    matches!(
        operator,
        PlanKind::Aggregate { .. }
            | PlanKind::Sort { global: true, .. }
            | PlanKind::GlobalLimit(_)
            | PlanKind::Repartition { shuffle: true, .. }
            | PlanKind::RepartitionByExpression { .. }
    )
}

fn unplannable(plan: &Plan) -> Error {
    Error::bug(format!("no physical operator for {}", plan.line()))
}
