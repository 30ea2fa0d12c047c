//! The settings that govern the choice of operators, and adaptive execution.

/// Those under `spark.sql.adaptive`.
#[derive(Debug, Clone)]
pub struct AdaptiveSettings {
    /// `forceApply`.
    pub is_forced: bool,
    /// `autoBroadcastJoinThreshold`, if it is set. A negative one is `Some(None)`.
    pub broadcast_bytes: Option<Option<u64>>,
    /// `nonEmptyPartitionRatioForBroadcastJoin`.
    pub least_filled_share: f64,
    /// `convertSortMergeJoinToShuffledHashJoin.enabled`.
    pub converts_to_hash_join: bool,
    /// `maxShuffledHashJoinLocalMapThreshold`.
    pub hash_table_bytes: u64,
    /// `coalescePartitions.minPartitionNum`.
    pub fewest_partitions: Option<usize>,
    /// `localShuffleReader.enabled`.
    pub reads_locally: bool,
    /// `skewJoin.enabled`.
    pub splits_skewed_joins: bool,
    /// `skewJoin.skewedPartitionFactor`.
    pub skew_factor: f64,
    /// `skewJoin.skewedPartitionThresholdInBytes`.
    pub skew_bytes: u64,
    /// `forceOptimizeSkewedJoin`.
    pub forces_skew_split: bool,
    /// `optimizeSkewsInRebalancePartitions.enabled`.
    pub splits_rebalanced: bool,
    /// `rebalancePartitionsSmallPartitionFactor`.
    pub small_rebalanced_share: f64,
    /// `optimizer.excludedRules`, each without its package.
    pub excluded_rules: Vec<String>,
    /// The opposite of `applyFinalStageShuffleOptimizations`. It holds for a plan that is cached.
    pub keeps_final_partitions: bool,
}

impl Default for AdaptiveSettings {
    fn default() -> Self {
        Self {
            is_forced: false,
            broadcast_bytes: None,
            least_filled_share: 0.2,
            converts_to_hash_join: true,
            hash_table_bytes: 0,
            fewest_partitions: None,
            reads_locally: true,
            splits_skewed_joins: true,
            skew_factor: 5.0,
            skew_bytes: 256 << 20,
            forces_skew_split: false,
            splits_rebalanced: true,
            small_rebalanced_share: 0.2,
            excluded_rules: Vec::new(),
            keeps_final_partitions: false,
        }
    }
}

/// Each key is under `spark.sql`.
#[derive(Debug, Clone, Copy)]
pub struct OperatorSettings {
    /// `codegen.wholeStage`.
    pub fuses: bool,
    /// `codegen.wholeStage.union.enabled`.
    pub fuses_unions: bool,
    /// `codegen.maxFields`.
    pub most_fused_fields: usize,
    /// `exchange.reuse`.
    pub reuses_exchanges: bool,
    /// `execution.reuseSubquery`.
    pub reuses_subqueries: bool,
    /// `optimizer.dynamicPartitionPruning.enabled`.
    pub prunes_partitions: bool,
    /// `optimizer.dynamicPartitionPruning.reuseBroadcastOnly`.
    pub prunes_by_broadcast_only: bool,
    /// `optimizer.dynamicPartitionPruning.fallbackFilterRatio`.
    pub pruned_share: f64,
    /// `shuffledHashJoinFactor`.
    pub hash_join_factor: usize,
    /// `optimizeNullAwareAntiJoin`.
    pub hashes_not_in: bool,
    /// `execution.useHashAggregateExec`.
    pub hash_aggregates: bool,
    /// `execution.useObjectHashAggregateExec`.
    pub object_hash_aggregates: bool,
    /// `execution.replaceHashWithSortAgg`.
    pub aggregates_in_order: bool,
    /// `execution.combineAdjacentAggregation`.
    pub combines_aggregates: bool,
    /// `execution.bypassPartialAggregation`.
    pub skips_partial_aggregates: bool,
    /// `execution.pushDownLocalSort`.
    pub widens_sorts: bool,
    /// `execution.topKSortFallbackThreshold`.
    pub top_k_limit: usize,
    /// `unionOutputPartitioning`.
    pub aligns_unions: bool,
}

impl Default for OperatorSettings {
    fn default() -> Self {
        Self {
            fuses: true,
            fuses_unions: true,
            most_fused_fields: 100,
            reuses_exchanges: true,
            reuses_subqueries: true,
            prunes_partitions: true,
            prunes_by_broadcast_only: true,
            pruned_share: 0.5,
            hash_join_factor: 3,
            hashes_not_in: true,
            hash_aggregates: true,
            object_hash_aggregates: true,
            aggregates_in_order: true,
            combines_aggregates: true,
            skips_partial_aggregates: false,
            widens_sorts: true,
            top_k_limit: 2_147_483_632,
            aligns_unions: true,
        }
    }
}
