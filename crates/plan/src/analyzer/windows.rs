//! Takes window functions out of a select list, and into `Window` operators.
//!
//! The list is cut in two. The lower part computes all that needs no window, with the arguments and
//! keys of the functions. The upper part puts the functions' results together.

use kindling_functions::Role;
use kindling_protocol::{Error, Origin, Result};

use super::Analyzer;
use super::window_frames::check_function;
use crate::{Contents, Expr, ExprKind, Plan, PlanKind};

const LATE: Contents = Contents::WINDOW.union(Contents::GENERATOR);

impl Analyzer<'_> {
    /// Makes `input` give the window functions of a `QUALIFY` or a sort, and has `exprs` read them.
    pub(super) fn provide_windows(
        &self,
        exprs: &mut [Expr],
        input: Plan,
        origin: &Origin,
    ) -> Result<Plan> {
        let windowed = exprs.iter_mut().filter(|x| x.contains(Contents::WINDOW));
        let windowed: Vec<_> = windowed.collect();
        if windowed.is_empty() {
            return Ok(input);
        }
        let mut outputs = input.columns();
        outputs.extend(windowed.iter().map(|expr| Expr::clone(expr)));
        let split = Split::new(&outputs, false)?;
        let lifted = split.upper.iter().skip(input.output().len());
        for (expr, lifted) in windowed.into_iter().zip(lifted) {
            *expr = lifted.clone();
        }
        split.windows_over(
            self.select(None, split.lower.clone(), &input, origin),
            origin,
        )
    }
}

pub(super) struct Split {
    pub lower: Vec<Expr>,
    pub upper: Vec<Expr>,
    /// The aliases of the window functions, which read `lower`.
    functions: Vec<Expr>,
    /// Whether the lower part is an aggregate, which must compute each of its keys whole.
    is_grouped: bool,
}

impl Split {
    pub fn new(outputs: &[Expr], is_grouped: bool) -> Result<Self> {
        let lower = outputs
            .iter()
            .filter(|output| !output.contains(LATE))
            .cloned()
            .collect();
        let mut split = Self {
            lower,
            upper: Vec::new(),
            functions: Vec::new(),
            is_grouped,
        };
        for output in outputs {
            let upper = if !output.contains(LATE) {
                output.reference()
            } else if output.unaliased().as_window().is_some() {
                split.function(output.unaliased(), Some(output))?
            } else {
                output.replace(&mut |node| split.lift(node))?
            };
            split.upper.push(upper);
        }
        Ok(split)
    }

    /// `input`, which gives `lower`, with one operator for each different window.
    pub fn windows_over(&self, input: Result<Plan>, origin: &Origin) -> Result<Plan> {
        let windows = self
            .functions
            .iter()
            .filter_map(|x| x.unaliased().as_window());
        let checked = windows
            .map(|parts| parts.function)
            .try_for_each(check_function);
        if let Err(misplaced) = checked {
            // That is the cause, but Spark reports first what it does to the grouping.
            let mut error = input.err().unwrap_or(misplaced);
            if error.condition.as_deref() == Some("MISSING_GROUP_BY") {
                let message = "This aggregate is wrapped in something before it gets its window, so it groups the whole table.";
                error = Error::analysis("MISSING_GROUP_BY", "42803", message);
            }
            return Err(error.advise(
                "Put the window first, as in `round(sum(\"a\").over(w), 1).alias(\"b\")`.",
            ));
        }
        let mut groups: Vec<(&[Expr], &[Expr], Vec<Expr>)> = Vec::new();
        for function in &self.functions {
            let Some(parts) = function.unaliased().as_window() else {
                continue;
            };
            match groups
                .iter_mut()
                .find(|group| (group.0, group.1) == (parts.partition, parts.order))
            {
                Some((_, _, functions)) => functions.push(function.clone()),
                None => groups.push((parts.partition, parts.order, vec![function.clone()])),
            }
        }
        Ok(groups
            .into_iter()
            .fold(input?, |plan, (partition, order, functions)| {
                plan.under(
                    PlanKind::Window {
                        functions,
                        partition: partition.to_vec(),
                        order: order.to_vec(),
                    },
                    origin,
                )
            }))
    }

    /// What takes the place of a node in the upper part, unless it is its children that change.
    fn lift(&mut self, node: &Expr) -> Result<Option<Expr>> {
        if node.as_window().is_some() {
            return self.function(node, None).map(Some);
        }
        if matches!(node.role(), Some(Role::Window)) {
            let message = format!(
                "`{}` needs a window: `.over(Window.orderBy(...))`, or in SQL, OVER (...).",
                node.sql()
            );
            return Err(
                Error::analysis("WINDOW_FUNCTION_WITHOUT_OVER_CLAUSE", "42601", message)
                    .with("funcName", node.quoted())
                    .at(node.origin()),
            );
        }
        if node.is_aggregate() && node.contains(Contents::WINDOW) {
            let message = "An aggregate cannot take a window function. Make that a column first.";
            return Err(Error::analysis("_LEGACY_ERROR_TEMP_1031", "", message).at(node.origin()));
        }
        let is_wrapper = matches!(node.kind(), ExprKind::Sort(_) | ExprKind::Alias { .. });
        let is_arithmetic = !node.children().is_empty()
            && !node.is_aggregate()
            && !node.contains(Contents::SUBQUERY | Contents::DERIVED | Contents::RANDOM)
            && (node.has_aggregate() || !self.is_grouped);
        let stays = is_wrapper
            || is_arithmetic
            || node.contains(LATE)
            || (node.contains(Contents::LAMBDA) && !node.is_aggregate());
        Ok((!stays).then(|| self.lowered(node)))
    }

    fn function(&mut self, window: &Expr, output: Option<&Expr>) -> Result<Expr> {
        let mut is_function = true;
        let reading_lower = window.map_children(|child| {
            if std::mem::take(&mut is_function) || matches!(child.kind(), ExprKind::Sort(_)) {
                child.map_children(|value| Ok(self.lowered(value)))
            } else {
                Ok(self.lowered(child))
            }
        })?;
        let alias = match output {
            Some(output) => reading_lower.named_as(output),
            None => reading_lower.alias(format!("_we{}", self.functions.len())),
        };
        self.functions.push(alias.clone());
        Ok(alias.reference())
    }

    /// How the upper part reads a value, which is added to the lower part if need be.
    fn lowered(&mut self, value: &Expr) -> Expr {
        if value.is_constant() {
            return value.clone();
        }
        if let (ExprKind::Sort(_), [key]) = (value.kind(), value.children()) {
            return value.with_children(vec![self.lowered(key)]);
        }
        let is_helper = |output: &&Expr| {
            output
                .to_attribute()
                .is_some_and(|column| column.name.starts_with("_w"))
        };
        let mut helpers = self.lower.iter().filter(is_helper);
        if value.as_column().is_some() {
            if !self.lower.contains(value) {
                self.lower.push(value.clone());
            }
            return value.clone();
        }
        if let Some(found) = helpers.clone().find(|output| output.unaliased() == value) {
            return found.reference();
        }
        let helper = value.alias(format!("_w{}", helpers.by_ref().count()));
        self.lower.push(helper.clone());
        helper.reference()
    }
}
