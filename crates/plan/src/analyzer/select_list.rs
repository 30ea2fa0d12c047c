//! A select list: every item gets a name, and may use the aliases to its left.

use std::collections::HashMap;

use kindling_protocol::{Error, Origin, Result};

use super::expression::strip_aliases;
use super::{Analyzer, Scope, aggregation};
use crate::{ColumnId, Expr, ExprKind, Plan, PlanKind};

/// What `cast(a as int)` is called when it has no alias.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum CastName {
    /// `a`.
    OfColumn,
    /// `CAST(a AS INT)`, as among the keys of `groupBy`.
    Generated,
}

impl Analyzer<'_> {
    pub(super) fn project(&self, items: &[Expr], input: &Plan, origin: &Origin) -> Result<Plan> {
        check_trailing_comma(items, input)?;
        let outputs = self.select_list(items, input, CastName::OfColumn)?;
        if outputs.iter().any(Expr::has_aggregate) {
            return aggregation::checked(Vec::new(), outputs, input, origin);
        }
        Ok(input.under(PlanKind::Project(outputs), origin))
    }

    pub(super) fn select_list(
        &self,
        items: &[Expr],
        input: &Plan,
        casts: CastName,
    ) -> Result<Vec<Expr>> {
        let mut aliases = Aliases::new(input);
        let mut outputs = Vec::with_capacity(items.len());
        for item in items {
            for resolved in self.resolve_list(std::slice::from_ref(item), &aliases.scope)? {
                let output =
                    with_name(resolved, casts).map_children(|value| aliases.expand(value))?;
                if matches!(item.kind(), ExprKind::Alias { .. }) {
                    aliases.add(&output);
                }
                outputs.push(output);
            }
        }
        Ok(outputs)
    }
}

/// A scope that also holds a select list's aliases, and what each stands for.
pub(super) struct Aliases<'a> {
    pub scope: Scope<'a>,
    definitions: HashMap<ColumnId, Expr>,
}

impl<'a> Aliases<'a> {
    pub fn new(input: &'a Plan) -> Self {
        Self {
            scope: Scope::of(input),
            definitions: HashMap::new(),
        }
    }

    pub fn add(&mut self, output: &Expr) {
        if let (ExprKind::Alias { .. }, Some(column)) = (output.kind(), output.to_attribute()) {
            self.definitions
                .insert(column.id, output.unaliased().clone());
            self.scope.aliases.push(column);
        }
    }

    /// Writes out the aliases that a resolved expression uses.
    pub fn expand(&self, expr: &Expr) -> Result<Expr> {
        let mut used = expr
            .columns()
            .filter_map(|column| self.definitions.get(&column.id));
        if used.any(|definition| !definition.is_deterministic()) {
            let error = Error::unsupported(
                "using the alias of a random value in the select list that defines it",
            );
            return Err(error.advise("Use it in a later select."));
        }
        let expanded = expr.substitute(&self.definitions)?;
        if !expanded.is_manageable() {
            return Err(Error::unsupported(
                "aliases that build on each other to this size",
            ));
        }
        strip_aliases(&expanded)
    }
}

fn with_name(expr: Expr, casts: CastName) -> Expr {
    let name = match (expr.kind(), expr.children()) {
        (ExprKind::Column(_) | ExprKind::Alias { .. }, _) => return expr,
        (ExprKind::Cast(_), [value]) if casts == CastName::OfColumn => {
            value.to_attribute().map(|column| column.name)
        }
        _ => None,
    };
    expr.alias(name.unwrap_or_else(|| expr.sql().into()))
}

/// `SELECT a, FROM t` parses, with `FROM` as a column and `t` as its alias.
fn check_trailing_comma(items: &[Expr], input: &Plan) -> Result<()> {
    let Some(last) = items.last().map(Expr::unaliased) else {
        return Ok(());
    };
    let is_from = matches!(last.kind(), ExprKind::UnresolvedColumn(name) if name.join(".").eq_ignore_ascii_case("from"));
    if is_from && items.len() > 1 && matches!(input.kind(), PlanKind::OneRowRelation) {
        let message = "There is a comma just before FROM. Remove it.";
        return Err(
            Error::analysis("TRAILING_COMMA_IN_SELECT", "42601", message).at(last.origin()),
        );
    }
    Ok(())
}
