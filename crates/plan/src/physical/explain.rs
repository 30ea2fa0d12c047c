//! Physical plans as `explain` prints them.

use super::PhysicalPlan;
use super::shown::Shown;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Detail {
    Simple,
    /// As in `explain(True)`, where aggregates list their output.
    Verbose,
}

impl PhysicalPlan {
    /// Once an adaptive plan has run, this is what it ended with, and then what it began with.
    pub fn explain(&self, detail: Detail) -> String {
        self.shown(detail).tree()
    }
}

/// Where a node is drawn.
#[derive(Default)]
struct Place {
    /// What its own line starts with, and what those beneath it do.
    branch: String,
    margin: String,
    /// Its level below the nearest heading.
    depth: usize,
}

enum Item<'a> {
    Heading(String),
    Node(&'a Shown, Place),
}

impl Shown {
    pub fn tree(&self) -> String {
        self.draw(|node| match node.codegen {
            Some(number) => format!("*({number}) {}", node.line),
            None => node.line.clone(),
        })
    }

    /// The tree, with each node as `line` gives it.
    pub fn draw(&self, mut line: impl FnMut(&Shown) -> String) -> String {
        let (mut text, mut pending) = (String::new(), vec![Item::Node(self, Place::default())]);
        while let Some(item) = pending.pop() {
            match item {
                Item::Heading(heading) => text += &heading,
                Item::Node(node, place) => {
                    let line = line(node).replace('\n', &format!("\n{}", place.margin));
                    text.extend([&place.branch, &line, "\n"]);
                    pending.extend(node.beneath(&place).into_iter().rev());
                }
            }
        }
        text
    }

    fn beneath(&self, place: &Place) -> Vec<Item<'_>> {
        if self.is_final_plan() {
            // Spark forgets the lines to the left here, and indents by the depth alone.
            let margin = "   ".repeat(place.depth);
            let part = |(title, plan)| {
                let place = Place {
                    branch: format!("{margin}   "),
                    margin: format!("{margin}   "),
                    depth: 0,
                };
                let heading = format!("{margin}+- == {title} Plan ==\n");
                [Item::Heading(heading), Item::Node(plan, place)]
            };
            let parts = ["Final", "Initial"].into_iter().zip(&self.children);
            return parts.flat_map(part).collect();
        }
        let inner = Vec::from_iter(self.cached.as_deref().into_iter().chain(&self.inner));
        let aside = place.below(self.children.is_empty());
        let mut items = aside.holding(inner);
        items.extend(place.holding(self.children.iter().collect()));
        items
    }
}

impl Place {
    fn below(&self, is_last: bool) -> Self {
        let (twig, gap) = if is_last {
            ("+- ", "   ")
        } else {
            (":- ", ":  ")
        };
        Self {
            branch: format!("{}{twig}", self.margin),
            margin: format!("{}{gap}", self.margin),
            depth: self.depth + 1,
        }
    }

    fn holding<'a>(&self, nodes: Vec<&'a Shown>) -> Vec<Item<'a>> {
        let count = nodes.len();
        let placed = |(index, node)| Item::Node(node, self.below(index + 1 == count));
        nodes.into_iter().enumerate().map(placed).collect()
    }
}
