//! The operands of expressions: columns, stars and parentheses, with `.field`, `[index]` and
//! `::type` after them.

use kindling_plan::{Expr, ExprKind, Name};
use kindling_protocol::{Error, Result};

use crate::lexer::TokenKind;
use crate::parser::Parser;

impl Parser<'_> {
    pub(super) fn postfixed(&mut self) -> Result<Expr> {
        let start = self.position();
        let mut value = self.primary()?;
        while let Some((kind, key)) = self.postfix()? {
            value = self.node(kind, [value].into_iter().chain(key).collect(), start)?;
        }
        Ok(value)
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
            if self.ahead(1).is_name() || self.at(": [") {
                self.refuse(&[":"], "the `:` path into a VARIANT")?;
                self.refuse(&["COLLATE"], "collations")?;
            }
            self.refuse(&["->"], "lambda functions")?;
            return Ok(None);
        };
        Ok(Some((ExprKind::UnresolvedExtract, Some(key))))
    }

    fn primary(&mut self) -> Result<Expr> {
        let start = self.position();
        if self.at("(") {
            return self.group();
        }
        if self.at("CASE")
            && let Some(case) = self.attempt(Self::case)?
        {
            return Ok(case);
        }
        if let Some(literal) = self.literal()? {
            return Ok(literal);
        }
        self.refuse_computed_name()?;
        if self.peek().is_name() && self.ahead(1).is("(") {
            return self.call();
        }
        if self.eat("*") {
            return self.star(Vec::new(), start);
        }
        self.column()
    }

    /// `(a)`, or the struct `(a, b)`.
    fn group(&mut self) -> Result<Expr> {
        let start = self.position();
        self.refuse_subquery()?;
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
            _ => self.function("struct", items, start),
        }
    }

    fn column(&mut self) -> Result<Expr> {
        let start = self.position();
        if self.at("?") || (self.at(":") && self.ahead(1).kind == TokenKind::Word) {
            return Err(self.unsupported("parameter markers", start));
        }
        let mut parts = vec![self.name("an expression")?];
        while self.eat(".") {
            if self.eat("*") {
                return self.star(parts, start);
            }
            parts.push(self.name("a name after the dot")?);
        }
        if self.at("(") {
            return Err(self.unsupported("qualified function names", start));
        }
        self.node(ExprKind::UnresolvedColumn(parts), Vec::new(), start)
    }

    fn star(&mut self, target: Vec<Name>, start: usize) -> Result<Expr> {
        self.refuse(&["EXCEPT ("], "`* EXCEPT`")?;
        self.node(ExprKind::UnresolvedStar(target), Vec::new(), start)
    }

    pub(super) fn refuse_subquery(&self) -> Result<()> {
        if self.at("(") && self.starts_query(1) {
            let origin = self.origin(self.position(), self.position() + 2);
            return Err(Error::unsupported("subqueries in expressions").at(&origin));
        }
        Ok(())
    }
}
