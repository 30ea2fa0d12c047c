//! Walks a plan with each rule of a batch, and keeps a log of those that changed it.

use foldhash::HashMap;
use kindling_functions::Environment;
use kindling_protocol::{Error, Origin, Result};

use crate::settings::RuleSettings;
use crate::{Expr, Plan, Settings};

/// Gives what replaces a node, or `None` to leave it.
pub(super) trait Rewrite<T> {
    fn rewrite(&self, node: &T, settings: &Settings) -> Result<Option<T>>;
}

impl<T, F: Fn(&T) -> Result<Option<T>>> Rewrite<T> for F {
    fn rewrite(&self, node: &T, _: &Settings) -> Result<Option<T>> {
        self(node)
    }
}

/// A rule that reads the settings.
pub(super) struct Tuned<T>(pub fn(&T, &Settings) -> Result<Option<T>>);

impl<T> Rewrite<T> for Tuned<T> {
    fn rewrite(&self, node: &T, settings: &Settings) -> Result<Option<T>> {
        self.0(node, settings)
    }
}

pub(super) enum Walk {
    /// Offered each operator, parents first.
    Down(&'static dyn Rewrite<Plan>),
    /// Offered each operator, children first.
    Up(&'static dyn Rewrite<Plan>),
    /// Offered the root alone.
    Whole(&'static dyn Rewrite<Plan>),
    /// Offered each node of each expression that is more than a column, children first.
    Expression(&'static dyn Rewrite<Expr>),
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Need {
    /// As in Spark, no setting excludes it.
    Required,
    Optional,
}

pub(super) struct Rule {
    pub name: &'static str,
    pub need: Need,
    pub walk: Walk,
}

pub(super) enum Batch {
    Once(&'static [Rule]),
    /// Round after round, until one changes nothing.
    UntilStable(&'static [Rule]),
}

impl Batch {
    pub fn rules(&self) -> &'static [Rule] {
        match self {
            Self::Once(rules) | Self::UntilStable(rules) => rules,
        }
    }
}

pub(super) struct Runner<'a> {
    pub settings: &'a Settings,
    pub environment: &'a Environment,
    /// Each rule that changed the plan, and the plan after it.
    pub steps: Vec<(&'static str, Plan)>,
    /// The last plan that each rule left as it was. It need not see that one again.
    declined: HashMap<&'static str, Plan>,
}

impl<'a> Runner<'a> {
    pub fn new(settings: &'a Settings, environment: &'a Environment) -> Self {
        Self {
            settings,
            environment,
            steps: Vec::new(),
            declined: HashMap::default(),
        }
    }

    pub fn run(&mut self, batches: &[Batch], plan: Plan) -> Result<Plan> {
        batches.iter().try_fold(plan, |plan, batch| match batch {
            Batch::Once(rules) => self.round(rules, plan),
            Batch::UntilStable(rules) => self.until_stable(rules, plan),
        })
    }

    pub fn adopt(&mut self, rule: &'static str, old: &Plan, new: Plan) -> Plan {
        if !new.is_same_node(old) {
            self.steps.push((rule, new.clone()));
        }
        new
    }

    fn until_stable(&mut self, rules: &[Rule], mut plan: Plan) -> Result<Plan> {
        let rounds = self
            .settings
            .rules
            .max_rounds
            .clamp(1, RuleSettings::USUAL_ROUNDS);
        for _ in 0..rounds {
            let logged = self.steps.len();
            let next = self.round(rules, plan.clone())?;
            if next.is_same_node(&plan) {
                return Ok(plan);
            }
            // Some rules undo each other within a round.
            if next.is_copy_of(&plan) {
                self.steps.truncate(logged);
                return Ok(plan);
            }
            plan = next;
        }
        // Every round's plan is correct, so only tests need to hear of rules that never settle.
        if cfg!(debug_assertions) && rounds == RuleSettings::USUAL_ROUNDS {
            let last = Vec::from_iter(self.steps.iter().rev().take(4).map(|(rule, _)| rule));
            let message = format!("the rules {last:?} did not settle on\n{plan}");
            return Err(Error::bug(message));
        }
        Ok(plan)
    }

    fn round(&mut self, rules: &[Rule], mut plan: Plan) -> Result<Plan> {
        for rule in rules {
            let is_off = rule.need == Need::Optional && self.settings.rules.excludes(rule.name);
            let declined = self.declined.get(rule.name);
            if is_off || declined.is_some_and(|seen| seen.is_same_node(&plan)) {
                continue;
            }
            let next = rule.walk.apply(&plan, self.settings)?;
            if next.is_same_node(&plan) {
                self.declined.insert(rule.name, plan.clone());
            }
            plan = self.adopt(rule.name, &plan, next);
        }
        Ok(plan)
    }
}

impl Walk {
    fn apply(&self, plan: &Plan, settings: &Settings) -> Result<Plan> {
        let below = |plan: &Plan| plan.map_children(|child| self.apply(child, settings));
        let at = |rule: &dyn Rewrite<Plan>, plan: Plan| {
            Ok(rule.rewrite(&plan, settings)?.unwrap_or(plan))
        };
        match self {
            Self::Whole(rule) => at(*rule, plan.clone()),
            Self::Down(rule) => below(&at(*rule, plan.clone())?),
            Self::Up(rule) => at(*rule, below(plan)?),
            Self::Expression(rule) => in_expressions(*rule, below(plan)?, settings),
        }
    }
}

fn in_expressions(rule: &dyn Rewrite<Expr>, plan: Plan, settings: &Settings) -> Result<Plan> {
    let mut replace = |node: &Expr| {
        let replacement = rule.rewrite(node, settings)?;
        Ok(replacement.and_then(|new| fitted(new, node)))
    };
    let rewritten = plan.map_expressions_where(
        |expr| expr.as_column().is_none(),
        |expr| expr.rewrite_up(&mut replace),
    )?;
    Ok(rewritten.unwrap_or(plan))
}

/// `new`, if it is of the type that the nodes above `old` were bound to, and with an origin.
fn fitted(new: Expr, old: &Expr) -> Option<Expr> {
    let (found, wanted) = (new.data_type(), old.data_type());
    // The text of a nested type leaves out what may be NULL, which no kernel depends on.
    let fits = found == wanted || (found.is_nested() && found.to_string() == wanted.to_string());
    fits.then(|| match *new.origin() == Origin::default() {
        true => new.with_origin(old.origin().clone()),
        false => new,
    })
}
