//! Where only some fields of a struct are read, takes them out before an operator carries the whole.

use foldhash::{HashMap, HashSet};
use kindling_protocol::{DataType, Field, Result};

use super::distinct_aggregates::unique;
use crate::{Attribute, ColumnId, Expr, Generate, Plan, PlanKind};

pub(super) fn alias_fields(plan: &Plan) -> Result<Plan> {
    let plan = exploding_one_field(plan)?.unwrap_or_else(|| plan.clone());
    let plan = with_fields_aliased(&plan)?.unwrap_or(plan);
    plan.map_children(alias_fields)
}

/// If only `item.n` is read of `explode(items)`, that can be `explode(items.n)`.
#[inline(never)]
fn exploding_one_field(plan: &Plan) -> Result<Option<Plan>> {
    let Some((PlanKind::Project(outputs), PlanKind::Generate(generate))) = plan.pair() else {
        return Ok(None);
    };
    let (Some((name @ ("explode" | "explode_outer"), [items])), [item]) =
        (generate.generator.as_call(), &generate.generated[..])
    else {
        return Ok(None);
    };
    let aliases = aliases_for(outputs.iter());
    let (Some([only]), DataType::Struct(_)) =
        (aliases.get(&item.id).map(Vec::as_slice), &item.data_type)
    else {
        return Ok(None);
    };
    let field = only.unaliased();
    let Some((_, key)) = field
        .as_field()
        .filter(|(whole, _)| whole.as_column().is_some() && items.is_path())
    else {
        return Ok(None);
    };
    let value = Attribute::fresh(&Field::new(
        item.name.clone(),
        field.data_type().clone(),
        true,
    ));
    let values = Expr::call("extract_value", &[items.clone(), Expr::literal(key)])?;
    let narrower = PlanKind::Generate(Generate {
        generator: generate.generator.rebound(name, &[values])?,
        generated: vec![value.clone()],
        ..generate.clone()
    });
    let below = &plan.children()[0];
    let plan = plan.over(below.rebuilt(narrower, below.children().to_vec()));
    plan.map_expressions(|expr| {
        expr.replace(&mut |node| Ok((node == field).then(|| Expr::column(&value))))
    })
}

#[inline(never)]
fn with_fields_aliased(plan: &Plan) -> Result<Option<Plan>> {
    let carries_rows = |plan: &Plan| {
        use PlanKind::*;
        match plan.kind() {
            Generate(generate) => generate.generator.as_python().is_none(),
            GlobalLimit(_)
            | LocalLimit(_)
            | Sample(_)
            | Sort { .. }
            | Window { .. }
            | Join(_)
            | Repartition { .. }
            | RepartitionByExpression { .. }
            | Rebalance { .. } => true,
            _ => false,
        }
    };
    // The operators that read the input's columns. Nothing above them does.
    let readers = match (plan.kind(), plan.input()) {
        (PlanKind::Aggregate { .. } | PlanKind::Expand { .. }, _) => vec![plan],
        (PlanKind::Project(_), Some(below)) => match (below.kind(), below.input()) {
            (PlanKind::Filter(_), Some(carrier)) if carries_rows(carrier) => vec![plan, below],
            _ if carries_rows(below) => vec![plan, below],
            _ => return Ok(None),
        },
        _ => return Ok(None),
    };
    let lowest = readers[readers.len() - 1];
    let inputs = || lowest.children().iter().flat_map(Plan::output);
    if !inputs().any(|column| column.data_type.is_nested()) {
        return Ok(None);
    }
    let beyond_filter = lowest
        .input()
        .filter(|_| matches!(lowest.kind(), PlanKind::Filter(_)));
    let exprs = readers
        .iter()
        .copied()
        .chain(beyond_filter)
        .flat_map(Plan::expressions);
    let mut aliases = aliases_for(exprs);
    let sources = beyond_filter
        .unwrap_or(lowest)
        .children()
        .iter()
        .flat_map(Plan::output);
    let sources = HashSet::from_iter(sources.map(|column| column.id));
    aliases.retain(|id, _| sources.contains(id));
    if aliases.is_empty() {
        return Ok(None);
    }
    let mut rebuilt = lowest.map_children(|input| {
        if input
            .output()
            .iter()
            .all(|column| !aliases.contains_key(&column.id))
        {
            return Ok(input.clone());
        }
        let outputs = input.output().iter().flat_map(|column| {
            aliases
                .get(&column.id)
                .cloned()
                .unwrap_or_else(|| vec![Expr::column(column)])
        });
        Ok(input.under(PlanKind::Project(outputs.collect()), plan.origin()))
    })?;
    if rebuilt.is_same_node(lowest) {
        return Ok(None);
    }
    let mut read = |node: &Expr| {
        let found = node
            .as_field()
            .and_then(|_| aliases.get(&node.columns().next()?.id));
        let alias = found
            .into_iter()
            .flatten()
            .find(|alias| alias.unaliased() == node);
        // Above an outer join it may be NULL, though it is not below.
        let padded = |column: Attribute| column.with(|it| it.nullable |= node.is_nullable());
        Ok(alias
            .and_then(Expr::to_attribute)
            .map(|column| Expr::column(&padded(column))))
    };
    for (depth, reader) in readers.iter().rev().enumerate() {
        let reader = if depth == 0 {
            rebuilt
        } else {
            reader.over(rebuilt)
        };
        rebuilt = reader
            .map_expressions(|expr| expr.replace(&mut read))?
            .unwrap_or(reader);
    }
    Ok(Some(rebuilt))
}

/// For each column of which the expressions read only a part, an alias of each field that they read.
fn aliases_for<'a>(exprs: impl Iterator<Item = &'a Expr>) -> HashMap<ColumnId, Vec<Expr>> {
    let (mut pending, mut paths) = (Vec::from_iter(exprs), HashMap::<_, Vec<_>>::default());
    pending.reverse();
    while let Some(next) = pending.pop() {
        match next.is_path().then(|| next.columns().next()).flatten() {
            Some(root) => paths.entry(root.id).or_default().push(next),
            None => pending.extend(next.children().iter().rev()),
        }
    }
    let aliases = paths.into_iter().filter_map(|(id, paths)| {
        let is_outermost = |path: &&Expr| !path.nodes().skip(1).any(|whole| paths.contains(&whole));
        let fields = unique(paths.iter().copied().filter(is_outermost));
        let read: usize = fields
            .iter()
            .map(|field| field.data_type().leaf_count())
            .sum();
        let total = fields.first()?.columns().next()?.data_type.leaf_count();
        let alias = |field: &&Expr| Some(field.alias(format!("_extract_{}", field.as_field()?.1)));
        let aliases = fields.iter().map(alias).collect::<Option<_>>()?;
        (read < total).then_some((id, aliases))
    });
    aliases.collect()
}
