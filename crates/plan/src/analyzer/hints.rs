//! Hints. As in Spark, one that is unknown, or that names no table of the query, does nothing.

use kindling_protocol::{Error, Origin, Result};

use super::Analyzer;
use crate::physical::partition_count;
use crate::{Expr, ExprKind, JoinHint, Name, Plan, PlanKind, SortOrder};

impl Analyzer<'_> {
    pub(super) fn hint(
        &self,
        name: &str,
        arguments: &[Expr],
        input: &Plan,
        origin: &Origin,
    ) -> Result<Plan> {
        let name = name.to_uppercase();
        let hint = match name.as_str() {
            "BROADCAST" | "BROADCASTJOIN" | "MAPJOIN" => JoinHint::Broadcast,
            "MERGE" | "SHUFFLE_MERGE" | "MERGEJOIN" => JoinHint::Merge,
            "SHUFFLE_HASH" => JoinHint::ShuffleHash,
            "SHUFFLE_REPLICATE_NL" => JoinHint::ShuffleReplicateNl,
            "COALESCE" | "REPARTITION" | "REPARTITION_BY_RANGE" | "REBALANCE" => {
                return self.partitioning_hint(&name, arguments, input, origin);
            }
            _ => return Ok(input.clone()),
        };
        if arguments.is_empty() {
            return Ok(input.under(PlanKind::Hint(hint), origin));
        }
        let tables: Vec<_> = arguments
            .iter()
            .filter_map(|argument| name_in(argument)?.pop())
            .collect();
        self.hint_tables(hint, &tables, input)
    }

    /// It reaches the tables of this query, but not those of its views and subqueries.
    fn hint_tables(&self, hint: JoinHint, tables: &[Name], plan: &Plan) -> Result<Plan> {
        match plan.kind() {
            PlanKind::SubqueryAlias(name)
                if tables
                    .iter()
                    .any(|table| self.settings.same_name(table, name)) =>
            {
                Ok(plan.under(PlanKind::Hint(hint), plan.origin()))
            }
            PlanKind::SubqueryAlias(_) => Ok(plan.clone()),
            _ => plan.map_children(|child| self.hint_tables(hint, tables, child)),
        }
    }

    /// `NAME([count,] columns...)`.
    fn partitioning_hint(
        &self,
        name: &str,
        arguments: &[Expr],
        input: &Plan,
        origin: &Origin,
    ) -> Result<Plan> {
        let count = arguments
            .first()
            .and_then(|first| first.as_literal()?.as_i64());
        let column = |argument: &Expr| match name_in(argument) {
            Some(parts) => Expr::new(
                ExprKind::UnresolvedColumn(parts),
                Vec::new(),
                origin.clone(),
            ),
            None => argument.clone(),
        };
        let mut keys: Vec<_> = arguments
            .iter()
            .skip(usize::from(count.is_some()))
            .map(column)
            .collect();
        let partitions = count.map(partition_count).transpose()?;
        match (name, partitions, keys.is_empty()) {
            ("COALESCE" | "REPARTITION", Some(partitions), true) => {
                return Ok(input.under(
                    PlanKind::Repartition {
                        partitions,
                        shuffle: name != "COALESCE",
                    },
                    origin,
                ));
            }
            ("COALESCE", ..) | ("REPARTITION_BY_RANGE", _, true) => {
                let wanted = if name == "COALESCE" {
                    "one number of partitions"
                } else {
                    "at least one column"
                };
                return Err(Error::analysis(
                    "INVALID_HINT_PARAMETER",
                    "42000",
                    format!("The {name} hint takes {wanted}."),
                ));
            }
            ("REPARTITION_BY_RANGE", ..) => {
                keys = keys
                    .iter()
                    .map(|key| key.wrap(ExprKind::Sort(SortOrder::ASCENDING)))
                    .collect();
            }
            // Only adaptive execution can even the partitions out.
            ("REBALANCE", ..) if !self.settings.adaptive => return Ok(input.clone()),
            ("REBALANCE", ..) => {
                let rebalance = |keys| PlanKind::Rebalance { keys, partitions };
                return self.partitioned_by(&keys, input, origin, rebalance);
            }
            _ => {}
        }
        self.repartition(&keys, partitions, input, origin)
    }
}

/// A name is bare in SQL, and a string in Python.
fn name_in(argument: &Expr) -> Option<Vec<Name>> {
    match argument.kind() {
        ExprKind::UnresolvedColumn(parts) => Some(parts.clone()),
        _ => Some(
            argument
                .as_literal()?
                .as_str()?
                .split('.')
                .map(Name::from)
                .collect(),
        ),
    }
}
