//! The optimizer: Catalyst's rules, under their own names and in their order.
//!
//! A rule is a small pure function. It walks no tree and logs nothing: the runner here does both.

mod aggregates;
mod column_pruning;
mod conditions;
mod constants;
mod decorrelation;
mod distinct_aggregates;
mod filters;
mod inference;
mod joins;
mod lateral;
mod limits;
mod local_relations;
mod partition_pruning;
mod projections;
mod python;
mod redundancy;
mod set_operations;
mod subqueries;
mod windows;

use kindling_functions::Environment;
use kindling_protocol::{Error, Result};

use crate::{Contents, Expr, ExprKind, Plan, PlanKind, Settings, Subquery};
use Rule::{Down, Expression, Up, Whole};

/// Spark's `spark.sql.optimizer.maxIterations`.
const MAX_ROUNDS: usize = 100;

type PlanRule = fn(&Plan) -> Result<Option<Plan>>;

enum Rule {
    /// Offered each operator, parents first, until it declines: a chain merges in one round.
    Down(PlanRule),
    /// Offered each operator, children first.
    Up(PlanRule),
    /// Offered each node of each expression that is more than a column, children first.
    Expression(fn(&Expr) -> Result<Option<Expr>>),
    /// Offered the root alone.
    Whole(PlanRule),
}

type Batch = &'static [(&'static str, Rule)];

/// The operators that only these rules remove cannot run, so no setting excludes them.
const PREPARATION: Batch = &[
    (
        "EliminateSubqueryAliases",
        Up(redundancy::eliminate_subquery_aliases),
    ),
    (
        "ReplaceExpressions",
        Expression(conditions::replace_expressions),
    ),
    ("EliminateView", Up(redundancy::eliminate_view)),
    ("EliminateResolvedHint", Down(joins::absorb_hints)),
    (
        "ReplaceIntersectWithSemiJoin",
        Up(set_operations::replace_intersect),
    ),
    (
        "ReplaceExceptWithAntiJoin",
        Up(set_operations::replace_except),
    ),
    (
        "RewriteIntersectAll",
        Up(set_operations::rewrite_intersect_all),
    ),
    ("RewriteExceptAll", Up(set_operations::rewrite_except_all)),
    (
        "ReplaceDistinctWithAggregate",
        Up(aggregates::replace_distinct),
    ),
    (
        "ReplaceDeduplicateWithAggregate",
        Up(aggregates::replace_deduplicate),
    ),
    (
        "RewriteFilteredDistinct",
        Expression(distinct_aggregates::move_filter_inside),
    ),
    (
        "PullOutGroupingExpressions",
        Up(aggregates::pull_out_grouping_expressions),
    ),
    (
        "PullOutNondeterministic",
        Up(projections::pull_out_nondeterministic),
    ),
    ("RewriteSubquery", Up(subqueries::rewrite)),
];

const OPERATORS: Batch = &[
    ("CombineUnions", Down(redundancy::combine_unions)),
    (
        "ConvertToLocalRelation",
        Up(local_relations::convert_to_local_relation),
    ),
    (
        "PropagateEmptyRelation",
        Up(local_relations::propagate_empty_relation),
    ),
    (
        "PushProjectionThroughUnion",
        Down(projections::push_through_union),
    ),
    (
        "PushProjectionThroughLimit",
        Down(limits::push_projection_through_limit),
    ),
    ("ReorderJoin", Down(joins::reorder)),
    ("EliminateOuterJoin", Down(joins::eliminate_outer_join)),
    ("PushPredicateThroughJoin", Down(joins::push_conditions)),
    ("PushDownPredicates", Down(filters::push_down_predicates)),
    ("LimitPushDown", Down(limits::push_through_union)),
    ("LimitPushDown", Down(limits::push_through_join)),
    ("ColumnPruning", Whole(column_pruning::prune_columns)),
    ("CollapseRepartition", Up(redundancy::collapse_repartition)),
    ("CollapseProject", Up(projections::collapse_project)),
    ("CollapseWindow", Up(windows::collapse)),
    ("TransposeWindow", Up(windows::transpose)),
    ("EliminateLimits", Down(limits::eliminate_limits)),
    ("NullPropagation", Expression(constants::propagate_nulls)),
    ("OptimizeIn", Expression(conditions::optimize_in)),
    ("ConstantFolding", Expression(constants::fold_constants)),
    (
        "ReorderAssociativeOperator",
        Expression(constants::gather_constants),
    ),
    ("LikeSimplification", Expression(conditions::simplify_like)),
    (
        "BooleanSimplification",
        Expression(constants::simplify_booleans),
    ),
    ("PruneFilters", Up(filters::prune_filters)),
    ("SimplifyCasts", Expression(constants::simplify_casts)),
    (
        "UnwrapCastInBinaryComparison",
        Expression(conditions::unwrap_cast),
    ),
    ("RemoveNoopOperators", Up(redundancy::remove_noop_project)),
];

