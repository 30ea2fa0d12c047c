//! The settings that govern the optimizer.

use super::Setting;

pub(super) const HONOURED: &[Setting] = honoured! {
    "spark.sql.constraintPropagation.enabled" = "true" => rules.propagates_constraints: boolean;
    "spark.sql.optimizer.avoidDoubleFilterEval" = "true" => rules.avoids_double_tests: boolean;
    "spark.sql.optimizer.collapseProjectAlwaysInline" = "false" => rules.always_inlines: boolean;
    "spark.sql.optimizer.excludedRules" = "" => rules.excluded: class_names;
    "spark.sql.optimizer.inSetConversionThreshold" = "10" => rules.longest_in_list: limit;
    "spark.sql.optimizer.maxIterations" = "100" => rules.max_rounds: limit;
    "spark.sql.optimizer.windowGroupLimitThreshold" = "1000" => rules.largest_group_limit: limit;
};
