//! Planning an aggregate: a partial one in each partition, a shuffle by key, and a final one.

use std::collections::HashMap;
use std::sync::Arc;

use kindling_functions::{Aggregate, Implementation};
use kindling_protocol::{DataType, Error, Field, Origin, Result};

use super::partitioning::{Distribution, ascending};
use super::{Operator, Physical};
use crate::{Attribute, Expr, ExprKind, Settings};

#[derive(Debug, Clone)]
pub struct Aggregation {
    pub strategy: Strategy,
    /// Columns or aliases.
    pub keys: Vec<Expr>,
    pub calls: Vec<AggregateCall>,
    /// What the last step gives, from the keys and each call's `result`. An earlier step has none,
    /// and gives the keys and each call's `buffer`.
    pub results: Option<Vec<Expr>>,
}

/// Spark's three operators. They differ in what the partial results may be.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Strategy {
    Hash,
    ObjectHash,
    /// Over input that is sorted by the keys.
    Sort,
}

#[derive(Debug, Clone)]
pub struct AggregateCall {
    /// The call as it was written.
    pub call: Expr,
    pub mode: Mode,
    /// What it reads from rows, in the modes that do.
    pub arguments: Vec<Expr>,
    pub filter: Option<Expr>,
    pub buffer: Vec<Attribute>,
    pub result: Attribute,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Mode {
    /// Rows to partial results.
    Partial,
    /// Partial results to fewer partial results.
    Merge,
    /// Partial results to final ones.
    Final,
    /// Rows to final results.
    Complete,
}

impl AggregateCall {
    fn new(call: Expr) -> Result<Self> {
        let mut arguments = call.children().to_vec();
        let filtered = matches!(call.kind(), ExprKind::Call(bound) if bound.filtered);
        let filter = if filtered { arguments.pop() } else { None };
        let buffer = implementation(&call)?
            .buffer()
            .iter()
            .map(Attribute::fresh)
            .collect();
        let result = Attribute::fresh(&Field::new(
            call.sql(),
            call.data_type().clone(),
            call.is_nullable(),
        ));
        Ok(Self {
            call,
            mode: Mode::Partial,
            arguments,
            filter,
            buffer,
            result,
        })
    }

    pub fn implementation(&self) -> Result<&dyn Aggregate> {
        implementation(&self.call)
    }

    pub fn reads_rows(&self) -> bool {
        matches!(self.mode, Mode::Partial | Mode::Complete)
    }
}

fn implementation(call: &Expr) -> Result<&dyn Aggregate> {
    if let ExprKind::Call(bound) = call.kind()
        && let Implementation::Aggregate(aggregate) = &bound.binding.implementation
    {
        return Ok(aggregate.as_ref());
    }
    Err(Error::bug(format!("{call} is not an aggregate")))
}

pub(super) fn plan(
    keys: &[Expr],
    outputs: &[Expr],
    input: Physical,
    settings: &Settings,
    origin: &Origin,
) -> Result<Physical> {
    let calls = Expr::aggregate_calls(outputs)
        .into_iter()
        .map(AggregateCall::new)
        .collect::<Result<Vec<_>>>()?;
    let by_call: HashMap<_, _> = calls
        .iter()
        .map(|call| (&call.call, &call.result))
        .collect();
    let mut result_of = |node: &Expr| {
        let result = node.is_aggregate().then(|| by_call.get(node)).flatten();
        Ok(result.map(|result| Expr::column(result)))
    };
    let results = outputs
        .iter()
        .map(|output| output.replace(&mut result_of))
        .collect::<Result<Vec<_>>>()?;
    let steps = Steps { settings, origin };
    let (distinct, ordinary): (Vec<_>, Vec<_>) =
        calls.into_iter().partition(|call| call.call.is_distinct());
    if !distinct.is_empty() {
        return steps.with_distinct(keys, ordinary, distinct, results, input);
    }
    let is_together = input.is_distributed(&Distribution::Clustered(keys));
    // Spark merges the two steps only if the first need not normalize a key.
    let is_one_step = is_together && !keys.iter().any(|key| key.data_type().is_floating());
    if (is_one_step && settings.operators.combines_aggregates)
        || (settings.operators.skips_partial_aggregates && !keys.is_empty())
    {
        return steps.add(
            steps.shuffle(input, keys),
            keys,
            in_mode(&ordinary, Mode::Complete),
            Some(results),
        );
    }
    let partial = steps.add(input, &normalized(keys)?, ordinary.clone(), None)?;
    steps.add(
        steps.shuffle(partial, keys),
        keys,
        in_mode(&ordinary, Mode::Final),
        Some(results),
    )
}

struct Steps<'a> {
    settings: &'a Settings,
    origin: &'a Origin,
}

