//! Resolving one expression: its names and casts, and the way to the rest.

use kindling_functions::cast;
use kindling_protocol::{DataType, Error, Origin, Result};

use super::scope::{Found, find_in};
use super::{Analyzer, Scope};
use crate::{Cast, CastMode, Expr, ExprKind, Name};

/// The functions that need no parentheses, unless a column has their name.
const BARE_FUNCTIONS: &[(&str, &str)] = &[
    ("current_date", "current_date"),
    ("current_timestamp", "current_timestamp"),
    ("current_time", "current_time"),
    ("current_user", "current_user"),
    ("session_user", "current_user"),
    ("user", "current_user"),
    ("grouping__id", "grouping_id"),
];

impl Analyzer<'_> {
    pub(super) fn resolve(&self, expr: &Expr, scope: &Scope) -> Result<Expr> {
        let resolved = match expr.kind() {
            ExprKind::UnresolvedFunction { name, distinct } => {
                self.function(name, *distinct, expr, scope)
            }
            ExprKind::Python(call) => self.python_call(call, expr, scope),
            ExprKind::UnresolvedLambda(_) => Err(super::calls::misplaced_lambda()),
            ExprKind::UnresolvedStar(_) | ExprKind::UnresolvedColumns => Err(misplaced_star()),
            _ => expr
                .map_children(|child| self.resolve(child, scope))
                .and_then(|node| self.resolve_node(&node, scope)),
        };
        resolved.map_err(|error| error.at(expr.origin()))
    }

    /// Resolves a list in which a star stands for many columns.
    pub(super) fn resolve_list(&self, exprs: &[Expr], scope: &Scope) -> Result<Vec<Expr>> {
        let mut resolved = Vec::with_capacity(exprs.len());
        for expr in exprs {
            match expr.kind() {
                ExprKind::UnresolvedStar(target) => {
                    resolved.extend(
                        self.expand_star(target, expr.children(), scope)
                            .map_err(|error| error.at(expr.origin()))?,
                    );
                }
                ExprKind::UnresolvedColumns => {
                    resolved.extend(self.resolve_list(expr.children(), scope)?)
                }
                _ => resolved.push(self.resolve(expr, scope)?),
            }
        }
        Ok(resolved)
    }

    /// Resolves a node whose children are resolved.
    fn resolve_node(&self, expr: &Expr, scope: &Scope) -> Result<Expr> {
        match (expr.kind(), expr.children()) {
            (ExprKind::UnresolvedColumn(name), _) => self.column(name, scope, expr.origin()),
            (ExprKind::Column(column), _) => scope.adopt(expr, column).or_else(|error| {
                let outer = self
                    .outer
                    .iter()
                    .find(|own| own.id == column.id)
                    .ok_or(error)?;
                Ok(Expr::new(
                    ExprKind::OuterColumn(outer.clone()),
                    Vec::new(),
                    expr.origin().clone(),
                ))
            }),
            (ExprKind::UnresolvedFrameColumn(frame), [value]) => {
                if self.settings.fail_ambiguous_self_join {
                    value
                        .columns()
                        .try_for_each(|column| scope.check_self_join(*frame, column))?;
                }
                Ok(value.clone())
            }
            (ExprKind::UnresolvedOuter, [value]) => Ok(value.clone()),
            (ExprKind::UnresolvedExtract, arguments) => {
                self.call("extract_value", arguments, expr.origin())
            }
            (ExprKind::UnresolvedFilter, [call, condition]) => {
                super::calls::filtered(call, condition)
            }
            (ExprKind::UnresolvedNamedWindow(name), _) => {
                Err(super::window_frames::undefined(name))
            }
            (ExprKind::Window(_), _) => self.window(expr),
            (ExprKind::Subquery(subquery), children) => {
                self.subquery(subquery, children, scope, expr.origin())
            }
            (ExprKind::UnresolvedCast { to, or_null }, [value]) => {
                let mode = if *or_null {
                    CastMode::OrNull
                } else {
                    CastMode::Explicit
                };
                self.cast(value.without_field_alias(), to, mode, expr.origin())
            }
            _ => Ok(expr.clone()),
        }
    }

    /// The nearest thing of that name: a lambda's parameter, a column, or one of the outer query.
    pub(super) fn column(&self, name: &[Name], scope: &Scope, origin: &Origin) -> Result<Expr> {
        let (first, fields) = name
            .split_first()
            .ok_or_else(|| Error::bug("a column has no name"))?;
        let leaf = |kind| Expr::new(kind, Vec::new(), origin.clone());
        let mut parameters = scope.parameters.iter().rev();
        let bare = BARE_FUNCTIONS
            .iter()
            .find(|(word, _)| word.eq_ignore_ascii_case(first) && fields.is_empty());
        let (value, fields) = if let Some(own) =
            parameters.find(|own| self.settings.same_name(&own.name, first))
        {
            (leaf(ExprKind::LambdaParameter(own.clone())), fields)
        } else if let Some(Found { column, fields }) = scope.find(name, self.settings)? {
            (leaf(ExprKind::Column(column)), fields)
        } else if let Some(Found { column, fields }) = find_in(&self.outer, name, self.settings)? {
            (leaf(ExprKind::OuterColumn(column)), fields)
        } else if let Some((_, function)) = bare {
            (
                self.resolve(&Expr::function(function, Vec::new()), scope)?,
                fields,
            )
        } else if let Some(metadata) = scope.file_metadata().filter(|_| &**first == "_metadata") {
            (metadata, fields)
        } else {
            return Err(scope.unresolved(name));
        };
        fields
            .iter()
            .try_fold(value, |value, field| self.field(&value, field, origin))
    }

    /// `value.name`, under that name.
    pub(super) fn field(&self, value: &Expr, name: &Name, origin: &Origin) -> Result<Expr> {
        let arguments = [value.unaliased().clone(), Expr::literal(&**name)];
        Ok(self
            .call("extract_value", &arguments, origin)?
            .alias(name.clone()))
    }

    pub(super) fn cast(
        &self,
        value: &Expr,
        to: &DataType,
        mode: CastMode,
        origin: &Origin,
    ) -> Result<Expr> {
        let to = &to.without_lengths();
        let (from, semantics) = (value.data_type(), self.settings.semantics);
        let kind = ExprKind::Cast(Cast {
            to: to.clone(),
            mode,
            semantics,
        });
        let resolved = Expr::new(kind, vec![value.clone()], origin.clone());
        if cast::check(from, to, mode == CastMode::OrNull, semantics) {
            return Ok(resolved);
        }
        let refusal = cast::refusal(&value.sql(), from, to, mode == CastMode::OrNull, semantics);
        Err(refusal.with("sqlExpr", resolved.quoted()))
    }
}

pub(super) fn misplaced_star() -> Error {
    let message = "`*` stands for all columns, and cannot be used where one value is needed.";
    Error::analysis("INVALID_USAGE_OF_STAR_OR_REGEX", "42000", message).with("elem", "'*'")
}

/// An alias means something only at the top of a select item. Once names are taken, the rest go.
pub(super) fn strip_aliases(expr: &Expr) -> Result<Expr> {
    expr.rewrite_up(&mut |node| {
        Ok(matches!(node.kind(), ExprKind::Alias { .. }).then(|| node.unaliased().clone()))
    })
}
