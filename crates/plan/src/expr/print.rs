//! Expressions as text: in plans (`Display`), and in column names and messages (`sql`).

use std::fmt;

use kindling_functions::{Notation, Style, display, registry};
use kindling_protocol::quote_if_needed;

use crate::{Attribute, BoundCall, Cast, CastMode, Expr, ExprKind, Name, SortOrder};

impl Expr {
    /// The name Spark generates for it: `sum(Count)`. No ids, no qualifiers, no implicit casts.
    pub fn sql(&self) -> String {
        self.print(Style::Sql)
    }

    /// [`Expr::sql`] in double quotes, as error parameters have it.
    pub(crate) fn quoted(&self) -> String {
        format!("\"{}\"", self.sql())
    }

    /// [`Expr::sql`] with qualifiers, quotes and every cast, as a few error parameters have it.
    pub(crate) fn full_sql(&self) -> String {
        let qualified = |column: &Attribute| {
            let parts = column.qualifier.iter().chain([&column.name]);
            let name = Vec::from_iter(parts.map(|part| quote_if_needed(part))).join(".");
            column.with(|it| it.name = name.into())
        };
        let spelled_out = self.rewrite_up(&mut |node| {
            let kind = match node.kind() {
                ExprKind::Column(column) => ExprKind::Column(qualified(column)),
                ExprKind::OuterColumn(column) => ExprKind::OuterColumn(qualified(column)),
                ExprKind::Cast(cast) if cast.mode == CastMode::Implicit => ExprKind::Cast(Cast {
                    mode: CastMode::Explicit,
                    ..cast.clone()
                }),
                ExprKind::Literal(value) => {
                    return Ok(value
                        .as_str()
                        .map(|text| Expr::literal(&*format!("'{text}'"))));
                }
                _ => return Ok(None),
            };
            Ok(Some(Expr::new(
                kind,
                node.children().to_vec(),
                node.origin().clone(),
            )))
        });
        spelled_out.as_ref().unwrap_or(self).sql()
    }

    fn print(&self, style: Style) -> String {
        if self.as_python().is_some() {
            return self.print_node(Vec::new(), style);
        }
        let mut arguments = Vec::with_capacity(self.children().len());
        for child in self.children() {
            arguments.push(child.print(style));
        }
        self.print_node(arguments, style)
    }

    fn print_node(&self, arguments: Vec<String>, style: Style) -> String {
        let first = arguments.first().map_or("", String::as_str);
        let tick = if style == Style::Plan { "'" } else { "" };
        match (self.kind(), style) {
            (ExprKind::UnresolvedColumn(parts), _) => format!("{tick}{}", dotted(parts)),
            (ExprKind::UnresolvedStar(target), _) if target.is_empty() => "*".to_string(),
            (ExprKind::UnresolvedStar(target), _) => format!("{}.*", dotted(target)),
            (ExprKind::UnresolvedFunction { name, distinct }, _) => {
                match registry::find(name).filter(|_| self.is_sql_operator()) {
                    Some(function) => function.notation.print(name, &arguments, style),
                    None => {
                        let name = format!("{tick}{}", quote_if_needed(name));
                        Notation::Prefix.print(
                            &name,
                            &mark_distinct(arguments, *distinct, style),
                            style,
                        )
                    }
                }
            }
            (ExprKind::UnresolvedExtract, _) => {
                format!("{first}[{}]", arguments.last().map_or("", String::as_str))
            }
            (ExprKind::Column(column), Style::Plan) => column.to_string(),
            (ExprKind::Column(column), Style::Sql) => column.name.to_string(),
            (ExprKind::Literal(value), _) => display::literal(value, style),
            (ExprKind::Alias { name, id, .. }, Style::Plan) => {
                format!("{first} AS {}", id.label(name, self.data_type()))
            }
            (ExprKind::Alias { name, .. }, Style::Sql) => {
                format!("{first} AS {}", quote_if_needed(name))
            }
            (
                ExprKind::Cast(Cast {
                    mode: CastMode::Implicit,
                    ..
                }),
                Style::Sql,
            ) => first.to_string(),
            (ExprKind::Cast(Cast { to, .. }), Style::Sql) if to.is_nested() => first.to_string(),
            (ExprKind::Cast(Cast { to, mode, .. }), _) => {
                print_cast(first, to, *mode == CastMode::OrNull, style)
            }
            (ExprKind::UnresolvedCast { to, or_null }, _) => print_cast(first, to, *or_null, style),
            (ExprKind::Call(call), _) => self.print_call(call, arguments, style),
            (ExprKind::Python(call), _) => call.print(self.children(), style),
            (ExprKind::Sort(order), _) => format!("{first} {order}"),
            (ExprKind::UnresolvedFrameColumn(_) | ExprKind::UnresolvedOuter, _) => {
                first.to_string()
            }
            (ExprKind::UnresolvedColumns, _) => format!("ResolvedStar({})", arguments.join(", ")),
            (ExprKind::UnresolvedFilter, _) => arguments.join(" FILTER (WHERE ") + ")",
            (ExprKind::UnresolvedNamedArgument(name), _) => format!("{name} => {first}"),
            (ExprKind::UnresolvedTable { .. }, _) => "table-argument".to_string(),
            (ExprKind::UnresolvedAliases(names), _) => format!("{first} AS ({})", names.join(", ")),
            (ExprKind::UnresolvedNamedWindow(name), _) => format!("{first} OVER {name}"),
            (ExprKind::UnresolvedLambda(names), _) => {
                let marked = names.iter().map(|name| match style {
                    Style::Plan => format!("lambda '{name}"),
                    Style::Sql => name.to_string(),
                });
                let (marked, hidden) = (Vec::from_iter(marked), style == Style::Plan);
                let hidden = if hidden { ", false" } else { "" };
                format!("lambdafunction({first}, {}{hidden})", marked.join(", "))
            }
            (ExprKind::Lambda(parameters), _) => {
                let names: Vec<_> = parameters
                    .iter()
                    .map(|x| print_parameter(x, style))
                    .collect();
                let hidden = if style == Style::Plan { ", false" } else { "" };
                format!("lambdafunction({first}, {}{hidden})", names.join(", "))
            }
            (ExprKind::LambdaParameter(parameter), _) => print_parameter(parameter, style),
            (ExprKind::OuterColumn(column), Style::Plan) => format!("outer({column})"),
            (ExprKind::OuterColumn(column), Style::Sql) => format!("outer({})", column.name),
            (ExprKind::Derived(derived, _), _) => derived.print(&arguments),
            (ExprKind::Subquery(subquery), _) => subquery.print(&arguments, style),
            (ExprKind::Window(spec), _) => {
                let over = if style == Style::Sql { " OVER" } else { "" };
                let keys = arguments.get(1..).unwrap_or_default();
                format!("{first}{over} {}", spec.print(keys, style))
            }
        }
    }

