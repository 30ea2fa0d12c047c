//! From a `Column`, as Python sends it, to an unresolved expression.

use kindling_plan::suggest::backticked;
use kindling_plan::{ColumnId, Expr, ExprKind, MAX_EXPRESSION_DEPTH, Name, SortOrder};
use kindling_protocol::{Error, Expression, FrameId, Node, Origin, Result};

use crate::relations::Builder;
use crate::values;

impl Builder<'_> {
    pub fn expressions(&self, columns: &[Expression]) -> Result<Vec<Expr>> {
        let mut exprs = Vec::with_capacity(columns.len());
        for column in columns {
            exprs.push(self.expression(column)?);
        }
        Ok(exprs)
    }

    pub fn expression(&self, column: &Expression) -> Result<Expr> {
        let arguments = self.expressions(&column.args)?;
        let expr = self.node(
            &column.node,
            arguments,
            Origin::from(column.at.clone()).or(self.origin),
        )?;
        if expr.depth() > MAX_EXPRESSION_DEPTH {
            Err(too_deep())
        } else {
            Ok(expr)
        }
    }

    fn node(&self, node: &Node, arguments: Vec<Expr>, origin: Origin) -> Result<Expr> {
        let kind = match node {
            Node::Column(name) => name_or_star(name)?,
            Node::FrameColumn { frame, name } => {
                return Ok(self.frame_column(*frame, name)?.with_origin(origin));
            }
            Node::Literal(literal) => ExprKind::Literal(values::scalar(literal)?),
            Node::Call { name, distinct } => ExprKind::UnresolvedFunction {
                name: name.as_str().into(),
                distinct: *distinct,
            },
            Node::Alias { name, metadata } => ExprKind::Alias {
                name: name.as_str().into(),
                id: ColumnId::fresh(),
                metadata: metadata.clone(),
            },
            Node::Cast { to, or_null } => ExprKind::UnresolvedCast {
                to: to.clone(),
                or_null: *or_null,
            },
            Node::Sort {
                descending,
                nulls_first,
            } => ExprKind::Sort(SortOrder {
                descending: *descending,
                nulls_first: *nulls_first,
            }),
            Node::Extract => ExprKind::UnresolvedExtract,
            Node::Sql(text) => {
                return kindling_sql::parse_expression(text, &self.sql_context(&origin));
            }
        };
        Ok(Expr::new(kind, arguments, origin))
    }

    pub fn sql_context(&self, origin: &Origin) -> kindling_sql::Context {
        kindling_sql::Context {
            line: origin.line.clone(),
            semantics: self.settings().semantics,
        }
    }

    /// `df[name]`. It is resolved now, against that frame, so it keeps its id wherever it is used.
    pub fn frame_column(&self, frame: FrameId, name: &str) -> Result<Expr> {
        let (input, written) = (
            self.input(frame)?,
            Expr::new(name_or_star(name)?, Vec::new(), Origin::default()),
        );
        if let ExprKind::UnresolvedStar(_) = written.kind() {
            return Ok(written);
        }
        self.with_analyzer(|analyzer| analyzer.resolve_against(&written, &input))
            .map_err(|error| {
                if !error.parameters.contains_key("proposal") {
                    return error;
                }
                // Here alone, Spark lists the columns in their order rather than by likeness.
                let names: Vec<_> = input
                    .output()
                    .iter()
                    .map(|column| backticked(&[&column.name]))
                    .collect();
                error.with("proposal", names.join(", "))
            })
    }
}

pub(crate) fn too_deep() -> Error {
    Error::unsupported(format!(
        "an expression nested more than {MAX_EXPRESSION_DEPTH} deep"
    ))
    .advise("Compute it in several steps, or use `isin` for a long list of alternatives.")
}

fn name_or_star(text: &str) -> Result<ExprKind> {
    Ok(match text.strip_suffix(".*") {
        _ if text == "*" => ExprKind::UnresolvedStar(Vec::new()),
        Some(target) => ExprKind::UnresolvedStar(name_parts(target)?),
        None => ExprKind::UnresolvedColumn(name_parts(text)?),
    })
}

/// Splits a column's name at its dots. Unlike in SQL, only a dot or a backtick needs quoting.
fn name_parts(text: &str) -> Result<Vec<Name>> {
    let invalid = || {
        let message = format!(
            "`{text}` is not a column name. A name with a dot or a backtick goes in backticks, with its own doubled."
        );
        Error::analysis("INVALID_ATTRIBUTE_NAME_SYNTAX", "42601", message).with("name", text)
    };
    let (mut parts, mut rest) = (Vec::new(), text);
    loop {
        let (part, after) = match rest.strip_prefix('`') {
            Some(quoted) => unquote(quoted).ok_or_else(invalid)?,
            None => {
                let (bare, after) = rest.split_at(rest.find(['.', '`']).unwrap_or(rest.len()));
                if bare.is_empty() && !text.is_empty() {
                    return Err(invalid());
                }
                (bare.to_string(), after)
            }
        };
        parts.push(part.into());
        if after.is_empty() {
            return Ok(parts);
        }
        rest = after.strip_prefix('.').ok_or_else(invalid)?;
    }
}

/// The name up to the closing backtick, and what follows it.
fn unquote(mut text: &str) -> Option<(String, &str)> {
    let mut name = String::new();
    loop {
        let (piece, after) = text.split_once('`')?;
        name.push_str(piece);
        let Some(more) = after.strip_prefix('`') else {
            return Some((name, after));
        };
        name.push('`');
        text = more;
    }
}
