//! `explain("formatted")`: a tree of numbered names, and then a paragraph on each operator.

use std::collections::HashMap;

use super::Operator;
use super::paragraphs::{self, Paragraph};
use super::printed::Printed;
use super::shown::Shown;
use crate::with_field_limit;

impl Printed {
    pub fn formatted(self) -> String {
        let mut numbering = Numbering::default();
        let mut pending = numbering.add_plan(String::new(), self.0);
        let mut count = 0;
        pending.reverse();
        while let Some(Hosted {
            host,
            spelling,
            mut subquery,
        }) = pending.pop()
        {
            count += 1;
            let title = if count == 1 {
                "===== Subqueries =====\n\n"
            } else {
                ""
            };
            let heading = format!(
                "{title}Subquery:{count} Hosting operator id = {host} Hosting Expression = {spelling}\n"
            );
            match subquery.children.pop() {
                Some(plan) => pending.extend(numbering.add_plan(heading, plan).into_iter().rev()),
                None => numbering.parts.push(Part::Text(heading + "\n")),
            }
        }
        numbering.text() + if count > 0 { "\n" } else { "" }
    }
}

#[derive(Default)]
struct Numbering {
    parts: Vec<Part>,
    last_id: usize,
    /// The operator of each exchange, by its `plan_id`.
    exchanges: HashMap<u64, usize>,
    /// Each whole plan that has been numbered, by its text. One that comes again keeps its numbers.
    plans: HashMap<String, (Shown, Vec<Hosted>)>,
}

enum Part {
    Text(String),
    Operator(usize, Paragraph),
}

/// A subquery, and the operator whose expression holds it.
#[derive(Clone)]
struct Hosted {
    host: usize,
    spelling: String,
    subquery: Shown,
}

/// What is known on the way through one plan.
#[derive(Default)]
struct Walk {
    hosted: Vec<Hosted>,
    is_initial: bool,
    /// The operators of a final plan that are the very same in the initial one, by their line and
    /// their children's numbers.
    unchanged: HashMap<(String, Vec<usize>), Vec<Numbered>>,
}

/// An operator's number, and any cached plan of its own as that was numbered.
type Numbered = (usize, Option<Box<Shown>>);

impl Numbering {
    /// Gives its subqueries, in the order in which they are listed.
    fn add_plan(&mut self, heading: String, mut plan: Shown) -> Vec<Hosted> {
        let place = self.parts.len();
        let hosted = self.number_plan(&mut plan);
        let tree = plan.draw(|node| node.line.clone());
        self.parts
            .insert(place, Part::Text(format!("{heading}{tree}\n\n")));
        hosted
    }

    fn number_plan(&mut self, plan: &mut Shown) -> Vec<Hosted> {
        let text = plan.tree();
        if let Some((numbered, hosted)) = self.plans.get(&text) {
            plan.clone_from(numbered);
            return hosted.clone();
        }
        let mut walk = Walk::default();
        self.number(plan, &mut walk, false);
        self.plans.insert(text, (plan.clone(), walk.hosted.clone()));
        walk.hosted
    }

    /// Numbers a tree from the leaves up, and puts each operator's label in the place of its line.
    /// `is_merged` is whether the next aggregate above only merges partial results.
    fn number(&mut self, node: &mut Shown, walk: &mut Walk, is_merged: bool) -> usize {
        // Whatever has more than one line is a logical plan, which has no place here.
        node.children
            .retain(|child| child.node.is_some() || !child.line.contains('\n'));
        let mut paragraph = with_field_limit(usize::MAX, || paragraphs::of(node, is_merged));
        let merges = match node.node.as_ref().map(|node| &node.operator) {
            Some(Operator::Aggregate(step)) => step.results.is_none(),
            _ => is_merged,
        };
        let (place, has_initial) = (walk.hosted.len(), node.is_final_plan());
        let mut below = Vec::with_capacity(node.children.len());
        for (index, child) in node.children.iter_mut().enumerate() {
            walk.is_initial |= has_initial && index == 1;
            below.push(self.number(child, walk, merges));
        }
        let key = (std::mem::take(&mut node.line), below);
        let known = walk
            .unchanged
            .get_mut(&key)
            .filter(|known| walk.is_initial && !known.is_empty());
        let subqueries = std::mem::take(&mut node.inner);
        let label = std::mem::take(&mut paragraph.label);
        let id = if let Some((id, cached)) = known.map(|known| known.remove(0)) {
            node.cached = cached;
            id
        } else {
            self.last_id += 1;
            let id = self.last_id;
            if !walk.is_initial {
                let subqueries = subqueries
                    .iter()
                    .filter(|inner| inner.name.contains("Subquery"));
                let hosted = subqueries.map(|subquery| Hosted {
                    host: id,
                    spelling: paragraph.spelling_of(subquery),
                    subquery: subquery.clone(),
                });
                walk.hosted.splice(place..place, hosted);
            }
            self.add_operator(id, node, paragraph);
            if !walk.is_initial && subqueries.is_empty() && is_left_as_planned(node) {
                walk.unchanged
                    .entry(key)
                    .or_default()
                    .push((id, node.cached.clone()));
            }
            id
        };
        let star = if node.codegen.is_some() { "* " } else { "" };
        node.line = format!("{star}{} ({id}){}", label.0, label.1);
        id
    }

    fn add_operator(&mut self, id: usize, node: &mut Shown, paragraph: Paragraph) {
        if let Some(exchange) = node.node.as_ref().and_then(|node| node.stage_id()) {
            self.exchanges.entry(exchange).or_insert(id);
        }
        self.parts.push(Part::Operator(id, paragraph));
        let Some(held) = node.cached.as_deref_mut() else {
            return;
        };
        let mut plans = std::mem::take(&mut held.inner);
        let scan = node.node.as_ref().and_then(paragraphs::scan_of);
        if let Some(arguments) = scan.and_then(|scan| scan.cached_relation()) {
            held.line = format!("{} {arguments}", held.name);
        }
        self.number(held, &mut Walk::default(), false);
        for plan in &mut plans {
            self.number_plan(plan);
        }
        held.inner = plans;
    }

    fn text(&self) -> String {
        let print = |part: &Part| match part {
            Part::Text(text) => text.clone(),
            Part::Operator(id, paragraph) => {
                let source = paragraph
                    .reused
                    .and_then(|exchange| self.exchanges.get(&exchange));
                let source = source.map(|id| format!(" [Reuses operator id: {id}]"));
                let lines: String = paragraph
                    .lines
                    .iter()
                    .flat_map(|line| [line, "\n"])
                    .collect();
                format!(
                    "({id}) {}{}\n{lines}\n",
                    paragraph.heading,
                    source.unwrap_or_default()
                )
            }
        };
        self.parts.iter().map(print).collect()
    }
}

/// Spark copies an operator to put a stage, or the edge of generated code, beneath it.
fn is_left_as_planned(node: &Shown) -> bool {
    node.node
        .as_ref()
        .is_some_and(|node| node.stage_id().is_none())
        && node
            .children
            .iter()
            .all(|child| child.codegen == node.codegen)
}
