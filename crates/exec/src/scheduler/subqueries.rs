//! The subqueries that run by themselves, just before the stage that needs their values.

use std::borrow::Cow;
use std::collections::HashSet;

use kindling_functions::{Batch, Scalar};
use kindling_plan::physical::{Operator, Physical, PlannedSubquery, Purpose};
use kindling_plan::{Attribute, Evaluator, Expr, SubqueryKind};
use kindling_protocol::quantity::count;
use kindling_protocol::trace::PlanNode;
use kindling_protocol::{Error, Exception, Result};

use super::Job;
use crate::operators::{self, too_many_rows};
use crate::recorder::StageOutline;
use crate::sort_keys::SortKeys;

/// With more keys than this, a table is read whole. The join drops the same rows anyway.
const MOST_PRUNING_VALUES: usize = 10_000;

impl Job<'_> {
    pub(super) fn run_subqueries<'p>(
        &mut self,
        holders: impl Iterator<Item = &'p Physical>,
    ) -> Result<()> {
        let exprs = Vec::from_iter(holders.flat_map(|node| self.run.progress.subqueries_of(node)));
        for expr in exprs {
            if let Some(subquery) = self.run.progress.subquery(&expr)
                && !self.run.kept.values.contains_key(&subquery.id)
            {
                let subquery = subquery.clone();
                (self.run_subquery(&subquery)).map_err(|error| error.at(expr.origin()))?;
            }
        }
        Ok(())
    }

    /// The operator with the value of each subquery in its place.
    pub(super) fn with_values<'p>(&self, node: &'p Physical) -> Result<Cow<'p, Physical>> {
        if self.run.progress.subqueries_of(node).is_empty() {
            return Ok(Cow::Borrowed(node));
        }
        let bind = |expr: &Expr| expr.replace(&mut |part| self.value_of(part));
        let mut bound = node.map_expressions(bind)?;
        if let Operator::Scan(scan) = &node.operator {
            let filters = node.late_filters.iter().filter(|it| node.prunes_by(it));
            let filters = filters.map(bind).collect::<Result<Vec<_>>>()?;
            if !filters.is_empty() {
                let pruned = scan.pruned(&filters)?;
                bound.operator =
                    Operator::Scan(pruned.ok_or_else(|| Error::bug("a scan cannot be pruned"))?);
            }
        }
        Ok(Cow::Owned(bound))
    }

    /// Makes the operator's subqueries inputs of its stage, and gives their nodes in the trace.
    pub(super) fn absorb_subqueries(
        &mut self,
        node: &Physical,
        stage: &mut StageOutline,
    ) -> Vec<usize> {
        let mut tops = Vec::new();
        for expr in self.run.progress.subqueries_of(node) {
            let planned = self.run.progress.subquery(&expr);
            if let Some(outline) = planned.and_then(|it| self.run.subqueries.remove(&it.id)) {
                tops.extend(outline.top);
                stage.absorb(outline);
            }
        }
        tops
    }

    fn value_of(&self, expr: &Expr) -> Result<Option<Expr>> {
        let Some(subquery) = expr.as_subquery() else {
            return Ok(None);
        };
        let planned = self.run.progress.subquery(expr);
        let values = planned.and_then(|it| self.run.kept.values.get(&it.id)?.as_deref());
        let literals =
            |values: &[Scalar]| Vec::from_iter(values.iter().cloned().map(Expr::literal));
        Ok(Some(match (subquery.kind, values) {
            (SubqueryKind::Pruning { .. }, None) => Expr::literal(true),
            (SubqueryKind::Pruning { .. }, Some([])) => Expr::literal(false),
            (SubqueryKind::Pruning { .. }, Some(values)) => {
                Expr::call("in", &[expr.children(), &literals(values)].concat())?
            }
            (_, Some([value])) => Expr::literal(value.clone()),
            _ => return Err(Error::bug(format!("{expr} was needed before it ran"))),
        }))
    }

    fn run_subquery(&mut self, subquery: &PlannedSubquery) -> Result<()> {
        let settled = self.settle(&subquery.plan)?;
        let root = settled.as_deref().unwrap_or(&subquery.plan.root);
        let mut pipeline = self.stage(root, true)?;
        if matches!(subquery.purpose, Purpose::Scalar) {
            pipeline = pipeline.then(|batches, _| Ok(operators::limit(batches, 2)));
        }
        let (parts, mut outline) = if root.is_broadcast() {
            (
                (pipeline.open)(0)?.collect::<Result<_>>()?,
                pipeline.outline,
            )
        } else {
            let (held, parts) = self.hold_on_driver(pipeline, "hold the rows of a subquery")?;
            (parts, held.outline)
        };
        let (values, summary) = match (&subquery.purpose, &*root.output) {
            (Purpose::Pruning(key), columns) => {
                let values = distinct_values(key, columns, &parts)?;
                let found = (values.as_ref()).map_or("too many values".to_string(), |it| {
                    count(it.len() as u64, "value")
                });
                (
                    values,
                    format!("{found} of {}, to choose partitions by", key.sql()),
                )
            }
            (_, [column, ..]) => {
                let summary = format!("{}, worked out before the query", column.name);
                (Some(vec![only_value(column, &parts)?]), summary)
            }
            (_, []) => return Err(Error::bug("a subquery has no column")),
        };
        let name = if root.is_broadcast() {
            "SubqueryBroadcast"
        } else {
            "Subquery"
        };
        let node = PlanNode {
            name: name.to_string(),
            summary,
            description: name.to_string(),
            children: Vec::from_iter(outline.top),
            origin: subquery.plan.logical.origin().clone(),
            ..PlanNode::default()
        };
        self.record_node(
            &mut outline,
            || node,
            values.as_ref().map_or(0, Vec::len) as u64,
        );
        self.run.subqueries.insert(subquery.id, outline);
        self.run.kept.values.insert(subquery.id, values);
        Ok(())
    }
}

fn only_value(column: &Attribute, parts: &[Batch]) -> Result<Scalar> {
    let data_type = column.data_type.clone();
    match Batch::concat(parts)? {
        None => Ok(Scalar::null(data_type)),
        Some(Batch { columns, rows: 1 }) => Ok(Scalar::new(data_type, columns[0].clone())),
        Some(_) => Err(too_many_rows(Exception::Py4JJavaError)),
    }
}

/// NULL is left out, as it joins nothing. `None` if there are too many.
fn distinct_values(
    key: &Expr,
    columns: &[Attribute],
    parts: &[Batch],
) -> Result<Option<Vec<Scalar>>> {
    let keys = std::slice::from_ref(key);
    let mut encoder = SortKeys::new(keys, columns, 0)?;
    let mut evaluator = Evaluator::new(keys, columns, 0)?;
    let (mut seen, mut values) = (HashSet::new(), Vec::new());
    for part in parts {
        let (encoded, evaluated) = (encoder.encode_with_nulls(part)?, evaluator.evaluate(part)?);
        for row in 0..part.rows {
            let Some(bytes) = encoded.get(row).filter(|bytes| !seen.contains(*bytes)) else {
                continue;
            };
            if values.len() == MOST_PRUNING_VALUES {
                return Ok(None);
            }
            seen.insert(bytes.to_vec());
            values.push(Scalar::new(
                key.data_type().clone(),
                evaluated.columns[0].slice(row, 1),
            ));
        }
    }
    Ok(Some(values))
}
