//! The settings that govern the choice of operators, and adaptive execution.

use super::Setting;

pub(super) const HONOURED: &[Setting] = honoured! {
    "spark.sql.adaptive.applyFinalStageShuffleOptimizations" = "true" => adaptation.keeps_final_partitions: negated;
    "spark.sql.adaptive.autoBroadcastJoinThreshold" = "" => adaptation.broadcast_bytes: optional_threshold;
    "spark.sql.adaptive.coalescePartitions.minPartitionNum" = "" => adaptation.fewest_partitions: optional_partitions;
    "spark.sql.adaptive.convertSortMergeJoinToShuffledHashJoin.enabled" = "true" => adaptation.converts_to_hash_join: boolean;
    "spark.sql.adaptive.forceApply" = "false" => adaptation.is_forced: boolean;
    "spark.sql.adaptive.forceOptimizeSkewedJoin" = "false" => adaptation.forces_skew_split: boolean;
    "spark.sql.adaptive.localShuffleReader.enabled" = "true" => adaptation.reads_locally: boolean;
    "spark.sql.adaptive.maxShuffledHashJoinLocalMapThreshold" = "0b" => adaptation.hash_table_bytes: bytes_or_zero;
    "spark.sql.adaptive.nonEmptyPartitionRatioForBroadcastJoin" = "0.2" => adaptation.least_filled_share: factor;
    "spark.sql.adaptive.optimizeSkewsInRebalancePartitions.enabled" = "true" => adaptation.splits_rebalanced: boolean;
    "spark.sql.adaptive.optimizer.excludedRules" = "" => adaptation.excluded_rules: class_names;
    "spark.sql.adaptive.rebalancePartitionsSmallPartitionFactor" = "0.2" => adaptation.small_rebalanced_share: factor;
    "spark.sql.adaptive.skewJoin.enabled" = "true" => adaptation.splits_skewed_joins: boolean;
    "spark.sql.adaptive.skewJoin.skewedPartitionFactor" = "5.0" => adaptation.skew_factor: factor;
    "spark.sql.adaptive.skewJoin.skewedPartitionThresholdInBytes" = "268435456b" => adaptation.skew_bytes: bytes_or_zero;
    "spark.sql.codegen.maxFields" = "100" => operators.most_fused_fields: limit;
    "spark.sql.codegen.wholeStage" = "true" => operators.fuses: boolean;
    "spark.sql.codegen.wholeStage.union.enabled" = "true" => operators.fuses_unions: boolean;
    "spark.sql.exchange.reuse" = "true" => operators.reuses_exchanges: boolean;
    "spark.sql.execution.bypassPartialAggregation" = "false" => operators.skips_partial_aggregates: boolean;
    "spark.sql.execution.combineAdjacentAggregation" = "true" => operators.combines_aggregates: boolean;
    "spark.sql.execution.pushDownLocalSort" = "true" => operators.widens_sorts: boolean;
    "spark.sql.execution.replaceHashWithSortAgg" = "true" => operators.aggregates_in_order: boolean;
    "spark.sql.execution.reuseSubquery" = "true" => operators.reuses_subqueries: boolean;
    "spark.sql.execution.topKSortFallbackThreshold" = "2147483632" => operators.top_k_limit: limit;
    "spark.sql.execution.useHashAggregateExec" = "true" => operators.hash_aggregates: boolean;
    "spark.sql.execution.useObjectHashAggregateExec" = "true" => operators.object_hash_aggregates: boolean;
    "spark.sql.optimizeNullAwareAntiJoin" = "true" => operators.hashes_not_in: boolean;
    "spark.sql.optimizer.dynamicPartitionPruning.enabled" = "true" => operators.prunes_partitions: boolean;
    "spark.sql.optimizer.dynamicPartitionPruning.fallbackFilterRatio" = "0.5" => operators.pruned_share: factor;
    "spark.sql.optimizer.dynamicPartitionPruning.reuseBroadcastOnly" = "true" => operators.prunes_by_broadcast_only: boolean;
    "spark.sql.shuffledHashJoinFactor" = "3" => operators.hash_join_factor: limit;
    "spark.sql.unionOutputPartitioning" = "true" => operators.aligns_unions: boolean;
};
