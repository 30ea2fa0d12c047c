//! The optimizer: Catalyst's rules, under their own names and in their order.
//!
//! A rule is a small pure function. It walks no tree and logs nothing: the `runner` does both, and
//! `batches` holds the one table that orders the rules.

mod aggregates;
mod aliases;
mod batches;
mod column_pruning;
mod condition_set;
mod constraints;
mod decimal_aggregates;
mod decorrelation;
mod distinct_aggregates;
mod filters;
mod inference;
mod join_conditions;
mod joins;
mod lateral;
mod limits;
mod local_relations;
mod merging;
mod nested_columns;
mod partition_pruning;
mod projections;
mod propagation;
mod python;
mod redundancy;
mod replacements;
mod runner;
mod scalar;
mod semi_joins;
mod set_operations;
mod sorts;
mod subqueries;
mod subquery_shapes;
mod unions;
mod window_limits;
mod windows;

use kindling_functions::Environment;
use kindling_protocol::Result;

use crate::{Contents, Expr, ExprKind, Plan, PlanKind, Settings, Subquery, SubqueryKind};
pub use constraints::KnownConditions;
use runner::{Need, Runner};

/// Rewrites an analyzed plan. `observe` is told each rule that changed it, and the plan after.
pub fn optimize(
    analyzed: &Plan,
    settings: &Settings,
    environment: &Environment,
    observe: &mut dyn FnMut(&'static str, &Plan),
) -> Result<Plan> {
    let mut runner = Runner::new(settings, environment);
    let prepared = runner.prepare(analyzed)?;
    let improved = runner.improve(&prepared)?;
    let finished = runner.run(batches::FINISH, improved)?;
    let pruned = runner.run(batches::LAST, finished)?;
    for (rule, plan) in &runner.steps {
        observe(rule, plan);
    }
    Ok(pruned)
}

/// Whether `spark.sql.optimizer.excludedRules` can switch this rule off.
pub fn is_optional_rule(name: &str) -> bool {
    let phases = [
        batches::PREPARE,
        batches::IMPROVE,
        batches::FINISH,
        batches::LAST,
    ];
    let mut rules = phases.into_iter().flatten().flat_map(|batch| batch.rules());
    rules.any(|rule| rule.name == name && rule.need == Need::Optional)
}

impl Runner<'_> {
    /// Replaces the operators that cannot run. A subquery is prepared before the query around it.
    fn prepare(&mut self, plan: &Plan) -> Result<Plan> {
        let plan = self.in_subqueries(plan, |runner, _, inner| runner.prepare(inner))?;
        let environment = self.environment;
        let timed = where_found(&plan, Contents::PER_QUERY, &mut |expr| {
            expr.at_time_of(environment)
        })?;
        let plan = self.adopt("ComputeCurrentTime", &plan, timed);
        self.run(batches::PREPARE, plan)
    }

    fn improve(&mut self, plan: &Plan) -> Result<Plan> {
        let improved = self.in_subqueries(plan, |runner, kind, inner| match kind {
            SubqueryKind::Scalar => {
                let improved = runner.improve(inner)?;
                runner.run(batches::FINISH, improved)
            }
            // It will be joined with the query, and finished as a part of that.
            _ => runner.improve_uncorrelated(inner),
        })?;
        let plan = self.adopt("OptimizeSubqueries", plan, improved);
        self.run(batches::IMPROVE, plan)
    }

    /// Improves the parts that read no outer column. They keep the ids that the rest knows.
    fn improve_uncorrelated(&mut self, plan: &Plan) -> Result<Plan> {
        if plan.contains(Contents::OUTER_COLUMN) {
            return plan.map_children(|child| self.improve_uncorrelated(child));
        }
        Ok(self.improve(plan)?.giving_ids_of(plan))
    }

    fn in_subqueries(
        &self,
        plan: &Plan,
        step: fn(&mut Runner, SubqueryKind, &Plan) -> Result<Plan>,
    ) -> Result<Plan> {
        where_found(plan, Contents::SUBQUERY, &mut |expr| {
            expr.rewrite_up(&mut |node| {
                let Some(subquery) = node.as_subquery() else {
                    return Ok(None);
                };
                let bound = subqueries::bind_outer_columns(subquery, node.children())?;
                let mut unobserved = Runner::new(self.settings, self.environment);
                let plan = step(&mut unobserved, subquery.kind, &bound)?;
                Ok((!plan.is_same_node(&subquery.plan)).then(|| with_plan(node, subquery, plan)))
            })
        })
    }
}

/// The expression `node`, which is `subquery`, with another plan.
fn with_plan(node: &Expr, subquery: &Subquery, plan: Plan) -> Expr {
    let values = subquery.split(node.children()).0.iter().cloned();
    let outer = plan.outer_columns();
    let children = values.chain(outer.iter().map(Expr::column)).collect();
    let kind = ExprKind::Subquery(Subquery { plan, ..*subquery });
    Expr::new(kind, children, node.origin().clone())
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

impl Plan {
    /// This operator and its only child, for rules to match on.
    fn pair(&self) -> Option<(&PlanKind, &PlanKind)> {
        Some((self.kind(), self.input()?.kind()))
    }

    /// The operator under this one, looking past a deterministic projection, and that projection.
    fn input_past_projection(&self) -> Option<(&Plan, Option<&Plan>)> {
        let below = self.input()?;
        Some(match below.kind() {
            PlanKind::Project(_) if below.is_deterministic() => (below.input()?, Some(below)),
            _ => (below, None),
        })
    }

    /// This plan, with the columns of `model` in the place of its own.
    fn giving_ids_of(self, model: &Plan) -> Plan {
        let (own, wanted) = (self.columns(), model.columns());
        if own == wanted {
            return self;
        }
        let renamed = own
            .iter()
            .zip(&wanted)
            .map(|(own, wanted)| own.named_as(wanted));
        self.giving(renamed.collect())
    }
}
