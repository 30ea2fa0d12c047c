//! The analyzer: gives every name a column and every expression a type, or says why it cannot.
//!
//! It makes one pass from the leaves up, and stops at any subtree that is already analyzed. So a
//! DataFrame transformation costs one node, however long the chain below it.

mod aggregation;
mod calls;
mod common_tables;
mod expression;
mod file_metadata;
mod generators;
mod grouping_sets;
mod hidden_columns;
mod hints;
mod joins;
mod named_arguments;
mod operators;
mod pivot;
mod python;
mod python_tables;
mod scope;
mod select_list;
mod set_operations;
mod sources;
mod stars;
mod subqueries;
pub mod suggest;
mod time_windows;
mod unpivot;
mod window_frames;
mod windows;

use kindling_protocol::{Error, Result};

use crate::{Attribute, Catalog, Expr, Name, Plan, PlanKind, Sample, Settings};
use scope::Scope;

/// Plans are walked by recursion, so a deeper one is refused. A browser's own call stack, which
/// we cannot enlarge, sets the figure; it holds natively too, so that both hosts agree.
const MAX_PLAN_DEPTH: usize = 1100;

/// `df = df.union(df)` in a loop doubles the plan each time.
const MAX_PLAN_SIZE: usize = 100_000;

#[derive(Clone)]
pub struct Analyzer<'a> {
    catalog: &'a dyn Catalog,
    settings: &'a Settings,
    /// Seeds for random functions that were given none.
    entropy: &'a dyn Fn() -> u64,
    /// The `WITH` clauses in force, innermost last.
    common_tables: Vec<(Name, Plan)>,
    /// Within a subquery, the columns of the query around it.
    outer: Vec<Attribute>,
}

impl<'a> Analyzer<'a> {
    pub fn new(
        catalog: &'a dyn Catalog,
        settings: &'a Settings,
        entropy: &'a dyn Fn() -> u64,
    ) -> Self {
        Self {
            catalog,
            settings,
            entropy,
            common_tables: Vec::new(),
            outer: Vec::new(),
        }
    }

    pub fn analyze(&mut self, plan: &Plan) -> Result<Plan> {
        if plan.is_analyzed() {
            return Ok(plan.clone());
        }
        check_size(plan)?;
        let analyzed = match (plan.kind(), plan.children()) {
            (PlanKind::UnresolvedWith { names, recursion }, children) => {
                self.with_common_tables(names, recursion.as_deref(), children)
            }
            (PlanKind::LateralJoin(join), [left, right]) => {
                let left = self.analyze(left)?;
                self.lateral_join(join, &left, right, plan.origin())
            }
            (_, inputs) => {
                let mut children = Vec::with_capacity(inputs.len());
                for child in inputs {
                    children.push(self.analyze(child)?);
                }
                self.operator(plan, children)
            }
        };
        let analyzed = analyzed.map_err(|error| error.at(plan.origin()))?;
        check_size(&analyzed)?;
        Ok(analyzed)
    }

    /// Resolves one expression against the columns of an analyzed plan.
    pub fn resolve_against(&self, expr: &Expr, input: &Plan) -> Result<Expr> {
        self.resolve(expr, &Scope::of(input).allowing_self_joins())
    }

