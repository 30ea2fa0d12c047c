//! The order of the rules, which is Catalyst's.

use super::runner::Batch::{self, Once, UntilStable};
use super::runner::{Need, Rule, Tuned, Walk};
use super::scalar::{
    arithmetic, booleans, casts, conditionals, constants, nulls, strings, structs,
};
use super::{
    aggregates, aliases, column_pruning, decimal_aggregates, distinct_aggregates, filters,
    inference, join_conditions, joins, limits, local_relations, merging, partition_pruning,
    projections, propagation, python, redundancy, replacements, semi_joins, set_operations, sorts,
    subqueries, subquery_shapes, unions, window_limits, windows,
};

macro_rules! rules {
    ($($need:ident $name:ident: $walk:ident($rule:expr);)*) => {
        &[$(Rule { name: stringify!($name), need: Need::$need, walk: Walk::$walk(&$rule) }),*]
    };
}

/// Leaves only operators that can run, and the subqueries that can wait.
pub(super) const PREPARE: &[Batch] = &[
    Once(rules! {
        Required InlineCTE: Up(redundancy::inline_common_tables);
        Required EliminateResolvedHint: Down(joins::absorb_hints);
        Required EliminateSubqueryAliases: Up(redundancy::eliminate_subquery_aliases);
        Required EliminateView: Up(redundancy::eliminate_view);
        Required ReplaceExpressions: Expression(replacements::replace_expressions);
        Optional RewriteNonCorrelatedExists: Expression(subquery_shapes::exists_as_one_row);
        Required PullOutNondeterministic: Up(projections::pull_out_nondeterministic);
        Required SpecialDatetimeValues: Expression(constants::special_datetimes);
        Required RewriteWithExpression: Up(replacements::spell_out_shared_values);
        Optional EliminateDistinct: Up(distinct_aggregates::eliminate_distinct);
    }),
    UntilStable(rules! {
        Optional RemoveNoopOperators: Up(redundancy::remove_noop_project);
        Optional CombineUnions: Down(unions::combine);
        Optional RemoveNoopUnion: Up(unions::remove_repeated_inputs);
    }),
    UntilStable(LOCAL_RELATIONS),
    Once(rules! {
        Required ReplaceDeduplicateWithAggregate: Up(aggregates::replace_deduplicate);
        Required RewriteExceptAll: Up(set_operations::rewrite_except_all);
        Required RewriteIntersectAll: Up(set_operations::rewrite_intersect_all);
        Required ReplaceIntersectWithSemiJoin: Up(set_operations::replace_intersect);
        Required ReplaceExceptWithFilter: Up(set_operations::replace_except_with_filter);
        Required ReplaceExceptWithAntiJoin: Up(set_operations::replace_except);
        Required ReplaceDistinctWithAggregate: Up(aggregates::replace_distinct);
        Optional RemoveLiteralFromGroupExpressions: Up(aggregates::remove_constant_keys);
        Optional RemoveRepetitionFromGroupExpressions: Up(aggregates::remove_repeated_keys);
        Required PullOutGroupingExpressions: Up(aggregates::pull_out_grouping_expressions);
        Optional OptimizeOneRowRelationSubquery: Up(subquery_shapes::inline_single_values);
        Required PullupCorrelatedPredicates: Up(subquery_shapes::pull_up_conditions);
        Required RewriteCorrelatedScalarSubquery: Up(subqueries::rewrite_scalar);
        Required RewriteLateralSubquery: Up(subqueries::rewrite_lateral);
    }),
];

pub(super) const IMPROVE: &[Batch] = &[
    UntilStable(OPERATORS),
    Once(rules! {
        Optional InferFiltersFromGenerate: Up(inference::infer_from_generator);
        Optional InferFiltersFromConstraints: Whole(Tuned(inference::infer_from_constraints));
    }),
    UntilStable(OPERATORS),
    Once(rules! {
        Optional PushExtraPredicateThroughJoin: Down(join_conditions::push_implied);
    }),
    UntilStable(rules! {
        Optional PushDownPredicates: Down(Tuned(filters::push_down_predicates));
    }),
    Once(rules! {
        Optional CollapseGroupedSumOfCount: Up(aggregates::collapse_sum_of_counts);
        Optional EliminateSorts: Up(sorts::eliminate);
        Optional RemoveRedundantSorts: Up(sorts::remove_redundant);
        Optional DecimalAggregates: Up(decimal_aggregates::use_whole_numbers);
        Required RewriteDistinctAggregates: Up(distinct_aggregates::rewrite);
    }),
    UntilStable(LOCAL_RELATIONS),
    Once(rules! {
        Optional OptimizeOneRowPlan: Up(redundancy::optimize_one_row);
        Required RewritePredicateSubquery: Up(subqueries::rewrite);
        Optional NullPropagation: Expression(nulls::propagate);
        Optional ConstantFolding: Expression(constants::fold);
        Optional PushPredicateThroughJoin: Down(join_conditions::push);
        Optional LimitPushDown: Down(limits::push_down);
        Optional ColumnPruning: Whole(Tuned(column_pruning::prune_columns));
        Optional CollapseProject: Up(Tuned(projections::collapse_project));
        Optional RemoveRedundantAliases: Whole(aliases::remove_redundant);
        Optional RemoveNoopOperators: Up(redundancy::remove_noop_project);
    }),
];

