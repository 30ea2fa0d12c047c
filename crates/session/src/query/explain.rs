//! A query's plans as text, in each mode of `explain`.

use kindling_plan::physical::{Detail, with_costs};
use kindling_plan::with_field_limit;
use kindling_protocol::trace::PlanTexts;
use kindling_protocol::{Error, ExplainMode, Result};

use super::Query;
use crate::tracing::abridged;

impl Query<'_> {
    pub fn explain(&self, mode: ExplainMode) -> Result<String> {
        with_field_limit(self.recipe.settings.scans.printed_fields, || {
            self.text_in(mode)
        })
    }

    fn text_in(&self, mode: ExplainMode) -> Result<String> {
        let refused = match mode {
            ExplainMode::Simple => {
                return Ok(format!(
                    "== Physical Plan ==\n{}\n",
                    self.prepared.physical.explain(Detail::Simple)
                ));
            }
            ExplainMode::Extended => {
                let PlanTexts {
                    parsed,
                    analyzed,
                    optimized,
                    physical,
                    ..
                } = self.prepared.plan_texts(&self.recipe.frame);
                return Ok(format!(
                    "== Parsed Logical Plan ==\n{parsed}\n== Analyzed Logical Plan ==\n{analyzed}\n\
                     == Optimized Logical Plan ==\n{optimized}\n== Physical Plan ==\n{physical}"
                ));
            }
            ExplainMode::Codegen => "codegen",
            ExplainMode::Cost => {
                return Ok(format!(
                    "== Optimized Logical Plan ==\n{}\n== Physical Plan ==\n{}\n",
                    with_costs(&self.prepared.optimized, &self.recipe.settings),
                    self.prepared.physical.explain(Detail::Verbose)
                ));
            }
            ExplainMode::Formatted => "formatted",
        };
        Err(Error::unsupported(format!("the explain mode `{refused}`"))
            .advise("Use `simple` or `extended`."))
    }

    pub fn physical_text(&self) -> String {
        abridged(self.prepared.physical.explain(Detail::Verbose))
    }
}
