//! `spark.sql` and `spark.catalog`. A query stays lazy; any other statement runs at once, and gives
//! its result as rows.

mod alter;
mod assignment;
mod caching;
mod command;
mod create_statement;
mod create_table;
mod databases;
mod defaults;
mod describe;
mod execute;
mod explain;
mod functions;
mod insert;
mod operator;
mod partitions;
mod report;
mod requests;
mod result;
mod save;
mod settings;
mod show;
mod statistics;
mod table_details;
mod table_layout;
mod table_writer;
mod tables;
mod views;

use kindling_functions::Scalar;
use kindling_plan::{Evaluator, Expr, Plan, PlanKind};
use kindling_protocol::{Error, Result};
use kindling_sql::Statement;

use crate::Session;
use crate::cache::Cache;
use crate::catalog::{Folders, SessionCatalog};
use crate::configuration::Configuration;
use crate::relations::Builder;
use report::Report;
pub(crate) use result::CommandResult;

const MAX_NESTED_EXECUTIONS: usize = 10;

/// Runs the commands of one request.
struct Commands<'a> {
    session: &'a Session,
    builder: &'a Builder<'a>,
    catalog: SessionCatalog<'a>,
    folders: Folders,
}

impl Builder<'_> {
    pub fn statement(&self, text: &str) -> Result<Plan> {
        self.statement_with(text, &self.sql_context(self.origin))
    }

    pub fn statement_with(&self, text: &str, context: &kindling_sql::Context) -> Result<Plan> {
        let commands = Commands::new(self);
        let mut statement =
            kindling_sql::parse_statement(&self.spark.configuration.substitute(text)?, context)?;
        for _ in 0..MAX_NESTED_EXECUTIONS {
            statement = match statement {
                Statement::Query(plan) => return Ok(plan),
                Statement::Execute { sql, arguments } => commands.executed(&sql, &arguments)?,
                command => {
                    let operator = commands.operator(&command);
                    return Ok(CommandResult::plan(
                        operator,
                        commands.run(command)?,
                        self.origin,
                    ));
                }
            };
        }
        Err(Error::unsupported(format!(
            "EXECUTE IMMEDIATE nested more than {MAX_NESTED_EXECUTIONS} deep"
        )))
    }
}

impl<'a> Commands<'a> {
    fn new(builder: &'a Builder<'a>) -> Self {
        let catalog = builder.lookup();
        Self {
            session: builder.session,
            builder,
            folders: Folders::of(&catalog.location),
            catalog,
        }
    }

    fn run(&self, command: Statement) -> Result<Report> {
        match command {
            Statement::Query(_) | Statement::Execute { .. } => {
                return Err(Error::bug("a query was run as a command"));
            }
            Statement::Explain { statement, mode } => return self.explain(*statement, mode),
            Statement::Set { key, value } => return self.set(key, value),
            Statement::UseLocalTimeZone => return self.use_local_time_zone(),
            Statement::ListSettings { verbose } => return Ok(self.list_settings(verbose)),
            Statement::Show(what) => return self.show(what),
            Statement::Describe(what) => return self.describe(what),
            Statement::Reset(key) => self
                .session
                .change(|spark| spark.configuration.reset(key.as_deref()))?,
            Statement::Database(name, command) => self.database_command(&name, command)?,
            Statement::SetCatalog(name) => databases::check_catalog(&name)?,
            Statement::CreateTable(table) => self.create_table(*table)?,
            Statement::CreateView(view) => self.create_view(*view)?,
            Statement::Table(name, command) => self.table_command(&name, command)?,
            Statement::Function(name, command) => self.function_command(&name, command)?,
            Statement::DropTemporaryFunction { name, if_exists } => {
                self.drop_temporary_function(&name, if_exists)?
            }
            Statement::Insert(inserts) => self.insert_all(inserts)?,
            Statement::Cache(command) => self.cache_command(command)?,
        }
        Ok(Report::default())
    }

    fn analyze(&self, plan: Plan) -> Result<Plan> {
        Ok(self.builder.analyzed(plan)?.analyzed)
    }

    /// An expression that reads no column.
    fn resolve(&self, expr: &Expr) -> Result<Expr> {
        let nothing = Plan::analyzed(PlanKind::OneRowRelation, Vec::new(), self.builder.origin);
        self.builder
            .with_analyzer(|analyzer| analyzer.resolve_against(expr, &nothing))
    }

    fn constant(&self, resolved: &Expr) -> Result<Scalar> {
        if !resolved.is_constant() {
            let message = format!(
                "`{}` is not a fixed value. Write a literal here.",
                resolved.sql()
            );
            return Err(Error::parse("PARSE_SYNTAX_ERROR", "42601", message));
        }
        Evaluator::constant(resolved)
    }

    fn same_name(&self, left: &str, right: &str) -> bool {
        self.catalog.settings.same_name(left, right)
    }

    fn configuration(&self) -> &Configuration {
        &self.catalog.spark.configuration
    }

    fn cache(&self) -> &Cache {
        &self.catalog.spark.application.cache
    }
}
