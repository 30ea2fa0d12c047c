//! Expressions. From the loosest binding to the tightest: `OR`, `AND` and `NOT` here, then
//! `predicate`, `operator` and `primary`. Every operator becomes a call of a function.

mod call;
mod case;
mod literal;
mod number;
mod operator;
mod predicate;
mod primary;
mod window;

use std::ops::Range;

use kindling_plan::{Expr, ExprKind, MAX_EXPRESSION_DEPTH};
use kindling_protocol::{Error, Origin, Result};

pub use window::NamedWindows;

use crate::lexer::TokenKind;
use crate::parser::Parser;

/// How many nodes the copies of one operand may add up to. Copies of copies grow exponentially.
const MAX_COPIED_NODES: usize = 100_000;

/// An expression, and the positions of its tokens.
type Operand = (Expr, Range<usize>);

impl Parser<'_> {
    pub fn expression(&mut self) -> Result<Expr> {
        self.nested(|parser| parser.chain("or", |parser| parser.chain("and", Self::negation)))
    }

    /// An expression that may have an alias.
    pub fn named_expression(&mut self) -> Result<Expr> {
        let start = self.position();
        let value = self.expression()?;
        match self.column_alias()? {
            Some(alias) => self.node(alias, vec![value], start),
            None => Ok(value),
        }
    }

    /// Whether an expression could start this far ahead.
    pub fn starts_expression(&self, distance: usize) -> bool {
        let token = self.ahead(distance);
        match token.kind {
            TokenKind::Word | TokenKind::QuotedName | TokenKind::String | TokenKind::Number => true,
            // A quote that never closes is best reported as a fault in the expression.
            _ => token.is_any(&["(", "*", "-", "+", "~", "!", "?", ":", "'", "\"", "`"]),
        }
    }

    /// Moves past a keyword if an expression follows it. If none does, the word is a name.
    pub fn eat_before_expression(&mut self, keyword: &str) -> bool {
        self.peek().is(keyword) && self.starts_expression(1) && self.eat(keyword)
    }

    /// A node for the tokens read since `start`.
    pub fn node(&self, kind: ExprKind, children: Vec<Expr>, start: usize) -> Result<Expr> {
        checked_node(kind, children, self.since(start))
    }

    pub fn function(&self, name: &str, arguments: Vec<Expr>, start: usize) -> Result<Expr> {
        self.node(function_kind(name), arguments, start)
    }

    fn negation(&mut self) -> Result<Expr> {
        let start = self.position();
        if self.eat_before_expression("NOT") || self.eat("!") {
            let operand = self.nested(Self::negation)?;
            return self.function("not", vec![operand], start);
        }
        self.predicate()
    }

    /// Operands with `AND` or `OR` between them.
    fn chain(&mut self, keyword: &str, operand: fn(&mut Self) -> Result<Expr>) -> Result<Expr> {
        let mut operands = Vec::new();
        loop {
            let start = self.position();
            operands.push((operand(self)?, start..self.position()));
            if !self.eat_before_expression(keyword) {
                return self.balance(keyword, &operands);
            }
        }
    }

    /// Joins operands in a balanced tree, as Spark does, so that thousands of them stay shallow.
    fn balance(&self, name: &str, operands: &[Operand]) -> Result<Expr> {
        match operands {
            [] => Err(Error::bug(format!("`{name}` has no operands"))),
            [(only, _)] => Ok(only.clone()),
            [(_, first), .., (_, last)] => {
                let (left, right) = operands.split_at(operands.len().div_ceil(2));
                let halves = vec![self.balance(name, left)?, self.balance(name, right)?];
                checked_node(
                    function_kind(name),
                    halves,
                    self.origin(first.start, last.end),
                )
            }
        }
    }
}

fn function_kind(name: &str) -> ExprKind {
    ExprKind::UnresolvedFunction {
        name: name.into(),
        distinct: false,
    }
}

fn checked_node(kind: ExprKind, children: Vec<Expr>, origin: Origin) -> Result<Expr> {
    let node = Expr::new(kind, children, origin);
    if node.depth() > MAX_EXPRESSION_DEPTH {
        let feature = format!("an expression more than {MAX_EXPRESSION_DEPTH} operations deep");
        return Err(Error::unsupported(feature).at(node.origin()));
    }
    Ok(node)
}

/// For the forms that repeat their operand, once for each value that it is compared with.
fn check_copies(operand: &Expr, copies: usize) -> Result<()> {
    if operand
        .nodes()
        .nth(MAX_COPIED_NODES / copies.max(1))
        .is_some()
    {
        let feature = format!("an expression that expands to over {MAX_COPIED_NODES} operations");
        return Err(Error::unsupported(feature).at(operand.origin()));
    }
    Ok(())
}

/// The parts of `(a, b)`, or else the one value.
pub fn fields(row: Expr) -> Vec<Expr> {
    let ExprKind::UnresolvedFunction { name, .. } = row.kind() else {
        return vec![row];
    };
    let parts = row.children().iter().map(Expr::unaliased).cloned();
    match name.to_lowercase().as_str() {
        "struct" => parts.collect(),
        "named_struct" => parts.skip(1).step_by(2).collect(),
        _ => vec![row],
    }
}
