//! `WITH`: each name stands for its query from then on, and with `RECURSIVE` also within it.

use kindling_functions::coercion;
use kindling_protocol::{Error, Field, Result};

use super::Analyzer;
use super::operators::rename_all;
use crate::{Attribute, ColumnId, Expr, JoinKind, Name, Plan, PlanKind};

impl Analyzer<'_> {
    pub(super) fn with_common_tables(
        &mut self,
        names: &[Name],
        recursion: Option<&[Option<usize>]>,
        children: &[Plan],
    ) -> Result<Plan> {
        let (query, definitions) = children
            .split_last()
            .ok_or_else(|| Error::bug("WITH has no query"))?;
        let (mut inner, mut tables) = (self.clone(), Vec::new());
        for (index, (name, definition)) in names.iter().zip(definitions).enumerate() {
            let table = match recursion.and_then(|levels| levels.get(index)) {
                Some(levels) if inner.mentions(definition, name) => {
                    let levels = levels.unwrap_or(self.settings.recursion_levels);
                    inner.recursive(name, definition, levels)?
                }
                _ => inner.analyze(definition)?,
            };
            let id = ColumnId::fresh();
            let used = table.under(PlanKind::CommonTable(id), definition.origin());
            inner.common_tables.push((name.clone(), used));
            tables.push((id, table));
        }
        Ok(inner
            .analyze(query)?
            .under(PlanKind::With(tables), query.origin()))
    }

    fn mentions(&self, plan: &Plan, name: &str) -> bool {
        plan.nodes().any(|node| match node.kind() {
            PlanKind::UnresolvedRelation(parts) => {
                matches!(&parts[..], [own] if self.settings.same_name(own, name))
            }
            kind => kind
                .subqueries()
                .iter()
                .any(|inner| self.mentions(inner, name)),
        })
    }

    /// `definition` is `anchor UNION ALL step`, under the name and the column names.
    fn recursive(&self, name: &Name, definition: &Plan, max_levels: usize) -> Result<Plan> {
        let (mut body, mut column_names) = (definition.input().unwrap_or(definition), None);
        if let (PlanKind::UnresolvedColumnAliases(names), [query]) = (body.kind(), body.children())
        {
            (body, column_names) = (query, Some(names));
        }
        let (origin, mut inner) = (body.origin(), self.clone());
        let (step, anchors) = match (body.kind(), body.children().split_last()) {
            (PlanKind::Union, Some((step, anchors)))
                if !anchors.iter().any(|x| self.mentions(x, name)) =>
            {
                (step, anchors)
            }
            (PlanKind::Distinct, Some((union, _))) if matches!(union.kind(), PlanKind::Union) => {
                let message = "A recursive query needs UNION ALL, not UNION. Remove repeats afterwards, with DISTINCT.";
                return Err(Error::analysis(
                    "UNION_NOT_SUPPORTED_IN_RECURSIVE_CTE",
                    "42836",
                    message,
                ));
            }
            (PlanKind::UnresolvedWith { .. }, _) => {
                return Err(Error::unsupported(
                    "a WITH directly inside a recursive query",
                ));
            }
            _ => {
                let message = format!(
                    "`{name}` reads itself, so it must be a query that does not, then UNION ALL, then one that does."
                );
                return Err(Error::analysis("INVALID_RECURSIVE_CTE", "42836", message));
            }
        };
        let mut anchor = inner.analyze(&match anchors {
            [only] => only.clone(),
            _ => Plan::new(PlanKind::Union, anchors.to_vec(), origin.clone()),
        })?;
        if let Some(names) = column_names {
            anchor = rename_all(names, &anchor, origin)?;
        }
        let (id, columns) = (ColumnId::fresh(), || {
            anchor.output().iter().map(nullable_copy).collect()
        });
        let last_round = PlanKind::UnionLoopRef {
            id,
            output: columns(),
        };
        inner
            .common_tables
            .push((name.clone(), Plan::analyzed(last_round, Vec::new(), origin)));
        let step = inner.analyze(step)?;
        check_references(&step, id)?;
        let children = vec![anchor.clone(), self.fitted(&step, &anchor)?];
        Ok(Plan::analyzed(
            PlanKind::UnionLoop {
                id,
                max_levels,
                output: columns(),
            },
            children,
            origin,
        ))
    }

    /// `step`, with the types of the anchor. These cannot widen, as the step has read them already.
    fn fitted(&self, step: &Plan, anchor: &Plan) -> Result<Plan> {
        self.set_operation(
            &PlanKind::Union,
            &[anchor.clone(), step.clone()],
            step.origin(),
        )?;
        let semantics = self.settings.semantics;
        let fit = |(column, wanted): (&Attribute, &Attribute)| {
            let (found, to) = (&column.data_type, &wanted.data_type);
            let common = coercion::common_type(&[found, to], semantics);
            if common.is_some_and(|common| common.to_string() == to.to_string()) {
                return Ok(Expr::column(column)
                    .coerce(to, semantics)
                    .alias(wanted.name.clone()));
            }
            let message = format!(
                "The column `{}` starts as {to}, and then becomes {found}. Cast it in the first part of the query.",
                wanted.name
            );
            Err(
                Error::analysis("CANNOT_MERGE_INCOMPATIBLE_DATA_TYPE", "42825", message)
                    .with("left", to.quoted())
                    .with("right", found.quoted()),
            )
        };
        Ok(step.giving(
            step.output()
                .iter()
                .zip(anchor.output())
                .map(fit)
                .collect::<Result<_>>()?,
        ))
    }
}

fn nullable_copy(column: &Attribute) -> Attribute {
    Attribute::fresh(&Field {
        nullable: true,
        ..column.to_field()
    })
}

/// A round sees only the last round's rows, so an operator that needs them all would mislead.
fn check_references(step: &Plan, id: ColumnId) -> Result<()> {
    let recurs = |plan: &Plan| {
        plan.nodes()
            .any(|node| matches!(node.kind(), PlanKind::UnionLoopRef { id: own, .. } if *own == id))
    };
    let misplaces = |node: &Plan| match (node.kind(), node.children()) {
        (PlanKind::Aggregate { .. }, [input]) => recurs(input),
        (PlanKind::Join(join), [left, right]) => match join.kind {
            JoinKind::Inner | JoinKind::Cross => false,
            JoinKind::RightOuter => recurs(left),
            JoinKind::FullOuter => recurs(node),
            _ => recurs(right),
        },
        _ => false,
    };
    if step.nodes().any(misplaces) {
        let message = "A recursive query cannot read itself in an aggregate, or on the optional side of a join.";
        return Err(Error::analysis(
            "INVALID_RECURSIVE_REFERENCE.PLACE",
            "42836",
            message,
        ));
    }
    Ok(())
}
