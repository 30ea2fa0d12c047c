//! The settings that govern the optimizer. Those without a key are under `spark.sql.optimizer`.

#[derive(Debug, Clone)]
pub struct RuleSettings {
    /// `excludedRules`, each without its package.
    pub excluded: Vec<String>,
    /// `maxIterations`.
    pub max_rounds: usize,
    /// `spark.sql.constraintPropagation.enabled`.
    pub propagates_constraints: bool,
    /// `inSetConversionThreshold`.
    pub longest_in_list: usize,
    /// `collapseProjectAlwaysInline`.
    pub always_inlines: bool,
    /// `avoidDoubleFilterEval`.
    pub avoids_double_tests: bool,
    /// `windowGroupLimitThreshold`. Its -1, for never, is `usize::MAX` here.
    pub largest_group_limit: usize,
}

impl RuleSettings {
    pub(crate) const USUAL_ROUNDS: usize = 100;

    pub fn exclude(&mut self, name: &str) {
        self.excluded.push(name.to_string());
    }

    pub(crate) fn excludes(&self, name: &str) -> bool {
        self.excluded.iter().any(|own| own == name)
    }
}

impl Default for RuleSettings {
    fn default() -> Self {
        Self {
            excluded: Vec::new(),
            max_rounds: Self::USUAL_ROUNDS,
            propagates_constraints: true,
            longest_in_list: 10,
            always_inlines: false,
            avoids_double_tests: true,
            largest_group_limit: 1000,
        }
    }
}
