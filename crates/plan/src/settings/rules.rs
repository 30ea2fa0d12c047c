//! The settings that govern the optimizer.

#[derive(Debug, Clone, Default)]
pub struct RuleSettings {
    /// `spark.sql.optimizer.excludedRules`, each without its package.
    pub excluded: Vec<String>,
}

impl RuleSettings {
    pub fn exclude(&mut self, name: &str) {
        self.excluded.push(name.to_string());
    }
}
