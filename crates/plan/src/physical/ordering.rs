//! The order of the rows within a partition, and the sorts that make it fit an operator.

use kindling_protocol::Origin;

use super::partitioning::in_terms_of;
use super::{Operator, Physical};
use crate::{Expr, Settings};

impl Physical {
    pub(super) fn is_sorted_by(&self, order: &[Expr]) -> bool {
        let is_same = |(known, wanted): (&Expr, &Expr)| self.spellings_of(known).contains(wanted);
        order.len() <= self.ordering.len() && self.ordering.iter().zip(order).all(is_same)
    }

    /// This plan, with each partition sorted if it is not already.
    pub(super) fn sorted(
        mut self,
        order: &[Expr],
        global: bool,
        settings: &Settings,
        origin: &Origin,
    ) -> Self {
        let may_widen = !global && settings.operators.widens_sorts;
        if self.is_sorted_by(order) || (may_widen && self.widen_sort(order, false)) {
            return self;
        }
        let sort = Operator::Sort {
            order: order.to_vec(),
            global,
        };
        Self {
            ordering: order.to_vec(),
            ..self.under(sort, origin)
        }
    }

    /// Puts what is known of the order in terms of `outputs`, as far as they keep its keys.
    pub(super) fn order_through(&mut self, outputs: &[Expr]) {
        let renamed = |key: &Expr| {
            (self.spellings_of(key).iter()).find_map(|spelling| in_terms_of(spelling, outputs))
        };
        self.ordering = self.ordering.iter().map_while(renamed).collect();
        for equals in &mut self.equal_keys {
            *equals = (equals.iter().filter_map(|key| in_terms_of(key, outputs))).collect();
        }
        self.equal_keys.retain(|equals| equals.len() > 1);
    }

    /// A sort key, and the others that must give the same order.
    fn spellings_of(&self, key: &Expr) -> Vec<Expr> {
        let has_key = |equals: &&Vec<Expr>| key.children().iter().any(|it| equals.contains(it));
        let equals = self.equal_keys.iter().filter(has_key).flatten();
        let others = equals.map(|value| key.with_children(vec![value.clone()]));
        [key.clone()].into_iter().chain(others).collect()
    }

    /// Makes a sort further down do for this one too, if it is by the first of these keys.
    fn widen_sort(&mut self, wider: &[Expr], is_below: bool) -> bool {
        if !wider
            .iter()
            .all(|key| key.is_deterministic() && key.reads_only(&self.output))
        {
            return false;
        }
        let is_widened = match (&mut self.operator, self.children.as_mut_slice()) {
            (
                Operator::Sort {
                    order,
                    global: false,
                },
                _,
            ) if is_below && wider.starts_with(order) => {
                *order = wider.to_vec();
                true
            }
            (Operator::Project(outputs), [input]) if outputs.iter().all(Expr::is_deterministic) => {
                input.widen_sort(wider, true)
            }
            (Operator::Window(_), [input]) => input.widen_sort(wider, true),
            _ => false,
        };
        if is_widened {
            self.ordering = wider.to_vec();
        }
        is_widened
    }
}