impl Steps<'_> {
    /// Groups by the keys and the distinct arguments first, which removes the repeats.
    fn with_distinct(
        &self,
        keys: &[Expr],
        ordinary: Vec<AggregateCall>,
        mut distinct: Vec<AggregateCall>,
        results: Vec<Expr>,
        input: Physical,
    ) -> Result<Physical> {
        let named = |value: &Expr| {
            if value.as_column().is_some() {
                value.clone()
            } else {
                value.alias(value.sql())
            }
        };
        // A constant, such as a separator, tells no rows apart, and stays in the call.
        let mut values: Vec<Expr> = Vec::new();
        for argument in distinct.iter_mut().flat_map(|call| &mut call.arguments) {
            let value = match (argument.kind(), argument.children()) {
                (ExprKind::Sort(_), [value]) => value.unaliased(),
                _ => argument.unaliased(),
            };
            if value.is_constant() {
                continue;
            }
            let known = values
                .iter()
                .find(|known| known.unaliased() == value)
                .cloned();
            let output = known.unwrap_or_else(|| {
                let output = named(value);
                values.push(output.clone());
                output
            });
            *argument = output.to_attribute().as_ref().map_or(output, Expr::column);
        }
        if values.is_empty() {
            // There must still be no group at all for no rows.
            values.push(Expr::literal(1).alias("1"));
        }
        let columns: Vec<_> = values
            .iter()
            .filter_map(Expr::to_attribute)
            .map(|column| Expr::column(&column))
            .collect();
        let merging = in_mode(&ordinary, Mode::Merge);
        let finer_keys = [keys, &columns].concat();

        // Two steps with no shuffle between are one, unless some call merges partial results.
        let is_one_step = |rows: &Physical, keys: &[Expr]| {
            self.settings.operators.combines_aggregates
                && merging.is_empty()
                && rows.is_distributed(&Distribution::Clustered(keys))
        };
        let partial = match values == columns && is_one_step(&input, &finer_keys) {
            true => input,
            false => self.add(
                input,
                &normalized(&[keys, &values].concat())?,
                ordinary,
                None,
            )?,
        };
        let shuffled = self.shuffle(partial, &finer_keys);
        let unique = self.add(shuffled, &finer_keys, merging.clone(), None)?;
        if is_one_step(&unique, keys) {
            return self.add(
                unique,
                keys,
                in_mode(&distinct, Mode::Complete),
                Some(results),
            );
        }
        let all = [merging, distinct].concat();
        let partial = self.add(unique, keys, all.clone(), None)?;
        self.add(
            self.shuffle(partial, keys),
            keys,
            in_mode(&all, Mode::Final),
            Some(results),
        )
    }

    fn shuffle(&self, input: Physical, keys: &[Expr]) -> Physical {
        input.distributed(Distribution::Clustered(keys), self.settings, self.origin)
    }

    fn add(
        &self,
        input: Physical,
        keys: &[Expr],
        calls: Vec<AggregateCall>,
        results: Option<Vec<Expr>>,
    ) -> Result<Physical> {
        let order = ascending(keys);
        let allowed = self.settings.operators;
        let is_in_order = !keys.is_empty() && input.is_sorted_by(&order);
        let strategy = match Strategy::best_for(&calls)? {
            _ if is_in_order && allowed.aggregates_in_order => Strategy::Sort,
            Strategy::Hash if !allowed.hash_aggregates => Strategy::Sort,
            Strategy::ObjectHash if !allowed.object_hash_aggregates => Strategy::Sort,
            best => best,
        };
        let buffers = calls.iter().flat_map(|call| &call.buffer).map(Expr::column);
        // A key that is only normalized stays the column by which the rows are partitioned.
        let given = |key: &Expr| {
            let column = key.to_attribute().map(|column| Expr::column(&column));
            column
                .filter(|column| column.reads_only(&input.output))
                .unwrap_or_else(|| key.clone())
        };
        let outputs = results
            .clone()
            .unwrap_or_else(|| keys.iter().map(given).chain(buffers).collect());
        let operator = Operator::Aggregate(Arc::new(Aggregation {
            strategy,
            keys: keys.to_vec(),
            calls,
            results,
        }));
        let node = if strategy == Strategy::Sort {
            Physical {
                ordering: order.clone(),
                ..input
                    .sorted(&order, false, self.settings, self.origin)
                    .under(operator, self.origin)
            }
        } else {
            Physical {
                ordering: Vec::new(),
                ..input.under(operator, self.origin)
            }
        };
        Ok(node.giving(&outputs))
    }
}

/// The keys of the first step, which gives each float the one form that hashes alike.
fn normalized(keys: &[Expr]) -> Result<Vec<Expr>> {
    let normal = |key: &Expr| match key.data_type().is_floating() {
        true => Ok(key
            .unaliased()
            .passed_to("normalizenanandzero")?
            .named_as(key)),
        false => Ok(key.clone()),
    };
    keys.iter().map(normal).collect()
}

fn in_mode(calls: &[AggregateCall], mode: Mode) -> Vec<AggregateCall> {
    calls
        .iter()
        .map(|call| AggregateCall {
            mode,
            ..call.clone()
        })
        .collect()
}

impl Strategy {
    /// For input in no order.
    pub(super) fn best_for(calls: &[AggregateCall]) -> Result<Self> {
        for call in calls {
            if call.implementation()?.keeps_objects() {
                return Ok(Strategy::ObjectHash);
            }
        }
        let is_fixed_width = |column: &Attribute| {
            !column.data_type.is_nested()
                && !matches!(column.data_type, DataType::String | DataType::Binary)
        };
        Ok(
            if calls
                .iter()
                .flat_map(|call| &call.buffer)
                .all(is_fixed_width)
            {
                Strategy::Hash
            } else {
                Strategy::Sort
            },
        )
    }
}
