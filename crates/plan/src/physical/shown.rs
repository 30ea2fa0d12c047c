//! A plan as Spark shows it: its operators, with the stages and subqueries that wrap them.

use std::sync::Arc;

use kindling_protocol::DataType;

use super::fusion::Fusion;
use super::progress::Numbers;
use super::subqueries::pruning_side;
use super::{Detail, Operator, Physical, PhysicalPlan, PlannedSubquery, Progress, Purpose};
use crate::{Attribute, Expr, SubqueryKind, list};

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

fn show_plan(plan: &PhysicalPlan, progress: &Progress, detail: Detail, caches: usize) -> Shown {
    let tree = |root, phase| {
        Tree {
            caches,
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
    /// How many cached plans this one lies within.
    caches: usize,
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
            caches: 0,
            firsts: Vec::new(),
        };
        match phase {
            Phase::Fixed => tree.fusion.number_plan(root),
            Phase::Final(numbers) => _ = tree.fusion.number_stage(root, numbers.fused),
            Phase::Initial => return tree,
        }
        let (mut holders, mut met) = (Vec::new(), Vec::new());
        tree.find_holders(root, usize::MAX, &mut holders);
        holders.sort_by_key(|(stage, _)| *stage);
        for (_, holder) in holders {
            for (place, expr) in progress.subqueries_of(holder).iter().enumerate() {
                let id = progress.subquery(expr).map(|planned| planned.id);
                if !plan.operators.reuses_subqueries || !met.contains(&id) {
                    met.push(id);
                    tree.firsts.push((holder, place));
                }
            }
        }
        tree
    }

    /// The operators with their stages' numbers, in the order in which Spark looks for repeats.
    fn find_holders(
        &self,
        node: &'a Physical,
        stage: usize,
        found: &mut Vec<(usize, &'a Physical)>,
    ) {
        let id = node.stage_id();
        if self.progress.subqueries.is_empty()
            || id.is_some_and(|id| self.progress.source_of(id) != id)
        {
            return;
        }
        let own = id.and_then(|id| self.progress.stages.get(&id));
        let (stage, place) = (own.map_or(stage, |own| own.numbers.stage), found.len());
        for child in &node.children {
            self.find_holders(child, stage, found);
        }
        match self.phase {
            Phase::Fixed => found.push((stage, node)),
            _ => found.insert(place, (stage, node)),
        }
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
        for (place, expr) in self.progress.subqueries_of(node).iter().enumerate() {
            let is_first =
                |(holder, own): &(&Physical, usize)| std::ptr::eq(*holder, node) && *own == place;
            let (spelling, inner) = self.subquery(expr, self.firsts.iter().any(is_first));
            shown.spellings.push((expr.to_string(), spelling));
            shown.inner.extend(inner);
        }
        let mut copy = node.shallow();
        let text = |text: &str| Shown::marker(text.trim_end().to_string(), Vec::new());
        shown.line = match &node.operator {
            Operator::Scan(scan) => {
                let mut spellings = shown.spellings.iter();
                let mut spelled = |filter: &Expr| {
                    let count = filter.nodes().filter_map(Expr::as_subquery).count();
                    let own = spellings.by_ref().take(count);
                    let text = own.fold(filter.to_string(), |text, (old, new)| {
                        text.replacen(old, new, 1)
                    });
                    (filter.clone(), text)
                };
                let filters = Vec::from_iter(node.late_filters.iter().map(&mut spelled));
                let awaiting = (!filters.is_empty()).then(|| scan.awaiting(&filters));
                copy.operator = Operator::Scan(awaiting.flatten().unwrap_or(scan.clone()));
                let line = copy.describe(self.detail);
                match scan.cached_plan().zip(line.split_once(RELATION)) {
                    Some((plan, (own, below))) => {
                        let relation = below.lines().next().unwrap_or_default();
                        shown.cached = Some(Box::new(Shown {
                            inner: vec![match self.caches < DEEPEST_CACHE {
                                true => {
                                    show_plan(plan, &plan.progress(), self.detail, self.caches + 1)
                                }
                                false => text("..."),
                            }],
                            ..text(&format!("InMemoryRelation{relation}"))
                        }));
                        own.to_string()
                    }
                    None => line,
                }
            }
            _ => shown.naming_subqueries(node.describe(self.detail)),
        };
        match &node.operator {
            Operator::UnionLoop { plan, .. } => {
                (shown.inner).extend(plan.children().iter().map(|part| text(&part.to_string())))
            }
            Operator::EmptyRelation { dropped, .. } => shown.children.push(text(dropped)),
            _ => {}
        }
        shown.node = Some(copy);
        shown
    }

    /// How a subquery is spelled in its operator's line, and what is shown beneath.
    fn subquery(&self, expr: &Expr, is_first: bool) -> (String, Option<Shown>) {
        let is_initial = matches!(self.phase, Phase::Initial);
        let planned = match is_initial {
            true => self.progress.own_subquery(expr).cloned(),
            false => self.progress.subquery(expr),
        };
        let (Some(subquery), Some(planned)) = (expr.as_subquery(), planned) else {
            return ("dynamicpruningexpression(true)".to_string(), None);
        };
        let PlannedSubquery { plan, number, .. } = &planned;
        let prefix = match (&planned.purpose, plan.adaptive) {
            (Purpose::Scalar, true) => "subquery",
            (Purpose::Scalar, false) => "scalar-subquery",
            _ => "dynamicpruning",
        };
        let name = planned.id.label(prefix, &DataType::Null);
        let mut line = format!("Subquery {name}, [id=#{number}]");
        let mut below = None;
        if let (SubqueryKind::Pruning { key, pays }, Some((side, keys))) =
            (subquery.kind, pruning_side(subquery))
        {
            let keys = list(&keys, ", ");
            if is_initial {
                let only_broadcast = plan.operators.prunes_by_broadcast_only || !pays;
                let side_line = side.line();
                line = format!(
                    "SubqueryAdaptiveBroadcast {name}, [{key}], {only_broadcast}, {side_line}, [{keys}]"
                );
                let is_side = |node: &&Physical| {
                    !node.is_broadcast()
                        && node
                            .output
                            .iter()
                            .map(|it| it.id)
                            .eq(side.output().iter().map(|it| it.id))
                };
                let root = plan.root.nodes().find(is_side).unwrap_or(&plan.root);
                let mut tree = Tree::new(plan, root, Phase::Initial, self.progress, self.detail);
                below = Some(unsettled(tree.show(root)));
            } else if plan.root.is_broadcast() {
                line = format!("SubqueryBroadcast {name}, [{key}], [{keys}], [id=#{number}]");
            }
        }
        let inner = if is_first || is_initial {
            let below =
                below.unwrap_or_else(|| show_plan(plan, self.progress, self.detail, self.caches));
            Shown::marker(line, vec![below])
        } else {
            Shown::marker(format!("ReusedSubquery {line}"), Vec::new())
        };
        let spelling = match (&planned.purpose, expr.children()) {
            (Purpose::Scalar, _) | (_, []) => inner.line.clone(),
            (_, [key, ..]) => format!("dynamicpruningexpression({key} IN {name})"),
        };
        (spelling, Some(inner))
    }
}

/// What follows the line of a scan of cached rows.
const RELATION: &str = "\n   +- InMemoryRelation";

/// Each cached plan is shown twice once it has run, so a chain of them is cut short.
const DEEPEST_CACHE: usize = 4;
