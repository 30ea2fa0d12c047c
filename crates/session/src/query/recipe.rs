//! All that planning a query takes. It needs no `SparkSession`, so a replay can outlive that.

use kindling_functions::Environment;
use kindling_plan::physical::{self, Detail, PhysicalPlan};
use kindling_plan::{Plan, Settings, list};
use kindling_protocol::Result;
use kindling_protocol::trace::PlanTexts;

use crate::frames::Frame;

#[derive(Clone)]
pub(crate) struct Recipe {
    pub frame: Frame,
    /// The analyzed plan, with the cache put in.
    pub plan: Plan,
    pub settings: Settings,
    pub environment: Environment,
}

#[derive(Clone)]
pub(crate) struct Prepared {
    pub optimized: Plan,
    pub physical: PhysicalPlan,
    /// Each rule that changed the plan, and what it left. Empty unless the query is traced.
    pub rewrites: Vec<(&'static str, Plan)>,
}

impl Recipe {
    pub fn prepare(&self, is_traced: bool) -> Result<Prepared> {
        let mut rewrites = Vec::new();
        let optimized = kindling_plan::optimize(
            &self.plan,
            &self.settings,
            &self.environment,
            &mut |rule, plan| rewrites.extend(is_traced.then(|| (rule, plan.clone()))),
        )?;
        Ok(Prepared {
            physical: physical::plan(&optimized, &self.settings)?,
            optimized,
            rewrites,
        })
    }
}

impl Prepared {
    /// The parsed, the analyzed and the optimized plan.
    pub fn logical_texts(&self, frame: &Frame) -> [String; 3] {
        let Frame { parsed, analyzed } = frame;
        let columns = analyzed
            .output()
            .iter()
            .map(|column| format!("{}: {}", column.name, column.data_type));
        let analyzed = format!("{}\n{analyzed}", list(columns, ", "));
        [parsed.to_string(), analyzed, self.optimized.to_string()]
    }

    pub fn plan_texts(&self, frame: &Frame) -> PlanTexts {
        let [parsed, analyzed, optimized] = self.logical_texts(frame);
        PlanTexts {
            parsed,
            analyzed,
            optimized,
            physical: self.physical.unrun().explain(Detail::Verbose),
            executed: match self.physical.final_root() {
                Some(_) => self.physical.explain(Detail::Verbose),
                None => String::new(),
            },
        }
    }
}
