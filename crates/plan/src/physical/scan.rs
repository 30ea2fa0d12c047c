//! Planning the reading of a table, which is told the columns and the rows that are wanted.

use kindling_protocol::{Origin, Result};

use super::planner::{ColumnOrder, Planner, project};
use super::{Operator, Partitioning, Physical};
use crate::{Attribute, Contents, Expr, ExprKind, Plan, PlanKind, ScanRequest, Table};

impl Planner<'_> {
    /// A table, with the filter and projection right above it: these decide what the scan reads.
    pub(super) fn scan_with_filters(
        &self,
        plan: &Plan,
        columns: ColumnOrder,
    ) -> Option<Result<Physical>> {
        let (outputs, filtered) = match (plan.kind(), plan.input()) {
            (PlanKind::Project(outputs), Some(input)) => (Some(outputs), input),
            _ => (None, plan),
        };
        let (filters, relation) = match (filtered.kind(), filtered.input()) {
            (PlanKind::Filter(condition), Some(input)) => (condition.conjuncts(), input),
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
            let is_projected =
                matches!(&scan.operator, Operator::Scan(scan) if scan.is_always_projected());
            let is_whole =
                matches!(&scan.operator, Operator::Scan(scan) if !scan.is_offered_filters());
            let rows = match filtered.kind() {
                _ if remaining.is_empty() => scan,
                PlanKind::Filter(condition) if is_whole => {
                    scan.under(Operator::Filter(condition.clone()), filtered.origin())
                }
                _ => scan.under(
                    Operator::Filter(Expr::all_of(&remaining)?),
                    filtered.origin(),
                ),
            };
            if is_projected {
                return Ok(rows
                    .under(Operator::Project(outputs.clone()), plan.origin())
                    .giving(&outputs));
            }
            Ok(project(rows, &outputs, columns, plan.origin()))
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
        let all = filters;
        // A subquery has no value yet, and a random condition must see each row just once.
        let (withheld, filters): (Vec<_>, Vec<_>) = filters
            .iter()
            .cloned()
            .partition(|filter| filter.contains(Contents::SUBQUERY | Contents::RANDOM));
        let read = Expr::column_ids(outputs.iter().chain(&withheld));
        let needed: Vec<_> = columns
            .iter()
            .filter(|column| read.contains(&column.id))
            .cloned()
            .collect();
        let planned = table.scan(&ScanRequest {
            columns,
            needed: &needed,
            outputs,
            withheld: &withheld,
            filters: &filters,
            settings: self.settings,
        })?;
        let columnar = planned.scan.is_columnar();
        let is_late = |filter: &&Expr| filter.is_deterministic();
        let late = withheld
            .iter()
            .filter(is_late)
            .filter(|_| planned.scan.awaiting(&[]).is_some());
        let scan = Physical {
            late_filters: late.cloned().collect(),
            partitioning: planned.scan.partitioning(),
            ordering: planned.scan.ordering(),
            ..Physical::leaf(
                Operator::Scan(planned.scan.clone()),
                &planned.output,
                origin,
            )
        };
        let mut remaining = planned.remaining_filters;
        if !withheld.is_empty() {
            let is_left = |filter: &&Expr| withheld.contains(filter) || remaining.contains(filter);
            remaining = all.iter().filter(is_left).cloned().collect();
            remaining.retain(|filter| !scan.prunes_by(filter));
        }
        Ok((
            if columnar {
                scan.under(Operator::ColumnarToRow, origin)
            } else {
                scan
            },
            remaining,
        ))
    }
}

impl Physical {
    /// Just what is known of its rows. It keeps no source alive.
    pub fn bare(&self) -> Self {
        Self {
            partitioning: self.partitioning.clone(),
            ordering: self.ordering.clone(),
            ..Self::leaf(Operator::OneRow, &self.output, &self.origin)
        }
    }

    /// How its rows are spread and sorted, in terms of other columns that stand for its own.
    pub fn arrangement_as(&self, columns: &[Attribute]) -> (Partitioning, Vec<Expr>) {
        let renamed = |(own, other): (&Attribute, &Attribute)| {
            Expr::column(own).wrap(ExprKind::Alias {
                name: other.name.clone(),
                id: other.id,
                metadata: None,
            })
        };
        let outputs: Vec<_> = self.output.iter().zip(columns).map(renamed).collect();
        let given = self.bare().giving(&outputs);
        (given.partitioning, given.ordering)
    }

    /// Whether this is one of a scan's late filters that decides which folders it reads.
    pub fn prunes_by(&self, filter: &Expr) -> bool {
        matches!(&self.operator, Operator::Scan(scan) if filter.reads_only(scan.partition_columns()))
            && filter.columns().next().is_some()
            && self.late_filters.contains(filter)
    }
}
