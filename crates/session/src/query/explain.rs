//! A query's plans as text, in each mode of `explain`.

use kindling_plan::physical::{Detail, Estimate, Printed, estimate, with_costs};
use kindling_plan::{KnownConditions, with_field_limit};
use kindling_protocol::{ExplainMode, Result};

use super::Query;
use crate::frames::Frame;

/// The parts that the modes are made of. Each is printed only if it is asked for.
pub(crate) struct Explained<'a> {
    /// The parsed, the analyzed and the optimized plan.
    pub logical: &'a dyn Fn() -> [String; 3],
    /// The optimized plan, with its estimates.
    pub costs: &'a dyn Fn() -> String,
    pub physical: &'a dyn Fn(Detail) -> Printed,
}

impl Explained<'_> {
    pub fn text(&self, mode: ExplainMode) -> String {
        const PHYSICAL: &str = "== Physical Plan ==";
        const OPTIMIZED: &str = "== Optimized Logical Plan ==";
        let (simple, verbose) = (
            || (self.physical)(Detail::Simple),
            || (self.physical)(Detail::Verbose),
        );
        match mode {
            ExplainMode::Simple => format!("{PHYSICAL}\n{}\n", simple().tree()),
            ExplainMode::Formatted => format!("{PHYSICAL}\n{}", simple().formatted()),
            ExplainMode::Codegen => verbose().codegen(),
            ExplainMode::Cost => format!(
                "{OPTIMIZED}\n{}\n{PHYSICAL}\n{}\n",
                (self.costs)(),
                verbose().tree()
            ),
            ExplainMode::Extended => {
                let [parsed, analyzed, optimized] = (self.logical)();
                format!(
                    "== Parsed Logical Plan ==\n{parsed}\n== Analyzed Logical Plan ==\n{analyzed}\n\
                     {OPTIMIZED}\n{optimized}\n{PHYSICAL}\n{}",
                    verbose().tree()
                )
            }
        }
    }
}

impl Query<'_> {
    pub fn explain(&self, mode: ExplainMode) -> String {
        let explained = Explained {
            logical: &|| self.prepared.logical_texts(&self.recipe.frame),
            costs: &|| with_costs(&self.prepared.optimized, &self.recipe.settings),
            physical: &|detail| self.prepared.physical.printed(detail),
        };
        with_field_limit(self.recipe.settings.scans.printed_fields, || {
            explained.text(mode)
        })
    }

    /// The same, where this command is to write the rows into files.
    pub fn explain_write(&self, command: &str, mode: ExplainMode) -> String {
        let under = |line: &str, plan: String| {
            format!("{line}\n+- {}\n", plan.trim_end().replace('\n', "\n   "))
        };
        let written = |plan| under(command, under("WriteFiles", plan));
        let Frame {
            parsed, analyzed, ..
        } = &self.recipe.frame;
        let explained = Explained {
            logical: &|| {
                let [parsed, analyzed] =
                    [parsed, analyzed].map(|plan| under(command, plan.to_string()));
                [
                    parsed,
                    analyzed,
                    written(self.prepared.optimized.to_string()),
                ]
            },
            costs: &|| written(with_costs(&self.prepared.optimized, &self.recipe.settings)),
            physical: &|detail| {
                let files = self
                    .prepared
                    .physical
                    .printed(detail)
                    .under("WriteFiles".to_string());
                files.under(format!("Execute {command}"))
            },
        };
        with_field_limit(self.recipe.settings.scans.printed_fields, || {
            explained.text(mode)
        })
    }

    pub fn known_conditions(&self) -> Result<KnownConditions> {
        KnownConditions::of(&self.prepared.optimized)
    }

    pub fn estimate(&self) -> Estimate {
        estimate(&self.prepared.optimized, &self.recipe.settings)
    }
}