/// What only the physical plan needs. No rule of the earlier batches sees what these make.
pub(super) const FINISH: &[Batch] = &[Once(rules! {
    Required NormalizeFloatingNumbers: Up(joins::normalize_floating_keys);
    Required ReplaceUpdateFieldsExpression: Up(structs::replace_field_updates);
    Optional MergeSubplans: Whole(merging::merge_scalar_subqueries);
    Optional PushDownPredicates: Down(Tuned(filters::push_down_predicates));
    Optional BooleanSimplification: Expression(booleans::simplify);
    Optional PruneFilters: Whole(Tuned(inference::prune_filters));
    Required ExtractPythonUDFFromJoinCondition: Up(python::extract_from_join_condition);
    Required ExtractPythonUDFFromAggregate: Up(python::extract_from_aggregate);
    Required ExtractPythonUDFs: Up(python::extract_calls);
    Optional ColumnPruning: Whole(Tuned(column_pruning::prune_columns));
    Optional LimitPushDown: Down(limits::push_down);
    Optional PushPredicateThroughNonJoin: Down(Tuned(filters::push_through_operator));
    Optional PushProjectionThroughLimitAndOffset: Down(limits::push_projection_through);
    Optional RemoveNoopOperators: Up(redundancy::remove_noop_project);
    Required ExtractPythonUDTFs: Up(python::extract_table_function);
    Optional InferWindowGroupLimit: Down(Tuned(window_limits::infer_group_limit));
    Optional EliminateLimits: Down(limits::eliminate_limits);
})];

/// For the outermost query alone. No other rule has to know the filters that it makes.
pub(super) const LAST: &[Batch] = &[Once(rules! {
    Optional PartitionPruning: Whole(Tuned(partition_pruning::prune_partitions));
})];

const LOCAL_RELATIONS: &[Rule] = rules! {
    Optional ConvertToLocalRelation: Up(local_relations::convert_to_local_relation);
    Optional PropagateEmptyRelation: Up(local_relations::propagate_empty_relation);
};

const OPERATORS: &[Rule] = rules! {
    // Moving operators down.
    Optional PushProjectionThroughUnion: Down(unions::push_projection);
    Optional PushProjectionThroughLimitAndOffset: Down(limits::push_projection_through);
    Optional ReorderJoin: Down(joins::reorder);
    Optional EliminateOuterJoin: Down(joins::eliminate_outer_join);
    Optional PushDownPredicates: Down(Tuned(filters::push_down_predicates));
    Optional PushDownLeftSemiAntiJoin: Down(Tuned(semi_joins::push_down));
    Optional PushLeftSemiLeftAntiThroughJoin: Down(semi_joins::push_through_join);
    Optional OptimizeJoinCondition: Down(join_conditions::use_null_safe_equality);
    Optional LimitPushDown: Down(limits::push_down);
    Optional LimitPushDownThroughWindow: Down(window_limits::push_limit);
    Optional ColumnPruning: Whole(Tuned(column_pruning::prune_columns));
    // Merging them.
    Optional CollapseRepartition: Up(Tuned(redundancy::collapse_repartition));
    Optional CollapseProject: Up(Tuned(projections::collapse_project));
    Optional OptimizeWindowFunctions: Expression(windows::first_as_nth_value);
    Optional CollapseWindow: Up(windows::collapse);
    Optional EliminateOffsets: Down(limits::eliminate_offsets);
    Optional EliminateLimits: Down(limits::eliminate_limits);
    Optional CombineUnions: Down(unions::combine);
    Optional OptimizeRepartition: Down(redundancy::optimize_repartition);
    Optional EliminateWindowPartitions: Down(windows::remove_constant_keys);
    Optional TransposeWindow: Up(windows::transpose);
    Optional PullUpProjectAliasThroughWindow: Up(windows::pull_up_aliases);
    // Simplifying their expressions.
    Optional NullPropagation: Expression(nulls::propagate);
    Optional NullDownPropagation: Expression(nulls::propagate_down);
    Optional ConstantPropagation: Down(propagation::propagate_equalities);
    Optional FoldablePropagation: Whole(propagation::propagate_constant_columns);
    Optional OptimizeIn: Expression(Tuned(booleans::optimize_in));
    Optional ConstantFolding: Expression(constants::fold);
    Optional EliminateAggregateFilter: Expression(distinct_aggregates::eliminate_filter);
    Optional ReorderAssociativeOperator: Expression(arithmetic::gather_constants);
    Optional LikeSimplification: Expression(strings::simplify_like);
    Optional BooleanSimplification: Expression(booleans::simplify);
    Optional SimplifyConditionals: Expression(conditionals::simplify);
    Optional PushFoldableIntoBranches: Expression(conditionals::push_into_branches);
    Optional SimplifyBinaryComparison: Down(booleans::simplify_comparisons);
    Optional ReplaceNullWithFalseInPredicate: Down(nulls::replace_with_false);
    Optional PruneFilters: Whole(Tuned(inference::prune_filters));
    Optional SimplifyCasts: Expression(casts::simplify);
    Optional SimplifyCaseConversionExpressions: Expression(strings::simplify_case_conversion);
    Optional RemoveRedundantAliases: Whole(aliases::remove_redundant);
    Optional RemoveRedundantAggregates: Up(aggregates::remove_redundant);
    Optional UnwrapCastInBinaryComparison: Expression(casts::unwrap);
    Optional RemoveNoopOperators: Up(redundancy::remove_noop_project);
    Optional SimplifyExtractValueOps: Expression(structs::simplify_extraction);
    Optional CombineConcats: Expression(strings::combine_concats);
};
