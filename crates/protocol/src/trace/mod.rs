//! What happened during a run: plans, stages, tasks and shuffles.
//!
//! Every figure is measured from the real run. Pictures, tests and graders read it and add nothing.
//! Times are microseconds since the query began.

mod advice;
mod node;
mod replay;
mod report;
mod shuffle;
mod stage;

use serde::{Deserialize, Serialize};

use crate::Origin;
pub use advice::*;
pub use node::*;
pub use replay::*;
pub use report::*;
pub use shuffle::*;
pub use stage::*;

/// A trace keeps this many queries, the latest ones.
pub const MAX_QUERIES: usize = 50;

#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
pub struct Trace {
    /// Oldest first.
    pub queries: Vec<Query>,
    /// How many earlier queries were dropped to keep the trace small.
    pub dropped: usize,
    /// About these queries, the weightiest first.
    #[serde(default)]
    pub advice: Vec<Advice>,
    /// What was done between the queries, oldest first.
    #[serde(default)]
    pub inferences: Vec<Inference>,
    #[serde(default)]
    pub cachings: Vec<Caching>,
    /// Only on the way from the engine to Python.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub packed: Vec<PackedSample>,
}

/// One action, run to its end.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
pub struct Query {
    /// No other query of the same engine has it.
    pub id: u64,
    /// `show`, `collect`, `count` or `write`.
    pub action: String,
    pub origin: Origin,
    pub elapsed_micros: u64,
    pub plans: PlanTexts,
    /// The optimizer rules that changed the plan, in order.
    pub rewrites: Vec<Rewrite>,
    /// The physical plan that ran. A node's id is its index; children come before their parent,
    /// so the last node is the root.
    pub nodes: Vec<PlanNode>,
    /// The plan as it was before adaptive execution, in the same order, with nothing measured.
    /// Empty if adaptive execution changed nothing.
    pub planned: Vec<PlanNode>,
    pub adaptations: Vec<Adaptation>,
    /// In the order they ran. A stage's id is its index.
    pub stages: Vec<Stage>,
    /// The stages that did not have to run, as their output was still there.
    pub skipped: Vec<SkippedStage>,
    pub shuffles: Vec<Shuffle>,
    /// How many executors the tasks are dealt out to. They are a model: there is one machine.
    pub executors: usize,
    /// The cached partitions that it read or stored.
    pub blocks: Vec<Block>,
    /// What was lost before it ran, for a [`Replay`] that loses an executor.
    pub loss: Option<Loss>,
    /// Whether a [`Replay`] may name it. One that writes must not run twice.
    pub is_replayable: bool,
}

/// The four plans, as `explain(True)` prints them, and what became of the last.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
pub struct PlanTexts {
    pub parsed: String,
    pub analyzed: String,
    pub optimized: String,
    pub physical: String,
    /// As `explain` prints it after the action. Empty without adaptive execution.
    pub executed: String,
}

#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
pub struct Rewrite {
    /// Catalyst's name for the rule: `PushDownPredicates`.
    pub rule: String,
    /// The whole plan after the rule.
    pub plan: String,
    /// Whether `spark.sql.optimizer.excludedRules` can switch it off.
    pub is_optional: bool,
}

/// A change that adaptive execution made, from the sizes that it measured.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Adaptation {
    pub kind: AdaptationKind,
    /// The operator that came of it, as an index into `nodes`.
    pub node: Option<usize>,
    /// What changed and why, with the figures that decided it.
    pub reason: String,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum AdaptationKind {
    Coalesced,
    JoinSwitched,
    SkewSplit,
    /// A part of the plan was dropped, as its input had no rows.
    Emptied,
}
