//! A function in a `FROM` clause, whose arguments may be tables: `f(TABLE(t) PARTITION BY k)`.

use kindling_plan::suggest::backticked;
use kindling_plan::{Expr, ExprKind, Plan, PlanKind};
use kindling_protocol::{Error, Result};

use crate::expression::fields;
use crate::parser::Parser;

impl Parser<'_> {
    pub(super) fn table_function(&mut self) -> Result<Plan> {
        let start = self.position();
        let name = self.name("the name of a table")?;
        let (mut arguments, mut tables) = (Vec::new(), Vec::new());
        if !self.eat("( )") {
            arguments =
                self.parenthesized(|parser| parser.list(|own| own.table_or_value(&mut tables)))?;
        }
        let kind = PlanKind::UnresolvedTableFunction { name, arguments };
        Ok(Plan::new(kind, tables, self.since(start)))
    }

    fn table_or_value(&mut self, tables: &mut Vec<Plan>) -> Result<Expr> {
        let start = self.position();
        let is_named = self.ahead(1).is("=>");
        let word = if is_named { 2 } else { 0 };
        if !self.ahead(word).is("TABLE") || !self.starts_relation(word + 1) {
            return self.argument();
        }
        if !is_named {
            return self.table_argument(tables);
        }
        let name = self.name("the name of a parameter")?;
        self.skip(1);
        let table = self.table_argument(tables)?;
        self.node(ExprKind::UnresolvedNamedArgument(name), vec![table], start)
    }

    fn table_argument(&mut self, tables: &mut Vec<Plan>) -> Result<Expr> {
        let start = self.position();
        self.expect("TABLE")?;
        if !self.at("(") {
            let name = self.table_name()?;
            let message = format!("Put the table in brackets: TABLE({}).", name.join("."));
            let condition =
                "INVALID_SQL_SYNTAX.INVALID_TABLE_FUNCTION_IDENTIFIER_ARGUMENT_MISSING_PARENTHESES";
            let error = Error::parse(condition, "42000", message);
            return Err(error
                .with("argumentName", backticked(&name))
                .at(&self.since(start)));
        }
        tables.push(match self.subquery()? {
            Some(query) => query,
            None => self.parenthesized(Self::table)?,
        });
        let (single, mut keys) = (self.eat("WITH SINGLE PARTITION"), Vec::new());
        if !single && (self.eat("PARTITION BY") || self.eat("DISTRIBUTE BY")) {
            let is_list = self.at("(");
            keys = vec![self.expression()?];
            match is_list {
                true => keys = keys.into_iter().flat_map(fields).collect(),
                false => self.refuse_bare_list("PARTITION BY", start)?,
            }
        }
        let partition_keys = keys.len();
        if (single || partition_keys > 0) && (self.eat("ORDER BY") || self.eat("SORT BY")) {
            if self.at("(") {
                keys.extend(self.parenthesized(|parser| parser.list(Self::sort_key))?);
            } else {
                keys.push(self.sort_key()?);
                self.refuse_bare_list("ORDER BY", start)?;
            }
        }
        let kind = ExprKind::UnresolvedTable {
            partition_keys,
            single,
        };
        self.node(kind, keys, start)
    }

    /// After one key, a comma could begin another key or another argument.
    fn refuse_bare_list(&mut self, clause: &str, start: usize) -> Result<()> {
        if !self.at(",") || self.ahead(2).is("=>") {
            return Ok(());
        }
        let message = format!("Put the keys in brackets: {clause} (a, b).");
        let condition = "INVALID_SQL_SYNTAX.INVALID_TABLE_FUNCTION_TABLE_ARGUMENT_PARTITIONING";
        let error = Error::parse(condition, "42000", message).with("clause", clause);
        Err(error.at(&self.since(start)))
    }
}
