//! `CASE`, which becomes `when(condition, value, ..., default)`.

use kindling_plan::Expr;
use kindling_protocol::Result;

use super::check_copies;
use crate::parser::Parser;

impl Parser<'_> {
    pub(super) fn case(&mut self) -> Result<Expr> {
        let start = self.position();
        self.expect("CASE")?;
        let operand = if self.at("WHEN") {
            None
        } else {
            Some(self.expression()?)
        };
        let mut arguments = Vec::new();
        while arguments.is_empty() || self.at("WHEN") {
            self.expect("WHEN")?;
            arguments.push(self.case_condition(operand.as_ref())?);
            self.expect("THEN")?;
            arguments.push(self.expression()?);
        }
        if let Some(operand) = &operand {
            check_copies(operand, arguments.len() / 2)?;
        }
        if self.eat("ELSE") {
            arguments.push(self.expression()?);
        }
        self.expect("END")?;
        self.function("when", arguments, start)
    }

    /// `CASE a WHEN 1` tests `a = 1`.
    fn case_condition(&mut self, operand: Option<&Expr>) -> Result<Expr> {
        let start = self.position();
        let written = self.expression()?;
        match operand {
            Some(operand) => self.function("=", vec![operand.clone(), written], start),
            None => Ok(written),
        }
    }
}
