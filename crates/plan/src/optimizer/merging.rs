//! The rule that computes several scalar subqueries over the same rows in one pass.

use std::collections::HashMap;

use kindling_protocol::Result;

use super::distinct_aggregates::unique;
use super::where_found;
use crate::{ColumnId, Contents, Expr, Plan, PlanKind, Subquery, SubqueryKind};

/// Each subquery is compared with each other.
const MOST_MERGED: usize = 100;

/// The merged subquery gives a struct, and each of the old ones reads a field of it.
pub fn merge_scalar_subqueries(plan: &Plan) -> Result<Option<Plan>> {
    let holders = plan
        .nodes()
        .filter(|node| node.contains(Contents::SUBQUERY));
    let exprs = holders
        .flat_map(Plan::expressions)
        .filter(|x| x.contains(Contents::SUBQUERY));
    let subqueries = unique(
        exprs
            .flat_map(Expr::nodes)
            .filter(|x| x.as_subquery().is_some()),
    );
    let mut groups: Vec<Vec<Total>> = Vec::new();
    for total in subqueries
        .into_iter()
        .filter_map(Total::of)
        .take(MOST_MERGED)
    {
        match groups
            .iter_mut()
            .find(|group| group.iter().all(|own| own.goes_with(&total)))
        {
            Some(group) => group.push(total),
            None => groups.push(vec![total]),
        }
    }
    let mut fields = HashMap::new();
    for group in groups.iter().filter(|group| group.len() > 1) {
        let merged = merge(group)?;
        for total in group {
            let field = [merged.clone(), Expr::literal(total.name.as_str())];
            fields.insert(total.id, Expr::call("extract_value", &field)?);
        }
    }
    let mut field_for =
        |node: &Expr| Ok(node.as_subquery().and_then(|x| fields.get(&x.id)).cloned());
    where_found(plan, Contents::SUBQUERY, &mut |expr| {
        expr.replace(&mut field_for)
    })
    .map(Some)
}

/// A subquery that aggregates all of `rows` into one value.
struct Total<'a> {
    id: ColumnId,
    name: String,
    value: &'a Expr,
    rows: &'a Plan,
}

impl<'a> Total<'a> {
    fn of(expr: &'a Expr) -> Option<Self> {
        let Subquery { kind, plan, id } = expr.as_subquery()?;
        let (SubqueryKind::Scalar, PlanKind::Aggregate { keys, outputs }) = (kind, plan.kind())
        else {
            return None;
        };
        let ([], [value]) = (&keys[..], &outputs[..]) else {
            return None;
        };
        let mut rows = plan.input()?;
        if matches!(rows.kind(), PlanKind::Project(all) if all.iter().all(|x| x.as_column().is_some()))
        {
            rows = rows.input()?;
        }
        let is_plain = !plan.contains(Contents::RANDOM | Contents::PYTHON | Contents::SUBQUERY)
            && !value.nodes().any(Expr::is_distinct);
        let name = value.identity()?.1.to_string();
        is_plain.then_some(Self {
            id: *id,
            name,
            value,
            rows,
        })
    }

    /// A field is found by its name, so no two may share one.
    fn goes_with(&self, other: &Total) -> bool {
        self.name.to_lowercase() != other.name.to_lowercase() && self.rows.same_result(other.rows)
    }
}

fn merge(group: &[Total]) -> Result<Expr> {
    let rows = group[0].rows;
    let (mut outputs, mut fields) = (Vec::new(), Vec::new());
    for total in group {
        let ids = total.rows.output().iter().map(|column| column.id);
        let value = total.value.substitute(&ids.zip(rows.columns()).collect())?;
        fields.extend([Expr::literal(total.name.as_str()), value.reference()]);
        outputs.push(value);
    }
    let (read, keys) = (Expr::column_ids(&outputs), Vec::new());
    let mut columns = rows.columns();
    columns.retain(|column| column.columns().all(|own| read.contains(&own.id)));
    let input = match columns.len() < rows.output().len() {
        true => rows.giving(columns),
        false => rows.clone(),
    };
    let totals = input.under(
        PlanKind::Aggregate { keys, outputs },
        group[0].value.origin(),
    );
    let row = Expr::call("named_struct", &fields)?.alias("mergedValue");
    Ok(Subquery::expr(
        SubqueryKind::Scalar,
        totals.giving(vec![row]),
        Vec::new(),
    ))
}
