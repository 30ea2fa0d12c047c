//! A plan as Spark shows it: its operators, with the stages and subqueries that wrap them.

mod inner_plans;

use std::sync::Arc;

use super::fusion::Fusion;
use super::progress::Numbers;
use super::{Detail, Operator, Physical, PhysicalPlan, Progress};
use crate::Attribute;

#[derive(Debug, Clone, Default)]
pub(super) struct Shown {
    /// `None` for what is no operator of ours, such as a `ShuffleQueryStage`. It has its children,
    /// but not theirs.
    pub node: Option<Physical>,
    pub name: String,
    /// Without its `*(1)`.
    pub line: String,
    pub codegen: Option<usize>,
    pub output: Arc<[Attribute]>,
    /// Those of an adaptive plan that has run are its final plan, and then its initial one.
    pub children: Vec<Shown>,
    /// Its subqueries.
    pub inner: Vec<Shown>,
    /// The `InMemoryRelation` that it reads, with the plan that fills that as its `inner`.
    pub cached: Option<Box<Shown>>,
    /// The bytes and the rows of a stage that has run.
    pub stage_size: Option<(u64, u64)>,
    /// Each of its subqueries as a logical plan spells it, and as this one does.
    spellings: Vec<(String, String)>,
}

impl Shown {
    /// Whether it is an adaptive plan that has run.
    pub fn is_final_plan(&self) -> bool {
        self.node.is_none() && self.children.len() == 2
    }

    /// Text about this operator, with its subqueries as a physical plan spells them.
    pub fn naming_subqueries(&self, text: String) -> String {
        let once = |text: String, (old, new): &(String, String)| text.replacen(old, new, 1);
        let all = |text: String, (old, new): &(String, String)| text.replace(old, new);
        let text = self.spellings.iter().fold(text, once);
        self.spellings.iter().fold(text, all)
    }

    fn text(text: &str) -> Self {
        Self::marker(text.trim_end().to_string(), Vec::new())
    }

    /// What is no operator. The first word of its line is its name.
    pub fn marker(line: String, children: Vec<Shown>) -> Self {
        Self {
            name: line.split(' ').next().unwrap_or_default().to_string(),
            line,
            output: (children.first()).map_or_else(Arc::default, |child| child.output.clone()),
            children,
            ..Self::default()
        }
    }
}

impl PhysicalPlan {
    pub(super) fn shown(&self, detail: Detail) -> Shown {
        show_plan(self, &self.progress(), detail, 0)
    }
}

impl Progress {
    /// The line of the query stage that ends in `node`, if one has begun.
    pub(super) fn stage_line(&self, node: &Physical) -> Option<String> {
        let number = self.stages.get(&node.query_stage_id()?)?.numbers.stage;
        let kind = match node.operator {
            Operator::Exchange { .. } => "Shuffle",
            Operator::Broadcast { .. } => "Broadcast",
            _ => "TableCache",
        };
        Some(format!("{kind}QueryStage {number}"))
    }
}

fn show_plan(plan: &PhysicalPlan, progress: &Progress, detail: Detail, nesting: usize) -> Shown {
    let tree = |root, phase| {
        Tree {
            nesting,
            ..Tree::new(plan, root, phase, progress, detail)
        }
        .show(root)
    };
    if !plan.adaptive {
        return tree(&plan.root, Phase::Fixed);
    }
    let initial = tree(&plan.root, Phase::Initial);
    let Some(ending) = progress.endings.get(&plan.id) else {
        return unsettled(initial);
    };
    let result = Shown::marker(
        format!("ResultQueryStage {}", ending.numbers.stage),
        vec![tree(&ending.root, Phase::Final(ending.numbers))],
    );
    let line = "AdaptiveSparkPlan isFinalPlan=true".to_string();
    Shown::marker(line, vec![result, initial])
}

