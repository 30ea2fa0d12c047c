//! Planning an aggregate of Python functions. They have no partial results, so every row is shuffled.

use std::fmt;
use std::sync::Arc;

use kindling_protocol::{Error, Field, Origin, Result};

use super::partitioning::{Distribution, ascending};
use super::{Operator, Physical};
use crate::suggest::backticked;
use crate::{Attribute, Expr, Settings, list};

#[derive(Debug, Clone)]
pub struct PythonAggregation {
    pub keys: Vec<Expr>,
    pub calls: Vec<Expr>,
    /// One for each call.
    pub values: Vec<Attribute>,
    /// What it gives, from the keys and `values`.
    pub results: Vec<Expr>,
}

pub(super) fn plan(
    keys: &[Expr],
    outputs: &[Expr],
    input: Physical,
    settings: &Settings,
    origin: &Origin,
) -> Result<Physical> {
    let calls = Expr::aggregate_calls(outputs);
    refuse_built_in(&calls)?;
    let value = |call: &Expr| {
        Attribute::fresh(&Field::new(
            call.to_string(),
            call.data_type().clone(),
            true,
        ))
    };
    let values: Vec<_> = calls.iter().map(value).collect();
    let mut value_of = |node: &Expr| {
        let found = calls.iter().zip(&values).find(|(call, _)| *call == node);
        Ok(found.map(|(_, value)| Expr::column(value)))
    };
    let results = (outputs.iter())
        .map(|output| output.replace(&mut value_of))
        .collect::<Result<Vec<_>>>()?;
    let aggregation = PythonAggregation {
        keys: keys.to_vec(),
        calls,
        values,
        results: results.clone(),
    };
    let node = input
        .distributed(Distribution::Clustered(keys), settings, origin)
        .sorted(&ascending(keys), false, settings, origin)
        .under(Operator::PythonAggregate(Arc::new(aggregation)), origin);
    let unordered = Physical {
        ordering: Vec::new(),
        ..node
    };
    Ok(unordered.giving(&results))
}

/// Spark finds this only when it plans the query.
fn refuse_built_in(calls: &[Expr]) -> Result<()> {
    let Some(built_in) = calls.iter().find(|call| !call.is_python_aggregate()) else {
        return Ok(());
    };
    let names = calls.iter().filter_map(Expr::as_python);
    let mut names: Vec<_> = names.map(|x| backticked(&[&x.function.name])).collect();
    names.sort();
    names.dedup();
    let names = names.join(", ");
    let message = format!(
        "The pandas aggregate {names} cannot share an `agg` with a built-in one such as `{}`. \
         Aggregate twice and join the results, or write both in pandas.",
        built_in.sql()
    );
    let error = Error::analysis("INVALID_PANDAS_UDF_PLACEMENT", "0A000", message);
    Err(error.with("functionList", names).at(built_in.origin()))
}

/// What follows the name in a plan.
impl fmt::Display for PythonAggregation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for exprs in [&self.keys, &self.calls, &self.results] {
            if !exprs.is_empty() {
                write!(f, "[{}], ", list(exprs, ", "))?;
            }
        }
        let first = self.calls.iter().find_map(Expr::as_python);
        write!(f, "{}", first.map_or(0, |call| call.function.eval_type))
    }
}
