//! Statements: a query, or one of the commands that the session runs.

mod alter;
mod cache;
mod clauses;
mod create_table;
mod database;
mod describe;
mod function;
mod insert;
mod setting;
mod show;
mod table;
mod unsupported;
mod view;

use kindling_plan::{Expr, Name, Plan};
use kindling_protocol::{Error, ExplainMode, Result};

pub use alter::{Alteration, ColumnChange};
pub use cache::CacheCommand;
pub use clauses::{ColumnDefinition, PartitionSpec};
pub use create_table::{CreateTable, TableContents};
pub use database::DatabaseCommand;
pub use describe::Describe;
pub use function::FunctionCommand;
pub use insert::{Insert, InsertColumns, InsertTarget, TableInsert};
pub use show::Show;
pub use table::{Measured, TableCommand};
pub use view::{CreateView, ViewBody, ViewScope};

use crate::lexer::TokenKind;
use crate::parser::Parser;

#[derive(Debug, Clone)]
pub enum Statement {
    Query(Plan),
    Explain {
        statement: Box<Statement>,
        mode: ExplainMode,
    },
    /// `EXECUTE IMMEDIATE`. An alias names an argument.
    Execute {
        sql: Expr,
        arguments: Vec<Expr>,
    },
    /// Without a value, it asks for the present one.
    Set {
        key: String,
        value: Option<String>,
    },
    /// `SET` alone. With `-v`, it lists the settings that have their default too.
    ListSettings {
        verbose: bool,
    },
    /// One setting, or all.
    Reset(Option<String>),
    /// `SET TIME ZONE LOCAL`.
    UseLocalTimeZone,
    Database(Vec<Name>, DatabaseCommand),
    SetCatalog(Name),
    CreateTable(Box<CreateTable>),
    CreateView(Box<CreateView>),
    /// A command on a table or a view that exists.
    Table(Vec<Name>, TableCommand),
    Function(Vec<Name>, FunctionCommand),
    DropTemporaryFunction {
        name: Name,
        if_exists: bool,
    },
    /// `FROM t INSERT ... INSERT ...` has several.
    Insert(Vec<Insert>),
    Cache(CacheCommand),
    Show(Show),
    Describe(Describe),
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
            "EXECUTE" => self.execute(),
            "CREATE" | "REPLACE" => self.create_object(),
            "DROP" => self.drop_object(),
            "ALTER" => self.alter_object(),
            "COMMENT" => self.comment_on(),
            "USE" => self.use_database(),
            "SET" => self.set(),
            "RESET" => self.reset(),
            "SHOW" => self.show().map(Statement::Show),
            "DESC" | "DESCRIBE" => self.describe().map(Statement::Describe),
            "CACHE" | "UNCACHE" | "CLEAR" | "REFRESH" => self.cache_command().map(Statement::Cache),
            "TRUNCATE" | "MSCK" | "REPAIR" | "ANALYZE" | "LOAD" => self.maintain_table(),
            "UPDATE" | "DELETE" | "MERGE" => self.change_rows(),
            _ if self.leads_to_insert() => self.inserts().map(Statement::Insert),
            _ => self.query().map(Statement::Query),
        }
    }

    fn explain(&mut self) -> Result<Statement> {
        self.expect("EXPLAIN")?;
        let mode = EXPLAIN_MODES.iter().find(|(word, _)| self.eat(word));
        let mode = mode.map_or(ExplainMode::Simple, |(_, mode)| *mode);
        let statement = Box::new(self.nested(Self::command_or_query)?);
        Ok(Statement::Explain { statement, mode })
    }

    fn execute(&mut self) -> Result<Statement> {
        self.expect("EXECUTE IMMEDIATE")?;
        let sql = self.expression()?;
        self.refuse(&["INTO"], "SQL variables")?;
        let list = |parser: &mut Self| parser.list(Self::named_expression);
        let arguments = if !self.eat("USING") {
            Vec::new()
        } else if self.at("(") {
            self.parenthesized(list)?
        } else {
            list(self)?
        };
        Ok(Statement::Execute { sql, arguments })
    }

    fn create_object(&mut self) -> Result<Statement> {
        let start = self.position();
        let replace = self.eat("CREATE OR REPLACE") || self.advance().is("REPLACE");
        let scope = if self.eat("GLOBAL TEMP") || self.eat("GLOBAL TEMPORARY") {
            ViewScope::Global
        } else if self.eat("TEMP") || self.eat("TEMPORARY") {
            ViewScope::Session
        } else {
            ViewScope::Database
        };
        self.refuse_object("CREATE", start)?;
        if self.eat("VIEW") {
            self.create_view(scope, replace, start)
        } else if self.eat("FUNCTION") {
            self.create_function(scope, replace, start)
        } else if !self.at_any(&["TABLE", "EXTERNAL TABLE"]) {
            if replace || scope != ViewScope::Database || !self.eat_database_keyword() {
                return Err(self.expected("what to create, such as TABLE or VIEW"));
            }
            self.create_database()
        } else if scope == ViewScope::Database {
            self.create_table(replace, start)
        } else {
            self.create_temporary_table(start)
        }
    }

    fn drop_object(&mut self) -> Result<Statement> {
        let start = self.position();
        self.expect("DROP")?;
        if self.eat("TEMPORARY FUNCTION") || self.eat("TEMP FUNCTION") {
            return self.drop_temporary_function();
        }
        self.refuse(&["TEMP", "TEMPORARY"], "DROP TEMPORARY")?;
        self.refuse_object("DROP", start)?;
        if self.eat_database_keyword() {
            self.drop_database()
        } else if self.eat("FUNCTION") {
            self.drop_function()
        } else {
            self.drop_table()
        }
    }
}
