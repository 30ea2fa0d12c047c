//! The operands of expressions: columns, stars and parentheses, with `.field`, `[index]` and
//! `::type` after them.

use kindling_plan::{Expr, ExprKind, Name, Subquery, SubqueryKind};
use kindling_protocol::Result;

use crate::lexer::TokenKind;
use crate::parser::Parser;

impl Parser<'_> {
    pub(super) fn postfixed(&mut self) -> Result<Expr> {
        let start = self.position();
        let mut value = self.primary()?;
        loop {
            value = if let Some((kind, key)) = self.postfix()? {
                self.node(kind, [value].into_iter().chain(key).collect(), start)?
            } else if (self.ahead(1).is_name() || self.at(": [")) && self.eat(":") {
                self.variant_path(value, start)?
            } else {
                return Ok(value);
            };
        }
    }

    /// The `a.b[0]` of `value:a.b[0]`, which is also the name of the column.
    fn variant_path(&mut self, value: Expr, start: usize) -> Result<Expr> {
        let (mut path, mut last_field) = ("$".to_string(), None);
        loop {
            if self.eat("[") {
                if self.peek().kind == TokenKind::String {
                    let field = self.string()?;
                    path += &format!("['{field}']");
                    last_field = Some(field.into());
                } else {
                    path += &format!("[{}]", self.advance().text);
                }
                self.expect("]")?;
            } else if path == "$" || self.eat(".") {
                let field = self.name("the name of a field")?;
                path += &format!("['{field}']");
                last_field = Some(field);
            } else {
                break;
            }
        }
        let arguments = vec![
            value,
            Expr::literal(path.as_str()),
            Expr::literal("variant"),
        ];
        let found = self.function("variant_get", arguments, start)?;
        Ok(match last_field {
            Some::<Name>(name) => found.alias(name),
            None => found,
        })
    }

    /// The node that the next postfix makes, and its second child.
    fn postfix(&mut self) -> Result<Option<(ExprKind, Option<Expr>)>> {
        let start = self.position();
        let key = if self.eat("[") {
            let index = self.nested(Self::value)?;
            self.expect("]")?;
            index
        } else if self.eat(".") {
            let field = self.name("the name of a field")?;
            self.constant(&*field, start + 1)
        } else if self.eat("::") {
            let to = self.data_type()?;
            return Ok(Some((
                ExprKind::UnresolvedCast { to, or_null: false },
                None,
            )));
        } else {
            if self.ahead(1).is_name() && !self.ahead(1).is("FROM") {
                self.refuse(&["COLLATE"], "collations")?;
            }
            return Ok(None);
        };
        Ok(Some((ExprKind::UnresolvedExtract, Some(key))))
    }

    fn primary(&mut self) -> Result<Expr> {
        let start = self.position();
        if let Some(parameters) = self.lambda_parameters()? {
            let body = self.expression()?;
            return self.node(ExprKind::UnresolvedLambda(parameters), vec![body], start);
        }
        if self.at("(") {
            return self.group();
        }
        if self.at("EXISTS (")
            && (self.starts_query(2) || (self.ahead(2).is("(") && self.starts_query(3)))
        {
            self.skip(1);
            let query = self.parenthesized(Self::query)?;
            return Ok(Subquery::expr(SubqueryKind::Exists, query, Vec::new())
                .with_origin(self.since(start)));
        }
        if self.at("CASE")
            && let Some(case) = self.attempt(Self::case)?
        {
            return Ok(case);
        }
        if let Some(literal) = self.literal()? {
            return Ok(literal);
        }
        if let Some(value) = self.parameter()? {
            return Ok(value);
        }
        if self.eat("*") {
            return self.star(Vec::new(), start);
        }
        self.column()
    }

    /// `(a)`, or the struct `(a, b)`.
    fn group(&mut self) -> Result<Expr> {
        let start = self.position();
        if let Some(query) = self.subquery()? {
            return Ok(Subquery::expr(SubqueryKind::Scalar, query, Vec::new())
                .with_origin(self.since(start)));
        }
        self.expect("(")?;
        let items = self.list(Self::named_expression)?;
        // Only the field of a struct can have an alias, so another must follow.
        if let [only] = items.as_slice()
            && matches!(only.kind(), ExprKind::Alias { .. })
        {
            let alias = self.token(self.position() - 1).text;
            return Err(self.expected(&format!("`)` before `{alias}`, or a comma after it")));
        }
        self.expect(")")?;
        match items.as_slice() {
            [only] => Ok(only.clone()),
            _ => self.row(items, start),
        }
    }

    /// `(a, b + 1)` is `named_struct('a', a, 'col2', b + 1)`.
    fn row(&self, items: Vec<Expr>, start: usize) -> Result<Expr> {
        let mut arguments = Vec::new();
        for (index, item) in items.iter().enumerate() {
            let name = match (item.kind(), item.children()) {
                (ExprKind::UnresolvedStar(_), _) => return self.function("struct", items, start),
                (ExprKind::UnresolvedColumn(parts), _) => parts.last().map(|name| &**name),
                (ExprKind::Alias { name, .. }, _) => Some(&**name),
                (ExprKind::UnresolvedExtract, [_, key]) => {
                    key.as_literal().and_then(|x| x.as_str())
                }
                _ => None,
            };
            let numbered = format!("col{}", index + 1);
            arguments.extend([Expr::literal(name.unwrap_or(&numbered)), item.clone()]);
        }
        self.function("named_struct", arguments, start)
    }

    /// The `x ->` or `(x, y) ->` that is next, if one is.
    fn lambda_parameters(&mut self) -> Result<Option<Vec<Name>>> {
        let mut end = 0;
        while self.ahead(end).is(if end == 0 { "(" } else { "," }) && self.ahead(end + 1).is_name()
        {
            end += 2;
        }
        let closes = if end == 0 {
            self.peek().is_name()
        } else {
            self.ahead(end).is(")")
        };
        if !closes || !self.ahead(end + 1).is("->") {
            return Ok(None);
        }
        let name = |parser: &mut Self| parser.name("a parameter");
        let names = if end == 0 {
            vec![name(self)?]
        } else {
            self.parenthesized(|parser| parser.list(name))?
        };
        self.expect("->")?;
        Ok(Some(names))
    }

    /// A column, a qualified star, or a call.
    pub fn column(&mut self) -> Result<Expr> {
        let start = self.position();
        let mut parts = match self.computed_name()? {
            Some(parts) => parts,
            None => vec![self.name("an expression")?],
        };
        while self.eat(".") {
            if self.eat("*") {
                return self.star(parts, start);
            }
            parts.push(self.name("a name after the dot")?);
        }
        if !self.at("(") {
            return self.node(ExprKind::UnresolvedColumn(parts), Vec::new(), start);
        }
        let name = parts.join(".");
        let built_in = ["system.builtin.", "builtin."]
            .iter()
            .find_map(|x| name.strip_prefix(x));
        self.call(built_in.unwrap_or(&name).into(), start)
    }

    fn star(&mut self, target: Vec<Name>, start: usize) -> Result<Expr> {
        let mut excepted = Vec::new();
        if !self.starts_query(2) && self.eat("EXCEPT (") {
            excepted = self.nested(|parser| parser.list(Self::column))?;
            self.expect(")")?;
        }
        self.node(ExprKind::UnresolvedStar(target), excepted, start)
    }
}
