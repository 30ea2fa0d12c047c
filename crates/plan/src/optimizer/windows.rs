//! Rules about `Window` operators.

use kindling_protocol::Result;

use crate::{Bound, Expr, FrameUnit, Plan, PlanKind};

/// Two windows with the same keys become one operator.
pub fn collapse(plan: &Plan) -> Result<Option<Plan>> {
    let Some(Stack {
        upper,
        lower,
        outputs,
    }) = Stack::of(plan)
    else {
        return Ok(None);
    };
    if (upper.partition, upper.order) != (lower.partition, lower.order) {
        return Ok(None);
    }
    let both = PlanKind::Window {
        functions: [lower.functions, upper.functions].concat(),
        partition: upper.partition.to_vec(),
        order: upper.order.to_vec(),
    };
    let merged = plan.rebuilt(both, lower.node.children().to_vec());
    Ok(Some(match merged.columns() == outputs {
        true => merged,
        false => merged.giving(outputs),
    }))
}

/// The window with fewer partition keys goes first, as its shuffle then serves both.
pub fn transpose(plan: &Plan) -> Result<Option<Plan>> {
    let Some(Stack {
        upper,
        lower,
        outputs,
    }) = Stack::of(plan)
    else {
        return Ok(None);
    };
    let (fewer, more) = (upper.partition, lower.partition);
    let is_coarser = fewer.len() < more.len() && fewer.iter().all(|key| more.contains(key));
    Ok(is_coarser.then(|| {
        let first = plan.with_children(lower.node.children().to_vec());
        lower.node.over(first).giving(outputs)
    }))
}

/// A key that is the same for every row divides nothing.
pub fn remove_constant_keys(plan: &Plan) -> Result<Option<Plan>> {
    let Some(window) = Window::of(plan).filter(|it| it.partition.iter().any(Expr::is_constant))
    else {
        return Ok(None);
    };
    let partition = Vec::from_iter(
        window
            .partition
            .iter()
            .filter(|x| !x.is_constant())
            .cloned(),
    );
    let shortened = |output: &Expr| match output.unaliased().as_window() {
        Some(parts) => {
            let over = parts
                .function
                .over(&partition, parts.order, parts.frame.cloned());
            output.with_children(vec![over])
        }
        None => output.clone(),
    };
    let kind = PlanKind::Window {
        functions: window.functions.iter().map(shortened).collect(),
        order: window.order.to_vec(),
        partition,
    };
    Ok(Some(plan.rebuilt(kind, plan.children().to_vec())))
}

/// Computes a column after the window's shuffle, if what it is made of goes through that anyway.
pub fn pull_up_aliases(plan: &Plan) -> Result<Option<Plan>> {
    let Some((PlanKind::Project(upper), PlanKind::Window { .. })) = plan.pair() else {
        return Ok(None);
    };
    let (window, below) = (&plan.children()[0], &plan.children()[0].children()[0]);
    let PlanKind::Project(lower) = below.kind() else {
        return Ok(None);
    };
    let computed = upper.iter().filter(|output| output.as_column().is_none());
    let pinned = Expr::column_ids(computed.chain(window.expressions()));
    let carried = Expr::column_ids(lower.iter().filter(|output| output.as_column().is_some()));
    let can_wait = |output: &&Expr| {
        output.as_column().is_none()
            && output.is_deterministic()
            && output
                .identity()
                .is_some_and(|(id, _)| !pinned.contains(&id))
            && output.columns().all(|column| carried.contains(&column.id))
            && upper.iter().filter(|x| **x == output.reference()).count() == 1
    };
    let (pulled, kept): (Vec<_>, Vec<_>) = lower.iter().partition(can_wait);
    if pulled.is_empty() {
        return Ok(None);
    }
    let defined = |output: &Expr| {
        let alias = pulled.iter().find(|alias| alias.reference() == *output);
        alias.map_or(output, |alias| *alias).clone()
    };
    let kept = PlanKind::Project(kept.into_iter().cloned().collect());
    let window = window.over(below.rebuilt(kept, below.children().to_vec()));
    let outputs = PlanKind::Project(upper.iter().map(defined).collect());
    Ok(Some(plan.rebuilt(outputs, vec![window])))
}

/// In a frame that starts with its partition, the first value is just that of the first row.
pub fn first_as_nth_value(expr: &Expr) -> Result<Option<Expr>> {
    let Some(window) = expr.as_window() else {
        return Ok(None);
    };
    let (Some(("first" | "first_value", [value, skips_nulls])), Some(frame)) =
        (window.function.as_call(), window.frame)
    else {
        return Ok(None);
    };
    if window.order.is_empty()
        || skips_nulls.truth().is_none()
        || (frame.unit, &frame.start) != (FrameUnit::Rows, &Bound::UnboundedPreceding)
        || !matches!(frame.end, Bound::CurrentRow | Bound::UnboundedFollowing)
    {
        return Ok(None);
    }
    let arguments = [value.clone(), Expr::literal(1), skips_nulls.clone()];
    let nth = window.function.rebound("nth_value", &arguments)?;
    Ok(Some(nth.over(
        window.partition,
        window.order,
        Some(frame.clone()),
    )))
}

struct Window<'a> {
    node: &'a Plan,
    functions: &'a [Expr],
    partition: &'a [Expr],
    order: &'a [Expr],
}

impl<'a> Window<'a> {
    fn of(node: &'a Plan) -> Option<Self> {
        let PlanKind::Window {
            functions,
            partition,
            order,
        } = node.kind()
        else {
            return None;
        };
        Some(Self {
            node,
            functions,
            partition,
            order,
        })
    }
}

/// Two windows, of which the upper reads nothing that the lower adds. A projection may stand between.
struct Stack<'a> {
    upper: Window<'a>,
    lower: Window<'a>,
    /// What the upper gives, in terms of the columns of the two and of their input.
    outputs: Vec<Expr>,
}

impl<'a> Stack<'a> {
    fn of(plan: &'a Plan) -> Option<Self> {
        let upper = Window::of(plan)?;
        let (below, projection) = plan.input_past_projection()?;
        let (lower, rows) = (Window::of(below)?, below.input()?.output());
        let is_independent = plan
            .expressions()
            .into_iter()
            .all(|expr| expr.reads_only(rows));
        if !is_independent || !plan.is_deterministic() || !below.is_deterministic() {
            return None;
        }
        let mut outputs = match projection {
            Some(projection) => projection.expressions().into_iter().cloned().collect(),
            None => below.columns(),
        };
        outputs.extend(upper.functions.iter().map(Expr::reference));
        Some(Self {
            upper,
            lower,
            outputs,
        })
    }
}