fn unsettled(initial: Shown) -> Shown {
    Shown::marker(
        "AdaptiveSparkPlan isFinalPlan=false".to_string(),
        vec![initial],
    )
}

#[derive(Clone, Copy)]
enum Phase {
    /// Without adaptive execution.
    Fixed,
    /// Conversions, generated code and reuse are settled only as each stage starts, so none shows.
    Initial,
    Final(Numbers),
}

struct Tree<'a> {
    progress: &'a Progress,
    phase: Phase,
    detail: Detail,
    /// How many subqueries and cached plans this one lies within.
    nesting: usize,
    fusion: Fusion,
    /// Where each subquery is shown in full: the operator, and its place among that one's.
    firsts: Vec<(&'a Physical, usize)>,
}

impl<'a> Tree<'a> {
    fn new(
        plan: &PhysicalPlan,
        root: &'a Physical,
        phase: Phase,
        progress: &'a Progress,
        detail: Detail,
    ) -> Self {
        let mut tree = Self {
            progress,
            phase,
            detail,
            fusion: Fusion::new(plan.operators),
            nesting: 0,
            firsts: Vec::new(),
        };
        match phase {
            Phase::Fixed => tree.fusion.number_plan(root),
            Phase::Final(numbers) => _ = tree.fusion.number_stage(root, numbers.fused),
            Phase::Initial => return tree,
        }
        tree.find_first_mentions(root, plan.operators.reuses_subqueries);
        tree
    }

    fn show(&mut self, node: &Physical) -> Shown {
        let reused = match (self.phase, &node.operator, node.children.as_slice()) {
            (Phase::Initial, Operator::ColumnarToRow, [scan]) => return self.show(scan),
            (Phase::Initial, ..) => return self.operator(node),
            _ => self.progress.reuse_line(node),
        };
        let stage = (node.query_stage_id()).and_then(|id| self.progress.stages.get(&id));
        if let (Some(stage), [child]) = (stage, node.children.as_slice()) {
            self.fusion.number_stage(child, stage.numbers.fused);
        }
        let shown = match reused {
            Some(line) => Shown {
                output: node.output.clone(),
                ..Shown::marker(line, Vec::new())
            },
            None => self.operator(node),
        };
        let Some((stage, line)) = stage.zip(self.progress.stage_line(node)) else {
            return shown;
        };
        let shown = Shown {
            stage_size: stage.size.map(|size| (size.bytes, size.rows)),
            ..Shown::marker(line, vec![shown])
        };
        match stage.read {
            Some(manner) => Shown::marker(manner.to_string(), vec![shown]),
            None => shown,
        }
    }

    fn operator(&mut self, node: &Physical) -> Shown {
        let mut children = Vec::with_capacity(node.children.len());
        for child in &node.children {
            children.push(self.show(child));
        }
        self.over(node, children)
    }

    fn over(&self, node: &Physical, children: Vec<Shown>) -> Shown {
        let mut shown = Shown {
            name: node.name(),
            codegen: self.fusion.number_of(node),
            output: node.output.clone(),
            children,
            ..Shown::default()
        };
        self.add_subqueries(node, &mut shown);
        let mut copy = node.shallow();
        if let Operator::Scan(scan) = &mut copy.operator {
            *scan = shown.spelling_filters(scan, &node.late_filters);
        }
        let described = if node.children.is_empty() {
            &copy
        } else {
            node
        };
        shown.line = described.describe(self.detail);
        match &node.operator {
            Operator::Scan(scan) => self.add_cached_plan(&**scan, &mut shown),
            Operator::UnionLoop { plan, .. } => {
                let parts = plan.children().iter();
                (shown.inner).extend(parts.map(|part| Shown::text(&part.to_string())))
            }
            Operator::EmptyRelation { dropped, .. } => shown.children.push(Shown::text(dropped)),
            _ => shown.line = shown.naming_subqueries(shown.line.clone()),
        }
        shown.node = Some(copy);
        shown
    }
}
