//! Function calls, and those with a syntax of their own, such as `CAST(a AS INT)`.

use kindling_functions::Scalar;
use kindling_plan::{Expr, ExprKind, Name};
use kindling_protocol::{DataType, Error, Result};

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

    /// The functions that can ignore NULLs are told to by a last argument.
    fn treat_nulls(&mut self, ignore: bool) -> Result<()> {
        let name = self.name.to_lowercase();
        let defaults = match name.as_str() {
            "lag" | "lead" => vec![
                Expr::literal(1),
                Expr::literal(Scalar::null(DataType::Null)),
            ],
            "first" | "first_value" | "last" | "last_value" | "any_value" | "nth_value" => {
                Vec::new()
            }
            "collect_list" | "collect_set" | "collect_union" | "array_agg" => Vec::new(),
            _ if !ignore => return Ok(()),
            _ => {
                let message = format!("`{name}` does not take IGNORE NULLS.");
                let condition = "INVALID_SQL_SYNTAX.FUNCTION_WITH_UNSUPPORTED_SYNTAX";
                return Err(Error::analysis(condition, "42000", message)
                    .with("prettyName", format!("`{name}`"))
                    .with("syntax", "IGNORE NULLS"));
            }
        };
        let given = self.arguments.len().saturating_sub(1);
        self.arguments.extend(defaults.into_iter().skip(given));
        self.arguments.push(Expr::literal(ignore));
        Ok(())
    }
}

impl Parser<'_> {
    /// The rest of a call that began at `start`, from its opening parenthesis.
    pub fn call(&mut self, name: Name, start: usize) -> Result<Expr> {
        let keyword = name.to_uppercase();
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
        self.call_clauses(call, start)
    }

    /// `WITHIN GROUP`, `FILTER`, `IGNORE NULLS` and `OVER`.
    fn call_clauses(&mut self, mut call: Call, start: usize) -> Result<Expr> {
        if self.eat("WITHIN GROUP (") {
            self.expect("ORDER BY")?;
            call.arguments.extend(self.list(Self::sort_key)?);
            self.expect(")")?;
        }
        let mut condition = None;
        if self.eat("FILTER ( WHERE") {
            condition = Some(self.expression()?);
            self.expect(")")?;
        }
        let ignores = self.eat("IGNORE NULLS");
        if ignores || self.eat("RESPECT NULLS") {
            call.treat_nulls(ignores)
                .map_err(|error| error.at(&self.since(start)))?;
        }
        let Call {
            name,
            distinct,
            arguments,
        } = call;
        let mut value = self.node(
            ExprKind::UnresolvedFunction { name, distinct },
            arguments,
            start,
        )?;
        if let Some(condition) = condition {
            value = self.node(ExprKind::UnresolvedFilter, vec![value, condition], start)?;
        }
        self.over(value, start)
    }

    /// Moves past `DISTINCT` or `ALL`, and says whether it was `DISTINCT`.
    pub fn set_quantifier(&mut self) -> bool {
        !self.eat_before_expression("ALL") && self.eat_before_expression("DISTINCT")
    }

    pub fn argument(&mut self) -> Result<Expr> {
        let start = self.position();
        if self.peek().is_name() && self.ahead(1).is("=>") {
            let name = self.name("the name of a parameter")?;
            self.skip(1);
            let value = self.expression()?;
            return self.node(ExprKind::UnresolvedNamedArgument(name), vec![value], start);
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
            ("TIMESTAMPADD" | "DATEADD" | "DATE_ADD", 3) => read_time_unit(call, "timestampadd")?,
            ("TIMESTAMPDIFF" | "DATEDIFF" | "DATE_DIFF" | "TIMEDIFF", 3) => {
                read_time_unit(call, "timestampdiff")?;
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
}

/// In `dateadd(DAY, 1, ts)` the first argument is a unit, and not a column.
fn read_time_unit(call: &mut Call, function: &str) -> Result<()> {
    if let Some(first) = call.arguments.first()
        && let Some(unit) = first.as_literal().and_then(Scalar::as_str)
    {
        let message =
            format!("A unit is a word such as DAY, with no quotes, and '{unit}' is a string.");
        return Err(
            Error::parse("INVALID_PARAMETER_VALUE.DATETIME_UNIT", "22023", message)
                .with("functionName", format!("`{}`", call.name))
                .with("parameter", "`unit`")
                .with("invalidValue", format!("'{unit}'"))
                .at(first.origin()),
        );
    }
    if let Some(first) = call.arguments.first_mut()
        && let ExprKind::UnresolvedColumn(parts) = first.kind()
        && let [unit] = parts.as_slice()
        && TIME_UNITS.contains(&unit.to_uppercase().as_str())
    {
        *first = Expr::literal(&**unit).with_origin(first.origin().clone());
        call.rename(function);
    }
    Ok(())
}
