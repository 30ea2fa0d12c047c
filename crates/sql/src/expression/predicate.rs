//! The tests that may follow a value: `IS`, `IN`, `BETWEEN`, `LIKE` and `RLIKE`.

use kindling_plan::{Expr, Subquery, SubqueryKind};
use kindling_protocol::{Error, Result};

use super::{check_copies, fields};
use crate::parser::Parser;

impl Parser<'_> {
    pub(super) fn predicate(&mut self) -> Result<Expr> {
        let start = self.position();
        let value = self.value()?;
        let distance = usize::from(self.ahead(1).is("NOT")) + 1;
        let tests = ["NULL", "UNKNOWN", "TRUE", "FALSE", "DISTINCT"];
        if self.peek().is("IS") && self.ahead(distance).is_any(&tests) {
            return self.is_test(value, start);
        }
        let negated = self.peek().is("NOT");
        let distance = usize::from(negated);
        let keyword = self.ahead(distance);
        let rule = if keyword.is("IN") && self.ahead(distance + 1).is("(") {
            Self::in_list
        } else if !self.starts_expression(distance + 1) {
            return Ok(value);
        } else if keyword.is("BETWEEN") {
            Self::between
        } else if keyword.is_any(&["LIKE", "ILIKE"]) {
            Self::like
        } else if keyword.is_any(&["RLIKE", "REGEXP"]) {
            Self::rlike
        } else {
            return Ok(value);
        };
        self.skip(distance);
        rule(self, value, negated, start)
    }

    fn is_test(&mut self, value: Expr, start: usize) -> Result<Expr> {
        self.expect("IS")?;
        let negated = self.eat("NOT");
        if self.eat("NULL") || self.eat("UNKNOWN") {
            let name = if negated { "isnotnull" } else { "isnull" };
            return self.function(name, vec![value], start);
        }
        if self.eat("DISTINCT") {
            self.expect("FROM")?;
            let arguments = vec![value, self.value()?];
            return self.test("<=>", arguments, !negated, start);
        }
        let truth = self.advance().is("TRUE");
        let arguments = vec![value, self.constant(truth, self.position() - 1)];
        self.test("<=>", arguments, negated, start)
    }

    fn in_list(&mut self, value: Expr, negated: bool, start: usize) -> Result<Expr> {
        self.expect("IN")?;
        if let Some(query) = self.subquery()? {
            let values = fields(value);
            let kind = SubqueryKind::In {
                values: values.len(),
            };
            let test = Subquery::expr(kind, query, values).with_origin(self.since(start));
            return if negated {
                self.function("not", vec![test], start)
            } else {
                Ok(test)
            };
        }
        if self.eat("( )") {
            let message = "IN needs at least one value between its parentheses.";
            let error = Error::parse("INVALID_SQL_SYNTAX.EMPTY_IN_PREDICATE", "42000", message);
            return Err(error.at(&self.since(start)));
        }
        let mut arguments = self.parenthesized(|parser| parser.list(Self::expression))?;
        arguments.insert(0, value);
        self.test("in", arguments, negated, start)
    }

    fn between(&mut self, value: Expr, negated: bool, start: usize) -> Result<Expr> {
        self.expect("BETWEEN")?;
        let low = self.value()?;
        self.expect("AND")?;
        let high = self.value()?;
        self.test("between", vec![value, low, high], negated, start)
    }

    fn rlike(&mut self, value: Expr, negated: bool, start: usize) -> Result<Expr> {
        self.skip(1);
        let arguments = vec![value, self.value()?];
        self.test("rlike", arguments, negated, start)
    }

    fn like(&mut self, value: Expr, negated: bool, start: usize) -> Result<Expr> {
        let name = self.advance().text.to_lowercase();
        if self.at_any(&["ANY (", "SOME (", "ALL ("]) {
            return self.like_several(&name, value, negated, start);
        }
        let mut arguments = vec![value, self.value()?];
        if self.eat_before_expression("ESCAPE") {
            arguments.push(self.escape_character()?);
        }
        self.test(&name, arguments, negated, start)
    }

    /// `ANY (patterns)` or `ALL (patterns)`, after `LIKE` or `ILIKE`.
    fn like_several(
        &mut self,
        like: &str,
        value: Expr,
        negated: bool,
        start: usize,
    ) -> Result<Expr> {
        let (quantifier, connective) = match self.advance().is("ALL") {
            true => ("all", "and"),
            false => ("any", "or"),
        };
        let patterns = self.parenthesized(|parser| parser.list(Self::expression))?;
        check_copies(&value, patterns.len())?;
        let is_text = |pattern: &Expr| pattern.as_literal().is_some_and(|x| x.as_str().is_some());
        let are_fixed = patterns.iter().all(is_text);
        let mut tests = Vec::new();
        for pattern in patterns {
            let test = self.test(like, vec![value.clone(), pattern], negated, start)?;
            tests.push((test, start..self.position()));
        }
        let joined = self.balance(connective, &tests)?;
        if !are_fixed {
            return Ok(joined);
        }
        let shown = match like {
            "ilike" => self.function("lower", vec![value], start)?,
            _ => value,
        };
        let name = format!("{}like{quantifier}", if negated { "not" } else { "" });
        self.function(&name, vec![shown, joined], start)
    }

    fn escape_character(&mut self) -> Result<Expr> {
        let (start, written) = (self.position(), self.peek().text);
        let escape = self.string()?;
        if escape.chars().count() != 1 {
            let message = format!("ESCAPE takes one character, not {written}.");
            let error = Error::parse("INVALID_ESC", "42604", message);
            return Err(error.with("invalidEscape", written).at(&self.since(start)));
        }
        Ok(self.constant(escape.as_str(), start))
    }

    /// A call of a boolean function, or its negation.
    pub(super) fn test(
        &self,
        name: &str,
        arguments: Vec<Expr>,
        negated: bool,
        start: usize,
    ) -> Result<Expr> {
        let test = self.function(name, arguments, start)?;
        if negated {
            return self.function("not", vec![test], start);
        }
        Ok(test)
    }
}
