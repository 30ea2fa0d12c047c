//! The rule that removes an alias which only repeats its column's name.

use foldhash::HashMap;
use kindling_protocol::Result;

use crate::{ColumnId, Expr, ExprKind, Plan, PlanKind};

/// `a#1 AS a#2` becomes `a#1`, and so does each use of `a#2`.
///
/// Not if either id is made twice: the alias may be what tells the sides of a join apart.
pub fn remove_redundant(plan: &Plan) -> Result<Option<Plan>> {
    let mut renames = Vec::from_iter(plan.nodes().flat_map(redundant_in));
    if renames.is_empty() {
        return Ok(None);
    }
    let mut makers: HashMap<ColumnId, usize> = HashMap::default();
    for id in plan.nodes().flat_map(made_by) {
        *makers.entry(id).or_default() += 1;
    }
    renames.retain(|(alias, column)| [alias, column].map(|id| makers.get(id)) == [Some(&1); 2]);
    let mut sources: HashMap<ColumnId, ColumnId> = HashMap::default();
    // Those lower in the plan come first, so that a chain of aliases leads to its start.
    for (alias, column) in renames.into_iter().rev() {
        sources.insert(alias, *sources.get(&column).unwrap_or(&column));
    }
    renamed(plan, &sources).map(Some)
}

/// The id of each such alias of a select list, and that of its column.
fn redundant_in(plan: &Plan) -> Vec<(ColumnId, ColumnId)> {
    let (PlanKind::Project(outputs) | PlanKind::Aggregate { outputs, .. }) = plan.kind() else {
        return Vec::new();
    };
    let redundant = outputs.iter().filter_map(|output| {
        let value = output.children().first()?;
        let (alias, column) = (output.identity()?, value.as_column()?);
        let is_alone = || outputs.iter().filter(|x| x.unaliased() == value).count() == 1;
        let is_same = *alias.1 == column.name && output.to_attribute()?.metadata == column.metadata;
        (is_same && is_alone()).then_some((alias.0, column.id))
    });
    redundant.collect()
}

fn made_by(plan: &Plan) -> Vec<ColumnId> {
    let aliases = plan
        .expressions()
        .into_iter()
        .filter(|x| x.as_column().is_none());
    let mut ids = Vec::from_iter(aliases.filter_map(|alias| Some(alias.identity()?.0)));
    if !matches!(plan.kind(), PlanKind::Project(_)) {
        ids.extend(
            plan.kind()
                .clone()
                .new_columns_mut()
                .iter()
                .map(|column| column.id),
        );
    }
    ids
}

fn renamed(plan: &Plan, sources: &HashMap<ColumnId, ColumnId>) -> Result<Plan> {
    let plan = plan.map_children(|child| renamed(child, sources))?;
    rename_within(plan, sources)
}

#[inline(never)]
fn rename_within(mut plan: Plan, sources: &HashMap<ColumnId, ColumnId>) -> Result<Plan> {
    if let PlanKind::Generate(generate) = plan.kind()
        && generate.dropped.iter().any(|id| sources.contains_key(id))
    {
        let mut generate = generate.clone();
        for id in &mut generate.dropped {
            *id = *sources.get(id).unwrap_or(id);
        }
        plan = plan.rebuilt(PlanKind::Generate(generate), plan.children().to_vec());
    }
    let mut rename = |node: &Expr| {
        let source = node.identity().and_then(|(id, _)| sources.get(&id));
        Ok(source.map(|source| match node.as_column() {
            Some(column) => {
                let column = ExprKind::Column(column.with(|it| it.id = *source));
                Expr::new(column, Vec::new(), node.origin().clone())
            }
            None => node.unaliased().clone(),
        }))
    };
    let rewritten = plan.map_expressions(|expr| expr.rewrite_up(&mut rename))?;
    Ok(rewritten.unwrap_or(plan))
}
