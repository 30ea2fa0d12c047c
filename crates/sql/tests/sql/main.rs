//! The parser's tests, linked as one binary.

mod errors;
mod expressions;
mod limits;
mod literals;
mod queries;
mod statements;
mod types;

use kindling_plan::{Expr, Plan};
use kindling_protocol::{Error, Origin, Result};
use kindling_sql::{Context, Statement, parse_expression, parse_statement};

fn statement(sql: &str) -> Result<Statement> {
    parse_statement(sql, &Context::default())
}

fn expression(sql: &str) -> Result<Expr> {
    parse_expression(sql, &Context::default())
}

fn query(sql: &str) -> Option<Plan> {
    match statement(sql) {
        Ok(Statement::Query(plan)) => Some(plan),
        _ => None,
    }
}

fn error(sql: &str) -> Option<Error> {
    statement(sql).err()
}

/// The text that an origin marks.
fn marked(origin: &Origin) -> Option<&str> {
    let span = origin.sql.as_ref()?;
    span.text.get(span.start..span.end)
}
