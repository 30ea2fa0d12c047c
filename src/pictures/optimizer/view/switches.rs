//! Switching rules off: the query runs again without them, and the two runs are compared.

use std::sync::Arc;

use kindling_protocol::trace::{Query, Replay, Rewrite};
use leptos::prelude::*;

use crate::focus::focus_soon;
use crate::markdown::with_code;
use crate::pictures::compare::comparison::Comparison;
use crate::pictures::compare::view::figure;
use crate::pictures::optimizer::steps::stand_ins;
use crate::pictures::replayer::{ReplayStatus, Replayer};
use crate::pictures::studio::Studio;
use crate::quantity::listed;

#[derive(Clone, Copy)]
pub struct Switches {
    query: u64,
    replayer: Option<Replayer>,
    /// Runs it again with every rule. The first run may have been slowed by starting Python or by
    /// filling a cache, so it is no fair measure.
    control: Option<Replayer>,
    off: RwSignal<Vec<String>>,
}

impl Switches {
    pub fn new(query: &Query, studio: Studio) -> Self {
        Self {
            query: query.id,
            replayer: studio.replayer(query),
            control: studio.replayer(query),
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
        // The control is asked first, so it has the floor until it has a result.
        let current = move || {
            let control = self.control?;
            let has_ended = control.result.read().is_some();
            if has_ended {
                self.replayer
            } else {
                Some(control)
            }
            .map(status)
        };
        current.into_any()
    }

    /// The comparison, once both runs have ended.
    pub fn cost(self) -> Option<AnyView> {
        let without = self.replayer?.result.get()?;
        let with_all = self.control?.result.get()?;
        let off = self.off.get_untracked();
        let names = listed(&Vec::from_iter(off.iter().map(String::as_str)));
        let (title, undo) = match off.len() {
            1 => ("Without the rule", "Switch it back on"),
            _ => ("Without the rules", "Switch them back on"),
        };
        let comparison = Comparison::of_runs([("With every rule", &with_all), (title, &without)]);
        let restore = move |_| {
            self.run_without(Vec::new());
            focus_soon(".stepper select");
        };
        let stand_ins = stand_ins(&with_all, &without).into_iter();
        let controls = view! {
            {stand_ins.map(|rewrite| self.stand_in(rewrite)).collect_view()}
            <button class="restore" on:click=restore>{undo}</button>
        };
        let comparison = Signal::stored(Arc::new(comparison));
        let title = format!("Without {names}");
        Some(figure(title, comparison, controls.into_any()))
    }

    /// The stepper never comes to such a rule, so its switch is here.
    fn stand_in(self, rewrite: &Rewrite) -> AnyView {
        let text = format!(
            "This time `{}` changed the plan, so it may have done the work instead.",
            rewrite.rule
        );
        view! { <div class="stand-in"><p>{with_code(&text)}</p>{self.switch(rewrite.clone())}</div> }
            .into_any()
    }

    fn run_without(self, rules: Vec<String>) {
        self.off.set(rules.clone());
        let Some((replayer, control)) = self.replayer.zip(self.control) else {
            return;
        };
        // A result must never stand under the names of other rules.
        replayer.clear();
        if rules.is_empty() {
            return;
        }
        let replay = |without_rules| Replay {
            query: self.query,
            without_rules,
            ..Replay::default()
        };
        if control.result.read_untracked().is_none() {
            control.ask(replay(Vec::new()));
        }
        replayer.ask(replay(rules));
    }
}