const INFERENCE: Batch = &[("InferFiltersFromConstraints", Up(inference::infer_filters))];

const FINISH: Batch = &[
    ("EliminateSorts", Up(redundancy::eliminate_sorts)),
    (
        "EliminateDistinct",
        Expression(distinct_aggregates::eliminate_distinct),
    ),
];

const REQUIRED_LAST: Batch = &[(
    "RewriteDistinctAggregates",
    Up(distinct_aggregates::rewrite_several),
)];

const PYTHON_EXTRACTION: Batch = &[
    (
        "ExtractPythonUDFFromJoinCondition",
        Up(python::extract_from_join_condition),
    ),
    (
        "ExtractPythonUDFFromAggregate",
        Up(python::extract_from_aggregate),
    ),
    ("ExtractPythonUDFs", Up(python::extract_calls)),
];

/// Spares Python the columns and the rows that it need not see.
const AFTER_PYTHON: Batch = &[
    ("ColumnPruning", Whole(column_pruning::prune_columns)),
    ("LimitPushDown", Down(python::push_limit)),
    ("PushDownPredicates", Down(filters::push_down_predicates)),
    (
        "PushProjectionThroughLimit",
        Down(limits::push_projection_through_limit),
    ),
    ("RemoveNoopOperators", Up(redundancy::remove_noop_project)),
];

const PYTHON_TABLES: Batch = &[("ExtractPythonUDTFs", Up(python::extract_table_function))];

/// Rewrites an analyzed plan. `observe` is told each rule that changed it, and the plan after.
pub fn optimize(
    analyzed: &Plan,
    settings: &Settings,
    environment: &Environment,
    observe: &mut dyn FnMut(&'static str, &Plan),
) -> Result<Plan> {
    let mut runner = Runner {
        excluded: &settings.rules.excluded,
        environment,
        observe,
    };
    let prepared = runner.prepare(analyzed)?;
    let improved = runner.improve(prepared)?;
    let pruned = partition_pruning::prune_partitions(&improved, settings)?;
    Ok(runner.adopt("PartitionPruning", improved, pruned))
}

/// Whether `spark.sql.optimizer.excludedRules` can switch this rule off.
pub fn is_optional_rule(name: &str) -> bool {
    let batches = [OPERATORS, INFERENCE, FINISH, AFTER_PYTHON];
    batches.into_iter().flatten().any(|(own, _)| *own == name)
}

struct Runner<'a> {
    excluded: &'a [String],
    environment: &'a Environment,
    observe: &'a mut dyn FnMut(&'static str, &Plan),
}

