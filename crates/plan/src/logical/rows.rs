//! What can be known of a plan's rows without running it.

use crate::{Expr, JoinKind, Plan, PlanKind};

impl Plan {
    /// The most rows that it can give, where that is known.
    pub(crate) fn max_rows(&self) -> Option<u64> {
        match (self.kind(), self.children()) {
            (PlanKind::LocalRelation { rows, .. }, _) => Some(rows.rows as u64),
            (PlanKind::Range(range), _) => Some(range.row_count()),
            (PlanKind::OneRowRelation, _) => Some(1),
            (PlanKind::Aggregate { keys, .. }, _) if keys.is_empty() => Some(1),
            (PlanKind::GlobalLimit(_), _) => Some(self.limit_count()? as u64),
            (PlanKind::Offset(_), [input]) => {
                Some(input.max_rows()?.saturating_sub(self.limit_count()? as u64))
            }
            (PlanKind::Union, inputs) => {
                (inputs.iter()).try_fold(0_u64, |sum, input| sum.checked_add(input.max_rows()?))
            }
            (PlanKind::Join(join), [left, right]) => match join.kind {
                JoinKind::Inner | JoinKind::Cross => {
                    left.max_rows()?.checked_mul(right.max_rows()?)
                }
                JoinKind::LeftOuter => left.max_rows()?.checked_mul(right.max_rows()?.max(1)),
                JoinKind::LeftSemi | JoinKind::LeftAnti => left.max_rows(),
                _ => None,
            },
            (
                PlanKind::Expand { .. }
                | PlanKind::Generate(_)
                | PlanKind::EvalPythonTable(_)
                | PlanKind::Apply(_)
                | PlanKind::Sample(_),
                _,
            ) => None,
            _ => self.input()?.max_rows(),
        }
    }

    pub(crate) fn has_at_most(&self, rows: usize) -> bool {
        self.max_rows().is_some_and(|most| most <= rows as u64)
    }

    /// Whether no two rows agree in all of these columns.
    pub(crate) fn is_unique_by(&self, columns: &[Expr]) -> bool {
        let sources = |outputs: &[Expr]| -> Vec<Expr> {
            let wanted = outputs
                .iter()
                .filter(|output| columns.contains(&output.reference()));
            wanted.map(|output| output.unaliased().clone()).collect()
        };
        match (self.kind(), self.children()) {
            (PlanKind::Aggregate { keys, outputs }, _) => {
                let sources = sources(outputs);
                keys.iter().all(|key| sources.contains(key.unaliased()))
            }
            (PlanKind::Distinct, _) => self.columns().iter().all(|own| columns.contains(own)),
            (PlanKind::Project(outputs), [input]) => input.is_unique_by(&sources(outputs)),
            (PlanKind::Join(join), [left, _]) => {
                matches!(join.kind, JoinKind::LeftSemi | JoinKind::LeftAnti)
                    && left.is_unique_by(columns)
            }
            (
                PlanKind::Filter(_)
                | PlanKind::Sort { .. }
                | PlanKind::Window { .. }
                | PlanKind::GlobalLimit(_)
                | PlanKind::LocalLimit(_)
                | PlanKind::Repartition { .. }
                | PlanKind::RepartitionByExpression { .. },
                [input],
            ) => input.is_unique_by(columns),
            _ => false,
        }
    }
}
