//! Rules about `if` and `CASE`.

use kindling_protocol::{DataType, Result};

use super::constants::folded;
use crate::{Expr, ExprKind};

/// The functions that Spark moves into branches, besides casts and comparisons.
const MOVABLE: &[&str] = &[
    "%",
    "*",
    "+",
    "-",
    "/",
    "abs",
    "contains",
    "date_add",
    "date_sub",
    "endswith",
    "isnotnull",
    "isnull",
    "length",
    "lower",
    "month",
    "sqrt",
    "startswith",
    "upper",
    "year",
];

/// An `if` or a `CASE`, taken apart.
pub struct Branches {
    function: &'static str,
    /// Each test, and its value.
    pub cases: Vec<(Expr, Expr)>,
    pub otherwise: Option<Expr>,
}

impl Branches {
    pub fn of(expr: &Expr) -> Option<Self> {
        let (function @ ("if" | "when"), arguments) = expr.as_call()? else {
            return None;
        };
        let (cases, otherwise) = arguments.as_chunks();
        let case = |[test, value]: &[Expr; 2]| (test.clone(), value.clone());
        Some(Self {
            function,
            cases: cases.iter().map(case).collect(),
            otherwise: otherwise.first().cloned(),
        })
    }

    pub fn values_mut(&mut self) -> impl Iterator<Item = &mut Expr> {
        let values = self.cases.iter_mut().map(|(_, value)| value);
        values.chain(&mut self.otherwise)
    }

    /// These branches as an expression, unless they are just those of `old`.
    pub fn if_changed(&self, old: &Expr) -> Result<Option<Expr>> {
        let cases = self.cases.iter().flat_map(|(test, value)| [test, value]);
        let arguments = Vec::from_iter(cases.chain(&self.otherwise).cloned());
        let is_same = arguments.len() == old.children().len()
            && (arguments.iter().zip(old.children())).all(|(new, old)| new.is_same_node(old));
        let function = if self.otherwise.is_some() {
            self.function
        } else {
            "when"
        };
        (!is_same)
            .then(|| old.rebound(function, &arguments))
            .transpose()
    }
}

/// Drops the branches that no row can take, and the tests that decide nothing.
pub fn simplify(expr: &Expr) -> Result<Option<Expr>> {
    let Some(mut branches) = Branches::of(expr) else {
        return Ok(None);
    };
    let cases = &mut branches.cases;
    cases.retain(|(test, _)| test.truth() != Some(false) && !test.is_null_literal());
    if let Some(last) = cases
        .iter()
        .position(|(test, _)| test.truth() == Some(true))
    {
        cases.truncate(last + 1);
        branches.otherwise = None;
    }
    let otherwise = (branches.otherwise.clone()).unwrap_or_else(|| Expr::null(expr.data_type()));
    let decides_nothing = |(test, value): &(Expr, Expr)| {
        *value == otherwise && test.is_deterministic() && value.is_deterministic()
    };
    match &branches.cases[..] {
        [(test, value)] if test.truth() == Some(true) => return Ok(Some(value.clone())),
        cases if cases.iter().all(decides_nothing) => return Ok(Some(otherwise)),
        [(test, value)] if let Some(logic) = as_logic(test, value, &otherwise)? => {
            return Ok(Some(logic));
        }
        _ => {}
    }
    if branches.function == "when" && otherwise.is_null_literal() {
        branches.otherwise = None;
    }
    branches.if_changed(expr)
}

/// A choice between `true`, `false` and NULL, in terms of the test itself.
fn as_logic(test: &Expr, yes: &Expr, no: &Expr) -> Result<Option<Expr>> {
    let holds = || match test.is_nullable() {
        true => Expr::call("<=>", &[test.clone(), Expr::literal(true)]),
        false => Ok(test.clone()),
    };
    let null = Expr::null(&DataType::Boolean);
    let (side, known) = match (yes.truth(), no.truth()) {
        (Some(true), Some(false)) => return holds().map(Some),
        (Some(false), Some(true)) => return holds()?.passed_to("not").map(Some),
        _ if test.is_nullable() => return Ok(None),
        (Some(known), _) if *no == null => (true, known),
        (_, Some(known)) if *yes == null => (false, known),
        _ => return Ok(None),
    };
    // `true OR NULL` is true, and `false AND NULL` is false.
    let operand = if side == known {
        test.clone()
    } else {
        test.passed_to("not")?
    };
    Expr::connected(if known { "or" } else { "and" }, &[operand, null]).map(Some)
}

/// `CASE WHEN c THEN 'x' ELSE 'y' END = 'x'` compares each branch, which then folds.
pub fn push_into_branches(expr: &Expr) -> Result<Option<Expr>> {
    let mut varying = expr.children().iter().filter(|child| !child.is_constant());
    let (Some(choice), None) = (varying.next(), varying.next()) else {
        return Ok(None);
    };
    let Some(mut branches) = Branches::of(choice) else {
        return Ok(None);
    };
    let is_movable = match expr.kind() {
        ExprKind::Cast(cast) => !cast.to.is_nested(),
        ExprKind::Call(call) => {
            expr.as_comparison().is_some() || MOVABLE.contains(&call.function.name)
        }
        _ => false,
    };
    branches
        .otherwise
        .get_or_insert(Expr::null(choice.data_type()));
    let constants = branches.values_mut().map(|value| value.is_constant());
    let (constants, others): (Vec<_>, Vec<_>) = constants.partition(|is_constant| *is_constant);
    if !is_movable || constants.is_empty() || others.len() > 1 {
        return Ok(None);
    }
    for value in branches.values_mut() {
        let applied = expr.map_children(|child| {
            Ok(if child.is_same_node(choice) {
                &*value
            } else {
                child
            }
            .clone())
        })?;
        *value = match folded(&applied) {
            Some(literal) => literal,
            None => push_into_branches(&applied)?.unwrap_or(applied),
        };
    }
    branches.if_changed(choice)
}