impl Runner<'_> {
    /// Leaves only what can run. A subquery is prepared before the query that it becomes part of.
    fn prepare(&mut self, plan: &Plan) -> Result<Plan> {
        let plan = self.in_subqueries(plan, |runner, inner| runner.prepare(inner))?;
        let environment = self.environment;
        let timed = where_found(&plan, Contents::PER_QUERY, &mut |expr| {
            expr.at_time_of(environment)
        })?;
        let plan = self.adopt("ComputeCurrentTime", plan, timed);
        self.run_once(PREPARATION, &[], plan)
    }

    fn improve(&mut self, plan: Plan) -> Result<Plan> {
        let plan = self.run_until_stable(OPERATORS, plan)?;
        let plan = self.run_once(INFERENCE, self.excluded, plan)?;
        let plan = self.run_until_stable(OPERATORS, plan)?;
        let plan = self.run_once(FINISH, self.excluded, plan)?;
        let mut plan = self.run_once(REQUIRED_LAST, &[], plan)?;
        if plan.contains(Contents::PYTHON) {
            plan = self.run_once(PYTHON_EXTRACTION, &[], plan)?;
            plan = self.run_once(AFTER_PYTHON, self.excluded, plan)?;
            plan = self.run_once(PYTHON_TABLES, &[], plan)?;
        }
        let improved = self.in_subqueries(&plan, |runner, inner| runner.improve(inner.clone()))?;
        Ok(self.adopt("OptimizeSubqueries", plan, improved))
    }

    fn in_subqueries(
        &self,
        plan: &Plan,
        step: fn(&mut Runner, &Plan) -> Result<Plan>,
    ) -> Result<Plan> {
        let mut quiet = Runner {
            excluded: self.excluded,
            environment: self.environment,
            observe: &mut |_, _| {},
        };
        where_found(plan, Contents::SUBQUERY, &mut |expr| {
            expr.rewrite_up(&mut |node| {
                let Some(subquery) = node.as_subquery() else {
                    return Ok(None);
                };
                let bound = subqueries::bind_outer_columns(subquery, node.children())?;
                let plan = step(&mut quiet, &bound)?;
                let values = subquery.split(node.children()).0.iter().cloned();
                let children = values
                    .chain(plan.outer_columns().iter().map(Expr::column))
                    .collect();
                Ok(Some(Expr::new(
                    ExprKind::Subquery(Subquery { plan, ..*subquery }),
                    children,
                    node.origin().clone(),
                )))
            })
        })
    }

    fn run_until_stable(&mut self, batch: Batch, mut plan: Plan) -> Result<Plan> {
        for _ in 0..MAX_ROUNDS {
            let next = self.run_once(batch, self.excluded, plan.clone())?;
            if next.is_same_node(&plan) {
                return Ok(plan);
            }
            plan = next;
        }
        // Every round's plan is correct, so only tests need to hear of rules that undo each other.
        if cfg!(debug_assertions) {
            Err(Error::bug(format!(
                "the optimizer did not settle on\n{plan}"
            )))
        } else {
            Ok(plan)
        }
    }

    fn run_once(&mut self, batch: Batch, excluded: &[String], mut plan: Plan) -> Result<Plan> {
        for (name, rule) in batch
            .iter()
            .filter(|(name, _)| excluded.iter().all(|other| other != name))
        {
            let next = rule.apply(&plan)?;
            plan = self.adopt(name, plan, next);
        }
        Ok(plan)
    }

    fn adopt(&mut self, rule: &'static str, old: Plan, new: Plan) -> Plan {
        if !new.is_same_node(&old) {
            (self.observe)(rule, &new);
        }
        new
    }
}

/// Rewrites each expression of the plan that holds any of `contents`.
fn where_found(
    plan: &Plan,
    contents: Contents,
    rewrite: &mut dyn FnMut(&Expr) -> Result<Expr>,
) -> Result<Plan> {
    if !plan.contains(contents) {
        return Ok(plan.clone());
    }
    let plan = plan.map_children(|child| where_found(child, contents, rewrite))?;
    let rewritten = plan.map_expressions_where(|expr| expr.contains(contents), rewrite)?;
    Ok(rewritten.unwrap_or(plan))
}

impl Rule {
    fn apply(&self, plan: &Plan) -> Result<Plan> {
        let below = |plan: &Plan| plan.map_children(|child| self.apply(child));
        match self {
            Whole(rule) => Ok(rule(plan)?.unwrap_or_else(|| plan.clone())),
            Down(rule) => {
                let mut plan = plan.clone();
                while let Some(next) = rule(&plan)? {
                    plan = next;
                }
                below(&plan)
            }
            Up(rule) => {
                let plan = below(plan)?;
                Ok(rule(&plan)?.unwrap_or(plan))
            }
            Expression(rule) => {
                let plan = below(plan)?;
                let rewritten = plan.map_expressions_where(
                    |expr| expr.as_column().is_none(),
                    |expr| expr.rewrite_up(&mut |node| rule(node)),
                )?;
                Ok(rewritten.unwrap_or(plan))
            }
        }
    }
}

impl Plan {
    /// This operator and its only child, for rules to match on.
    fn pair(&self) -> Option<(&PlanKind, &PlanKind)> {
        Some((self.kind(), self.input()?.kind()))
    }
}
