//! Statements: a query, or one of the commands that the session runs.

mod setting;
mod unsupported;
mod view;

use kindling_plan::{Name, Plan};
use kindling_protocol::{Error, ExplainMode, Result};

use crate::lexer::TokenKind;
use crate::parser::Parser;

#[derive(Debug, Clone)]
pub enum Statement {
    Query(Plan),
    Explain {
        query: Plan,
        mode: ExplainMode,
    },
    /// A temporary view.
    CreateView {
        name: Name,
        query: Plan,
        replace: bool,
    },
    DropView {
        name: Name,
        if_exists: bool,
    },
    /// Without a value, it asks for the present one.
    Set {
        key: String,
        value: Option<String>,
    },
    ShowTables,
    /// The columns of a table or a query.
    Describe {
        table: Plan,
    },
}

const EXPLAIN_MODES: &[(&str, ExplainMode)] = &[
    ("EXTENDED", ExplainMode::Extended),
    ("CODEGEN", ExplainMode::Codegen),
    ("COST", ExplainMode::Cost),
    ("FORMATTED", ExplainMode::Formatted),
];

impl Parser<'_> {
    pub fn statement(&mut self) -> Result<Statement> {
        if self.peek().kind == TokenKind::End {
            let error = Error::parse("PARSE_EMPTY_STATEMENT", "42617", "There is no SQL to run.");
            return Err(error.at(&self.since(0)));
        }
        let statement = self.command_or_query()?;
        while self.eat(";") {}
        Ok(statement)
    }

    fn command_or_query(&mut self) -> Result<Statement> {
        self.refuse_command()?;
        match self.peek().text.to_uppercase().as_str() {
            "EXPLAIN" => self.explain(),
            "CREATE" => self.create_view(),
            "DROP" => self.drop_view(),
            "SET" => self.set(),
            "SHOW" => self.show_tables(),
            "DESC" | "DESCRIBE" => self.describe(),
            _ => self.query().map(Statement::Query),
        }
    }

    fn explain(&mut self) -> Result<Statement> {
        self.expect("EXPLAIN")?;
        let mode = EXPLAIN_MODES.iter().find(|(word, _)| self.eat(word));
        let mode = mode.map_or(ExplainMode::Simple, |(_, mode)| *mode);
        let start = self.position();
        match self.nested(Self::command_or_query)? {
            Statement::Query(query) => Ok(Statement::Explain { query, mode }),
            _ => Err(self.unsupported("EXPLAIN of a command", start)),
        }
    }

    fn show_tables(&mut self) -> Result<Statement> {
        self.expect("SHOW TABLES")?;
        self.refuse(&["FROM", "IN"], "SHOW TABLES in a database")?;
        if self.at("LIKE") || self.peek().kind == TokenKind::String {
            return Err(self.unsupported("SHOW TABLES with a pattern", self.position()));
        }
        Ok(Statement::ShowTables)
    }

    fn describe(&mut self) -> Result<Statement> {
        self.skip(1);
        let is_query = self.at("(") || (self.starts_query(0) && !self.at("TABLE"));
        if is_query || self.eat_before_expression("QUERY") {
            return Ok(Statement::Describe {
                table: self.query()?,
            });
        }
        self.eat_before_expression("TABLE");
        if self.ahead(1).is_name() {
            self.refuse(&["EXTENDED", "FORMATTED"], "DESCRIBE EXTENDED")?;
            for object in unsupported::DESCRIBED_OBJECTS {
                self.refuse(&[object], &format!("DESCRIBE {object}"))?;
            }
        }
        let table = self.table()?;
        if self.peek().is_name() {
            return Err(self.unsupported("DESCRIBE of a column or a partition", self.position()));
        }
        Ok(Statement::Describe { table })
    }
}
