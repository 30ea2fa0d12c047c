//! A select list: every item gets a name, and may use the aliases to its left.

use std::collections::HashMap;

use kindling_protocol::{Error, Origin, Result};

use super::expression::strip_aliases;
use super::generators::{self, is_generator};
use super::hidden_columns::widen_for;
use super::operators::NOT_PER_ROW;
use super::windows::Split;
use super::{Analyzer, Scope, aggregation, file_metadata, grouping_sets};
use crate::{ColumnId, Contents, Derived, Expr, ExprKind, Plan, PlanKind};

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
        let aliases = Aliases {
            keeps_random: true,
            ..Aliases::new(input)
        };
        let mut outputs = self.select_list_with(aliases, items, CastName::OfColumn)?;
        let input = &self.draw_once(&mut outputs, input, origin)?;
        let keys = outputs.iter().any(Expr::has_aggregate).then(Vec::new);
        self.select(keys, outputs, input, origin)
    }

    /// A random value that later items of its list read is computed below them, so that all see the same.
    fn draw_once(&self, outputs: &mut [Expr], input: &Plan, origin: &Origin) -> Result<Plan> {
        let mut input = input.clone();
        for index in 0..outputs.len() {
            if outputs[index].is_deterministic() || outputs[index].contains(NOT_PER_ROW) {
                continue;
            }
            let value = outputs[index].clone();
            let is_read = |column: Expr| {
                outputs[index + 1..]
                    .iter()
                    .flat_map(Expr::nodes)
                    .any(|node| *node == column)
            };
            if is_read(value.reference()) {
                input = self.select(
                    None,
                    [input.columns(), vec![value.clone()]].concat(),
                    &input,
                    origin,
                )?;
                outputs[index] = value.reference();
            }
        }
        Ok(input)
    }

    /// The pipe syntax's `SET a = 1, b = a + 1`.
    pub(super) fn set_columns(
        &self,
        values: &[Expr],
        input: &Plan,
        origin: &Origin,
    ) -> Result<Plan> {
        values.iter().try_fold(input.clone(), |plan, value| {
            let name = Vec::from_iter(value.to_attribute().map(|column| column.name.clone()));
            let target = self.column(&name, &Scope::of(&plan), origin)?;
            let replace = |column: Expr| {
                if column == target {
                    value.clone()
                } else {
                    column
                }
            };
            self.project(
                &plan.columns().into_iter().map(replace).collect::<Vec<_>>(),
                &plan,
                origin,
            )
        })
    }

    /// The operators that give resolved `outputs`: for each row, or with `keys` for each group.
    pub(super) fn select(
        &self,
        mut keys: Option<Vec<Expr>>,
        mut outputs: Vec<Expr>,
        input: &Plan,
        origin: &Origin,
    ) -> Result<Plan> {
        let input = widen_for(input, keys.iter().flatten().chain(&outputs));
        let input = self.provide_derived(&mut keys, &mut outputs, input)?;
        let any = |contents| outputs.iter().any(|output| output.contains(contents));
        let generates_first = keys.is_none()
            && any(Contents::GENERATOR)
            && !outputs
                .iter()
                .any(|x| x.contains(Contents::GENERATOR) && x.contains(Contents::WINDOW));
        if generates_first {
            let (outputs, generated) = generators::extract(outputs, input, origin)?;
            self.select(None, outputs, &generated, origin)
        } else if any(Contents::WINDOW | Contents::GENERATOR) {
            let split = Split::new(&outputs, keys.is_some())?;
            let windows = split.windows_over(
                self.select(keys, split.lower.clone(), &input, origin),
                origin,
            )?;
            if any(Contents::GENERATOR) {
                return self.select(None, split.upper, &windows, origin);
            }
            // Spark first adds the items that have a window to all that the windows give.
            let items = outputs.iter().zip(&split.upper);
            let windowed = items.filter(|(written, _)| written.contains(Contents::WINDOW));
            let mut all = windows.columns();
            all.extend(windowed.map(|(_, item)| item.clone()));
            let picked = split.upper.iter().map(Expr::reference).collect();
            let both = self.select(None, all, &windows, origin)?;
            Ok(both.under(PlanKind::Project(picked), origin))
        } else if let Some(keys) = keys {
            aggregation::checked(keys, outputs, &input, origin)
        } else {
            Ok(input.under(PlanKind::Project(outputs), origin))
        }
    }

    /// Makes `input` give a column for each derived value, and has the expressions read that.
    pub(super) fn provide_derived(
        &self,
        keys: &mut Option<Vec<Expr>>,
        outputs: &mut [Expr],
        mut input: Plan,
    ) -> Result<Plan> {
        loop {
            let holders = keys
                .iter()
                .flatten()
                .chain(&*outputs)
                .filter(|x| x.contains(Contents::DERIVED));
            let innermost = holders
                .flat_map(Expr::nodes)
                .filter_map(|node| match node.kind() {
                    ExprKind::Derived(derived, _) => Some((*derived, node.clone())),
                    _ => None,
                });
            let Some((derived, node)) = innermost.min_by_key(|(_, node)| node.depth()) else {
                return Ok(input);
            };
            let column;
            (input, column) = match derived {
                Derived::Grouping | Derived::GroupingId => {
                    return Err(grouping_sets::misplaced(&node));
                }
                Derived::Computed(_) => (input, node.children().last().cloned()),
                Derived::FileMetadata => {
                    let provided = file_metadata::with_metadata(&input);
                    let (plan, column) =
                        provided.ok_or_else(|| Error::unsupported("`_metadata` in this place"))?;
                    (plan, Some(Expr::column(&column)))
                }
                Derived::TimeWindow { .. } | Derived::SessionWindow => {
                    let plain = |keys: &Vec<Expr>| {
                        Vec::from_iter(
                            keys.iter()
                                .filter(|key| !key.contains(Contents::DERIVED))
                                .cloned(),
                        )
                    };
                    let plan =
                        self.with_time_window(&node, keys.as_ref().map(plain).as_deref(), &input)?;
                    (plan.clone(), plan.columns().pop())
                }
            };
            for expr in keys.iter_mut().flatten().chain(&mut *outputs) {
                *expr = expr.replace(&mut |part| Ok(column.clone().filter(|_| *part == node)))?;
            }
        }
    }

    pub(super) fn select_list(
        &self,
        items: &[Expr],
        input: &Plan,
        casts: CastName,
    ) -> Result<Vec<Expr>> {
        self.select_list_with(Aliases::new(input), items, casts)
    }

    pub(super) fn select_list_with(
        &self,
        mut aliases: Aliases,
        items: &[Expr],
        casts: CastName,
    ) -> Result<Vec<Expr>> {
        let mut outputs = Vec::with_capacity(items.len());
        for item in items {
            // Most items of a wide table's `withColumn` are its columns, in their places.
            if let Some(column) = item.as_column()
                && aliases.scope.has(column, outputs.len())
            {
                outputs.push(item.clone());
                continue;
            }
            for resolved in self.resolve_list(std::slice::from_ref(item), &aliases.scope)? {
                let output =
                    with_name(resolved, casts)?.map_children(|value| aliases.expand(value))?;
                if matches!(item.kind(), ExprKind::Alias { .. })
                    && !output.contains(Contents::GENERATOR)
                {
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
    /// Whether the alias of a random value stays a column, rather than being written out.
    keeps_random: bool,
}

impl<'a> Aliases<'a> {
    pub fn new(input: &'a Plan) -> Self {
        Self {
            scope: Scope::of(input),
            definitions: HashMap::new(),
            keeps_random: false,
        }
    }

    pub fn add(&mut self, output: &Expr) {
        if let (ExprKind::Alias { .. }, Some(column)) = (output.kind(), output.to_attribute()) {
            if output.is_deterministic() || output.contains(NOT_PER_ROW) || !self.keeps_random {
                self.definitions
                    .insert(column.id, output.unaliased().clone());
            }
            self.scope.aliases.push(column);
        }
    }

    /// Writes out the aliases that a resolved expression uses.
    pub fn expand(&self, expr: &Expr) -> Result<Expr> {
        let windows = expr.nodes().filter(|node| node.as_window().is_some());
        if let Some(alias) = windows
            .flat_map(Expr::columns)
            .find(|column| self.definitions.contains_key(&column.id))
        {
            let name = alias
                .name
                .trim_start_matches("lateralAliasReference(")
                .trim_end_matches(')');
            let message = format!(
                "A window cannot use `{name}` in the select list that defines it. Repeat its expression."
            );
            return Err(Error::analysis(
                "UNSUPPORTED_FEATURE.LATERAL_COLUMN_ALIAS_IN_WINDOW",
                "0A000",
                message,
            )
            .with("lca", format!("`{name}`")));
        }
        let mut used = expr
            .columns()
            .filter_map(|column| self.definitions.get(&column.id));
        if used.any(|definition| !definition.is_deterministic()) {
            let error = Error::unsupported(
                "using the alias of a random value in the aggregate that defines it",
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

fn with_name(expr: Expr, casts: CastName) -> Result<Expr> {
    let name = match (expr.kind(), expr.children()) {
        (ExprKind::Column(_) | ExprKind::Alias { .. }, _) => return Ok(expr),
        // A generator names its own columns.
        _ if is_generator(&expr) => return Ok(expr),
        (ExprKind::UnresolvedAliases(_), [value]) if is_generator(value) => return Ok(expr),
        (ExprKind::UnresolvedAliases(names), [value]) => {
            let message = format!("`{}` gives one column, so it takes one name.", value.sql());
            return Err(
                Error::analysis("MULTI_ALIAS_WITHOUT_GENERATOR", "42K0E", message)
                    .with("expr", value.quoted())
                    .with("names", names.join(", ")),
            );
        }
        (ExprKind::OuterColumn(column), _) => Some(column.name.clone()),
        (ExprKind::Cast(_), [value]) if casts == CastName::OfColumn => {
            value.to_attribute().map(|column| column.name.clone())
        }
        _ => None,
    };
    Ok(expr.alias(name.unwrap_or_else(|| expr.sql().into())))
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