    fn print_call(&self, call: &BoundCall, mut arguments: Vec<String>, style: Style) -> String {
        let filter = if call.filtered { arguments.pop() } else { None };
        let arguments = mark_distinct(arguments, call.distinct, style);
        let notation = call.binding.notation.unwrap_or(call.function.notation);
        let text = (style == Style::Plan)
            .then(|| self.form_in_plan(call, &arguments))
            .flatten()
            .unwrap_or_else(|| notation.print(&call.name, &arguments, style));
        match filter {
            Some(condition) => format!("{text} FILTER (WHERE {condition})"),
            None => text,
        }
    }

    /// Spark's parser builds operators at once, while the DataFrame API calls them by name.
    pub(crate) fn is_sql_operator(&self) -> bool {
        const WORDS: [&str; 11] = [
            "and",
            "or",
            "not",
            "in",
            "when",
            "isnull",
            "isnotnull",
            "like",
            "unary-",
            "positive",
            "div",
        ];
        let ExprKind::UnresolvedFunction { name, .. } = self.kind() else {
            return false;
        };
        self.origin().sql.is_some()
            && (WORDS.contains(&&**name) || !name.starts_with(char::is_alphabetic))
    }
}

fn print_parameter(parameter: &Attribute, style: Style) -> String {
    match style {
        Style::Plan => format!("lambda {parameter}"),
        Style::Sql => "namedlambdavariable()".to_string(),
    }
}

fn print_cast(
    value: &str,
    to: &kindling_protocol::DataType,
    or_null: bool,
    style: Style,
) -> String {
    match (style, or_null) {
        (Style::Plan, false) => format!("cast({value} as {to})"),
        (Style::Plan, true) => format!("try_cast({value} as {to})"),
        (Style::Sql, false) => format!("CAST({value} AS {})", to.sql()),
        (Style::Sql, true) => format!("TRY_CAST({value} AS {})", to.sql()),
    }
}

fn mark_distinct(mut arguments: Vec<String>, distinct: bool, style: Style) -> Vec<String> {
    if let Some(first) = arguments.first_mut().filter(|_| distinct) {
        first.insert_str(
            0,
            if style == Style::Plan {
                "distinct "
            } else {
                "DISTINCT "
            },
        );
    }
    arguments
}

fn dotted(parts: &[Name]) -> String {
    let quote = |part: &Name| {
        if part.contains('.') {
            format!("`{part}`")
        } else {
            part.to_string()
        }
    };
    parts.iter().map(quote).collect::<Vec<_>>().join(".")
}

impl fmt::Display for Expr {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.print(Style::Plan))
    }
}

impl fmt::Display for SortOrder {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let direction = if self.descending { "DESC" } else { "ASC" };
        write!(
            f,
            "{direction} NULLS {}",
            if self.nulls_first { "FIRST" } else { "LAST" }
        )
    }
}
