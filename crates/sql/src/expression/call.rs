//! Function calls, and those with a syntax of their own, such as `CAST(a AS INT)`.

use kindling_plan::{Expr, ExprKind, Name};
use kindling_protocol::Result;

use crate::lexer::TokenKind;
use crate::parser::Parser;

const TIME_UNITS: &[&str] = &[
    "YEAR",
    "QUARTER",
    "MONTH",
    "WEEK",
    "DAY",
    "DAYOFYEAR",
    "HOUR",
    "MINUTE",
    "SECOND",
    "MILLISECOND",
    "MICROSECOND",
];

/// A call up to its closing parenthesis.
struct Call {
    name: Name,
    distinct: bool,
    arguments: Vec<Expr>,
}

impl Call {
    /// Makes it a call of the function that the special syntax stands for.
    fn rename(&mut self, name: &str) {
        self.name = name.into();
    }
}

impl Parser<'_> {
    pub(super) fn call(&mut self) -> Result<Expr> {
        let start = self.position();
        let name = self.name("the name of a function")?;
        let keyword = name.to_uppercase();
        self.refuse_subquery()?;
        self.expect("(")?;
        let distinct = self.set_quantifier();
        let mut call = Call {
            name,
            distinct,
            arguments: Vec::new(),
        };
        if !self.at(")") {
            self.arguments(&keyword, &mut call)?;
        }
        if matches!(keyword.as_str(), "CAST" | "TRY_CAST")
            && call.arguments.len() == 1
            && self.eat("AS")
        {
            let (to, or_null) = (self.data_type()?, keyword == "TRY_CAST");
            self.expect(")")?;
            return self.node(
                ExprKind::UnresolvedCast { to, or_null },
                call.arguments,
                start,
            );
        }
        self.keyword_arguments(&keyword, &mut call)?;
        self.expect(")")?;
        self.refuse_call_clauses()?;
        let Call {
            name,
            distinct,
            arguments,
        } = call;
        self.node(
            ExprKind::UnresolvedFunction { name, distinct },
            arguments,
            start,
        )
    }

    /// Moves past `DISTINCT` or `ALL`, and says whether it was `DISTINCT`.
    pub fn set_quantifier(&mut self) -> bool {
        !self.eat_before_expression("ALL") && self.eat_before_expression("DISTINCT")
    }

    pub fn argument(&mut self) -> Result<Expr> {
        if self.peek().is_name() && self.ahead(1).is("=>") {
            return Err(self.unsupported("named arguments", self.position()));
        }
        self.expression()
    }

    /// Reads what follows the opening parenthesis, as far as commas go.
    fn arguments(&mut self, keyword: &str, call: &mut Call) -> Result<()> {
        let start = self.position();
        call.arguments = match keyword {
            "STRUCT" => self.list(Self::named_expression)?,
            "COUNT" if !call.distinct && self.at("* )") => {
                self.skip(1);
                vec![self.constant(1, start)]
            }
            "EXTRACT" if self.ahead(1).is("FROM") => {
                let field = self.time_field()?;
                self.expect("FROM")?;
                vec![field, self.expression()?]
            }
            "TRIM" => self.trim_arguments(call)?,
            // A whole expression would take the `IN` of `position(a IN (b))` for a predicate.
            "POSITION" => self.list(|parser| parser.nested(Self::value))?,
            _ => self.list(Self::argument)?,
        };
        Ok(())
    }

    /// Reads the arguments that keywords introduce, and those that are keywords.
    fn keyword_arguments(&mut self, keyword: &str, call: &mut Call) -> Result<()> {
        let start = self.position();
        match (keyword, call.arguments.len()) {
            ("SUBSTRING" | "SUBSTR", 1) if self.at("FROM") => {
                call.rename("substring");
                self.range_arguments(call)?;
            }
            ("POSITION", 1) if self.eat("IN") => {
                call.rename("locate");
                call.arguments.push(self.expression()?);
            }
            ("OVERLAY", 1) if self.eat("PLACING") => {
                call.arguments.push(self.expression()?);
                self.range_arguments(call)?;
            }
            ("FIRST" | "LAST" | "ANY_VALUE", 1) if self.eat("IGNORE NULLS") => {
                call.arguments.push(self.constant(true, start));
            }
            ("TIMESTAMPADD" | "DATEADD" | "DATE_ADD", 3) => read_time_unit(call, "timestampadd"),
            ("TIMESTAMPDIFF" | "DATEDIFF" | "DATE_DIFF" | "TIMEDIFF", 3) => {
                read_time_unit(call, "timestampdiff");
            }
            _ => {}
        }
        Ok(())
    }

    /// `FROM position [FOR length]`.
    fn range_arguments(&mut self, call: &mut Call) -> Result<()> {
        self.expect("FROM")?;
        call.arguments.push(self.expression()?);
        if self.eat("FOR") {
            call.arguments.push(self.expression()?);
        }
        Ok(())
    }

    /// `[BOTH | LEADING | TRAILING] [characters] FROM text`, or plain arguments.
    fn trim_arguments(&mut self, call: &mut Call) -> Result<Vec<Expr>> {
        let sides = [
            ("BOTH", "trim"),
            ("LEADING", "ltrim"),
            ("TRAILING", "rtrim"),
        ];
        let side = sides
            .iter()
            .find(|(side, _)| self.eat_before_expression(side));
        if let Some((_, function)) = side {
            call.rename(function);
        }
        let mut arguments = Vec::new();
        if !self.at("FROM") || !self.starts_expression(1) {
            arguments = self.list(Self::argument)?;
        }
        if side.is_some() || (arguments.len() < 2 && self.at("FROM")) {
            self.expect("FROM")?;
            arguments.push(self.expression()?);
        }
        Ok(arguments)
    }

    /// The `YEAR` of `EXTRACT(YEAR FROM day)`, as a string.
    fn time_field(&mut self) -> Result<Expr> {
        let start = self.position();
        let field = match self.peek().kind {
            TokenKind::String => self.string()?.into(),
            _ => self.name("a field, such as YEAR")?,
        };
        Ok(self.constant(&*field, start))
    }

    fn refuse_call_clauses(&mut self) -> Result<()> {
        self.refuse(&["WITHIN GROUP ("], "WITHIN GROUP")?;
        self.refuse(&["FILTER ("], "the FILTER clause of an aggregate")?;
        self.refuse(
            &["IGNORE NULLS", "RESPECT NULLS"],
            "IGNORE NULLS and RESPECT NULLS after a call",
        )?;
        if self.at("OVER (") || (self.ahead(1).is_name() && !self.ahead(1).is("FROM")) {
            self.refuse(&["OVER"], "window functions")?;
        }
        Ok(())
    }
}

/// In `dateadd(DAY, 1, ts)` the first argument is a unit, and not a column.
fn read_time_unit(call: &mut Call, function: &str) {
    if let Some(first) = call.arguments.first_mut()
        && let ExprKind::UnresolvedColumn(parts) = first.kind()
        && let [unit] = parts.as_slice()
        && TIME_UNITS.contains(&unit.to_uppercase().as_str())
    {
        *first = Expr::literal(&**unit).with_origin(first.origin().clone());
        call.rename(function);
    }
}
