//! The settings that govern the optimizer.

use super::Setting;

pub(super) const HONOURED: &[Setting] = honoured! {
    "spark.sql.optimizer.excludedRules" = "" => rules.excluded: class_names;
};
