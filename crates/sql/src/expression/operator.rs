//! Arithmetic, bitwise and comparison operators, by precedence climbing.

use kindling_plan::Expr;
use kindling_protocol::Result;

use crate::lexer::TokenKind;
use crate::parser::Parser;

/// Binary operators and their functions, from the loosest binding to the tightest. All of them
/// group to the left.
const LEVELS: &[&[(&str, &str)]] = &[
    &[
        ("=", "="),
        ("==", "="),
        ("!=", "="),
        ("<>", "="),
        ("<=>", "<=>"),
        ("<", "<"),
        ("<=", "<="),
        ("!>", "<="),
        (">", ">"),
        (">=", ">="),
        ("!<", ">="),
    ],
    &[("|", "|")],
    &[("^", "^")],
    &[("&", "&")],
    &[("<<", "<<"), (">>", ">>"), (">>>", ">>>")],
    &[("+", "+"), ("-", "-"), ("||", "concat")],
    &[("*", "*"), ("/", "/"), ("%", "%"), ("DIV", "div")],
];

struct Operator {
    level: usize,
    function: &'static str,
    negated: bool,
    tokens: usize,
}

impl Parser<'_> {
    /// An expression with no `AND`, `OR`, `NOT` or predicate outside parentheses.
    pub(super) fn value(&mut self) -> Result<Expr> {
        self.binary(0)
    }

    fn binary(&mut self, loosest: usize) -> Result<Expr> {
        let start = self.position();
        let mut left = self.unary()?;
        while let Some(operator) = self.operator().filter(|found| found.level >= loosest) {
            self.skip(operator.tokens);
            let right = self.nested(|parser| parser.binary(operator.level + 1))?;
            left = self.test(
                operator.function,
                vec![left, right],
                operator.negated,
                start,
            )?;
        }
        Ok(left)
    }

    fn operator(&self) -> Option<Operator> {
        let first = self.peek();
        if first.kind != TokenKind::Symbol && !(first.is("DIV") && self.starts_expression(1)) {
            return None;
        }
        let shift = [">>>", ">>"]
            .into_iter()
            .find(|x| self.text[first.start..].starts_with(x));
        let written = shift.unwrap_or(first.text);
        LEVELS.iter().enumerate().find_map(|(level, operators)| {
            let (_, function) = operators
                .iter()
                .find(|x| x.0.eq_ignore_ascii_case(written))?;
            Some(Operator {
                level,
                function,
                negated: first.is_any(&["!=", "<>"]),
                tokens: shift.map_or(1, str::len),
            })
        })
    }

    fn unary(&mut self) -> Result<Expr> {
        let start = self.position();
        let name = match self.peek().text {
            // The minus of `-1` is part of the literal.
            "-" if self.ahead(1).kind != TokenKind::Number => "unary-",
            "+" => "positive",
            "~" => "~",
            _ => return self.postfixed(),
        };
        self.skip(1);
        let operand = self.nested(Self::unary)?;
        self.function(name, vec![operand], start)
    }
}
