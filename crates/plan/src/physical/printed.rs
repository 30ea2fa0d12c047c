//! A plan that is ready to be printed in any mode of `explain`: a query's, or a command's.

use super::shown::Shown;
use super::{Detail, PhysicalPlan};
use crate::Plan;

pub struct Printed(pub(super) Shown);

impl PhysicalPlan {
    pub fn printed(&self, detail: Detail) -> Printed {
        Printed(self.shown(detail))
    }
}

impl Printed {
    /// An operator that has no input.
    pub fn leaf(line: String) -> Self {
        Self(Shown::marker(line, Vec::new()))
    }

    pub fn logical(plan: &Plan) -> Self {
        let children = plan.children().iter().map(|child| Self::logical(child).0);
        Self(Shown::marker(plan.line(), children.collect()))
    }

    /// This operator, with a plan that it holds but does not read from.
    pub fn holding(mut self, held: Self) -> Self {
        self.0.cached = Some(Box::new(held.0));
        self
    }

    /// This plan as the input of one more operator. Adaptive execution stays on top.
    pub fn under(mut self, line: String) -> Self {
        if self.0.name != "AdaptiveSparkPlan" {
            return Self(Shown::marker(line, vec![self.0]));
        }
        for child in &mut self.0.children {
            *child = Shown::marker(line.clone(), vec![std::mem::take(child)]);
        }
        self
    }

    pub fn tree(&self) -> String {
        self.0.tree()
    }

    /// Each run of operators that Spark would compile into one function, with all that feeds it.
    pub fn codegen(&self) -> String {
        let mut runs = fused_runs(&self.0);
        runs.sort_by_key(|run| run.codegen);
        let mut text = format!("Found {} WholeStageCodegen subtrees.\n", runs.len());
        for (index, run) in runs.iter().enumerate() {
            text += &format!(
                "== Subtree {} / {} ==\n{}\nGenerated code:\n{NO_CODE}\n\n",
                index + 1,
                runs.len(),
                run.tree()
            );
        }
        text
    }
}

const NO_CODE: &str = "// None. Spark would compile the operators of this number into one Java \
                       class, while Kindling passes batches of columns from one to the next.";

/// The topmost operator of each.
fn fused_runs(root: &Shown) -> Vec<&Shown> {
    let (mut runs, mut pending) = (Vec::new(), vec![(root, None)]);
    while let Some((node, above)) = pending.pop() {
        if node.codegen.is_some() && node.codegen != above {
            runs.push(node);
        }
        let children = node.children.iter().map(|child| (child, node.codegen));
        pending.extend(
            children
                .chain(node.inner.iter().map(|inner| (inner, None)))
                .rev(),
        );
    }
    runs
}
