//! A list of conditions in which none is said twice.

use std::hash::{BuildHasher, Hash, Hasher};
use std::ops::Deref;

use foldhash::HashSet;
use foldhash::fast::FixedState;

use crate::Expr;
use crate::expr::mirrored;

/// In the order that they were added. `a > 1` is the same as `1 < a`, and a random condition is
/// the same as no other.
#[derive(Clone, Default)]
pub struct Conditions {
    list: Vec<Expr>,
    meanings: HashSet<Meaning>,
}

impl Conditions {
    pub fn contains(&self, condition: &Expr) -> bool {
        self.meanings.contains(&Meaning(condition.clone()))
    }

    pub fn insert(&mut self, condition: Expr) {
        if !condition.is_deterministic() || self.meanings.insert(Meaning(condition.clone())) {
            self.list.push(condition);
        }
    }
}

impl Deref for Conditions {
    type Target = [Expr];

    fn deref(&self) -> &[Expr] {
        &self.list
    }
}

impl Extend<Expr> for Conditions {
    fn extend<I: IntoIterator<Item = Expr>>(&mut self, conditions: I) {
        conditions
            .into_iter()
            .for_each(|condition| self.insert(condition));
    }
}

impl FromIterator<Expr> for Conditions {
    fn from_iter<I: IntoIterator<Item = Expr>>(conditions: I) -> Self {
        let mut all = Self::default();
        all.extend(conditions);
        all
    }
}

#[derive(Clone)]
struct Meaning(Expr);

impl PartialEq for Meaning {
    fn eq(&self, other: &Self) -> bool {
        let both = self.0.as_comparison().zip(other.0.as_comparison());
        self.0 == other.0
            || both.is_some_and(|((ours, a, b), (theirs, c, d))| {
                mirrored(ours) == Some(theirs) && a == d && b == c
            })
    }
}

impl Eq for Meaning {}

impl Hash for Meaning {
    fn hash<H: Hasher>(&self, state: &mut H) {
        let of = |operand: &Expr| FixedState::default().hash_one(operand);
        match self.0.as_comparison() {
            Some((_, left, right)) => of(left).wrapping_add(of(right)).hash(state),
            None => self.0.hash(state),
        }
    }
}
