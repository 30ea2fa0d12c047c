//! Switching rules off: the query runs again without them, and the two runs are compared.

use std::sync::Arc;

use kindling_protocol::trace::{Query, Replay, Rewrite};
use leptos::prelude::*;

use crate::focus::focus_soon;
use crate::markdown::with_code;
use crate::pictures::compare::comparison::Comparison;
use crate::pictures::compare::view::figure;
use crate::pictures::replayer::{ReplayStatus, Replayer};
use crate::pictures::studio::Studio;
use crate::quantity::listed;

#[derive(Clone, Copy)]
pub struct Switches {
    query: u64,
    replayer: Option<Replayer>,
    off: RwSignal<Vec<String>>,
}

impl Switches {
    pub fn new(query: &Query, studio: Studio) -> Self {
        Self {
            query: query.id,
            replayer: studio.replayer(query),
            off: RwSignal::default(),
        }
    }

    /// The switch for the rule of this rewrite, or why it has none.
    pub fn switch(self, rewrite: Rewrite) -> AnyView {
        let hint = |text: &str| view! { <p class="rule-switch">{with_code(text)}</p> }.into_any();
        if !rewrite.is_optional {
            return hint("This rule cannot be switched off: Spark needs it to run the query.");
        }
        if self.replayer.is_none() {
            return hint(
                "This query cannot be run again from here. To do without the rule, name it in \
                 `spark.sql.optimizer.excludedRules`.",
            );
        }
        let text = format!("Switch {} off, and see the cost", rewrite.rule);
        let rule = StoredValue::new(rewrite.rule);
        let toggle = move |event| {
            let mut off = self.off.get_untracked();
            off.retain(|other| *other != *rule.read_value());
            off.extend(event_target_checked(&event).then(|| rule.get_value()));
            self.run_without(off);
        };
        let is_off = move || self.off.read().contains(&rule.read_value());
        view! {
            <label class="rule-switch">
                <input type="checkbox" prop:checked=is_off on:change=toggle />
                {text}
            </label>
        }
        .into_any()
    }

    pub fn status(self) -> AnyView {
        let status = |replayer| view! { <ReplayStatus replayer /> };
        self.replayer.map(status).into_any()
    }

    /// The comparison, once the run without the rules has ended.
    pub fn cost(self, with_all: &Query) -> Option<AnyView> {
        let without = self.replayer?.result.get()?;
        let off = self.off.get_untracked();
        let names = listed(&Vec::from_iter(off.iter().map(String::as_str)));
        let (title, undo) = match off.len() {
            1 => ("Without the rule", "Switch it back on"),
            _ => ("Without the rules", "Switch them back on"),
        };
        let comparison = Comparison::of_runs([("With every rule", with_all), (title, &without)]);
        let restore = move |_| {
            self.run_without(Vec::new());
            focus_soon(".stepper select");
        };
        let controls = view! { <button class="restore" on:click=restore>{undo}</button> };
        let comparison = Signal::stored(Arc::new(comparison));
        let title = format!("Without {names}");
        Some(figure(title, comparison, controls.into_any()))
    }

    fn run_without(self, rules: Vec<String>) {
        self.off.set(rules.clone());
        let Some(replayer) = self.replayer else {
            return;
        };
        // A result must never stand under the names of other rules.
        replayer.clear();
        if !rules.is_empty() {
            replayer.ask(Replay {
                query: self.query,
                without_rules: rules,
                ..Replay::default()
            });
        }
    }
}