    // Kept apart from `analyze`, so that its many variables take no room at each level of a deep plan.
    #[inline(never)]
    fn operator(&self, plan: &Plan, children: Vec<Plan>) -> Result<Plan> {
        use PlanKind::*;
        let origin = plan.origin();
        match (plan.kind(), children.as_slice()) {
            (UnresolvedRelation(name), _) => self.relation(name, origin),
            (UnresolvedInlineTable { names, rows }, _) => self.inline_table(names, rows, origin),
            (UnresolvedTableFunction { name, arguments }, tables) => {
                self.table_function(name, arguments, tables, origin)
            }
            (UnresolvedPythonTable(written), tables) if let Some(call) = written.as_python() => {
                self.python_table(call, written.children(), tables, origin)
            }
            (UnresolvedMethod(_), [operator]) => Ok(operator.clone()),
            (UnresolvedColumnAliases(names), [input]) => {
                operators::rename_all(names, input, origin)
            }
            (Project(outputs), [input]) => self.project(outputs, input, origin),
            (UnresolvedSet(values), [input]) => self.set_columns(values, input, origin),
            (Aggregate { keys, outputs }, [input]) => self.aggregate(keys, outputs, input, origin),
            (UnresolvedGroupingSets(grouping), [input]) => {
                self.grouping_sets(grouping, input, origin)
            }
            (UnresolvedPivot(pivot), [input]) => self.pivot(pivot, input, origin),
            (UnresolvedUnpivot(unpivot), [input]) => self.unpivot(unpivot, input, origin),
            (
                UnresolvedGenerate {
                    generator,
                    outer,
                    qualifier,
                    names,
                },
                [input],
            ) => self.lateral_view(generator, *outer, qualifier, names, input),
            (Filter(condition), [input]) => self.filter(condition, "WHERE", input, origin),
            (UnresolvedHaving(condition), [input]) => self.having(condition, input, origin),
            (UnresolvedQualify(condition), [input]) => {
                self.filter(condition, "QUALIFY", input, origin)
            }
            (Sort { order, global }, [input]) => self.sort(order, *global, input, origin),
            (RepartitionByExpression { keys, partitions }, [input]) => {
                self.repartition(keys, *partitions, input, origin)
            }
            (LocalLimit(count), [input]) => {
                Ok(input.under(LocalLimit(self.row_count("limit", count, input)?), origin))
            }
            (GlobalLimit(count), [input]) => {
                Ok(input.under(GlobalLimit(self.row_count("limit", count, input)?), origin))
            }
            (Offset(count), [input]) => {
                Ok(input.under(Offset(self.row_count("offset", count, input)?), origin))
            }
            (&UnresolvedSample { fraction, seed }, [input]) => {
                let seed = seed.unwrap_or_else(|| ((self.entropy)() % 1000) as i64);
                let sample = self::Sample {
                    lower: 0.0,
                    upper: fraction,
                    with_replacement: false,
                    seed,
                };
                Ok(input.under(PlanKind::Sample(sample), origin))
            }
            (UnresolvedHint { name, arguments }, [input]) => {
                self.hint(name, arguments, input, origin)
            }
            (Join(join), [left, right]) => self.join(join, left, right, origin),
            (UnresolvedUsingJoin { kind, columns }, [left, right]) => {
                self.using_join(kind, columns.as_deref(), [left, right], origin)
            }
            (kind @ (Union | Intersect { .. } | Except { .. }), inputs) => {
                self.set_operation(kind, inputs, origin)
            }
            (Distinct, [input]) => {
                set_operations::check_comparable(input.output())?;
                Ok(input.under(Distinct, origin))
            }
            (kind @ Deduplicate(keys), [input]) => {
                set_operations::check_comparable(keys.iter().flat_map(Expr::columns))?;
                Ok(input.under(kind.clone(), origin))
            }
            (kind, _) => Ok(Plan::analyzed(kind.clone(), children, origin)),
        }
    }

    /// Where a name was looked for, as Spark's errors give it.
    fn search_path(&self) -> String {
        let database = self.catalog.environment().database;
        format!("[`system`.`builtin`, `system`.`session`, `spark_catalog`.`{database}`]")
    }

    /// A resolved call of a function of the registry, under the session's settings.
    fn apply(&self, name: &str, arguments: &[Expr]) -> Result<Expr> {
        Expr::call_under(self.settings.semantics, name, arguments)
    }
}

pub(crate) fn check_size(plan: &Plan) -> Result<()> {
    let limit = if plan.depth() > MAX_PLAN_DEPTH {
        format!("a plan more than {MAX_PLAN_DEPTH} operators deep")
    } else if plan.size() > MAX_PLAN_SIZE {
        format!("a plan of more than {MAX_PLAN_SIZE} operators")
    } else {
        return Ok(());
    };
    Err(Error::unsupported(limit).advise("Write the result so far to a file, and read it back."))
}
