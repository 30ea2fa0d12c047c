//! The plans of a traced query, as text.

use std::collections::HashSet;

use kindling_plan::with_field_limit;
use kindling_protocol::trace::{PlanTexts, Query, Rewrite};

use super::abridged;
use crate::frames::Frame;
use crate::query::{Prepared, Recipe};

/// A query keeps the plans that its rules left until they have this many bytes.
const REWRITE_BYTES: usize = 2 << 20;

pub(super) fn of_frame(
    recipe: &Recipe,
    prepared: Prepared,
) -> impl FnOnce(&mut Query) + Send + use<> {
    let (frame, fields) = (recipe.frame.clone(), recipe.settings.scans.printed_fields);
    move |query| with_field_limit(fields, || describe(query, &frame, &prepared))
}

fn describe(query: &mut Query, frame: &Frame, prepared: &Prepared) {
    let plans = prepared.plan_texts(frame);
    query.plans = PlanTexts {
        parsed: abridged(plans.parsed),
        analyzed: abridged(plans.analyzed),
        optimized: abridged(plans.optimized),
        physical: abridged(plans.physical),
        executed: abridged(plans.executed),
    };
    let mut bytes = 0;
    for (rule, plan) in &prepared.rewrites {
        let plan = match bytes < REWRITE_BYTES {
            true => abridged(plan.to_string()),
            false => "... too large to keep\n".to_string(),
        };
        bytes += plan.len();
        query.rewrites.push(Rewrite {
            rule: rule.to_string(),
            plan,
            is_optional: kindling_plan::is_optional_rule(rule),
        });
    }
}

/// What ran, from the last RDD back. Each earlier stage is indented further.
pub(super) fn of_lineage(query: &mut Query) {
    const DEEPEST: usize = 20;
    let (nodes, mut text, mut seen) = (&query.nodes, String::new(), HashSet::new());
    let mut pending = Vec::from_iter(nodes.last().map(|root| (root, 0)));
    while let Some((node, depth)) = pending.pop() {
        text += &format!("{}{}\n", "   ".repeat(DEEPEST.min(depth)), node.description);
        // A shuffle that is read twice is shown once.
        let unseen = node
            .children
            .iter()
            .rev()
            .filter(|child| seen.insert(**child));
        let forks = node.children.len() > 1;
        pending.extend(unseen.filter_map(|child| nodes.get(*child)).map(|child| {
            (
                child,
                depth + usize::from(forks || child.stage != node.stage),
            )
        }));
    }
    query.plans.physical = abridged(text);
}
