//! `CREATE FUNCTION`, for the name of a Java class, and `DROP FUNCTION`.

use kindling_plan::suggest::backticked;
use kindling_protocol::{Error, Result};

use super::{Statement, ViewScope};
use crate::parser::Parser;

#[derive(Debug, Clone)]
pub enum FunctionCommand {
    Create {
        class: String,
        replace: bool,
        if_not_exists: bool,
    },
    Drop {
        if_exists: bool,
    },
}

impl Parser<'_> {
    pub(super) fn create_function(
        &mut self,
        scope: ViewScope,
        replace: bool,
        start: usize,
    ) -> Result<Statement> {
        let if_not_exists = self.eat("IF NOT EXISTS");
        let name = self.table_name()?;
        if self.at("(") {
            return Err(self.unsupported("functions defined in SQL", start));
        }
        self.expect("AS")?;
        let class = self.string()?;
        // These load the class at once. A lasting function is only a name until it is called.
        if scope != ViewScope::Database || self.at("USING") {
            return Err(self.unsupported("functions written in Java", start));
        }
        Ok(Statement::Function(
            name,
            FunctionCommand::Create {
                class,
                replace,
                if_not_exists,
            },
        ))
    }

    pub(super) fn drop_temporary_function(&mut self) -> Result<Statement> {
        let if_exists = self.eat("IF EXISTS");
        let mut qualifier = self.table_name()?;
        let name = qualifier.pop().unwrap_or_default();
        if !["", "session", "system.session"].contains(&&*qualifier.join(".").to_lowercase()) {
            let message = format!("A temporary function is in no database. Write just `{name}`.");
            return Err(Error::parse("INVALID_TEMP_OBJ_QUALIFIER", "42602", message)
                .with("objectType", "FUNCTION")
                .with("objectName", backticked(&[name]))
                .with("qualifier", backticked(&qualifier)));
        }
        Ok(Statement::DropTemporaryFunction { name, if_exists })
    }

    pub(super) fn drop_function(&mut self) -> Result<Statement> {
        let if_exists = self.eat("IF EXISTS");
        Ok(Statement::Function(
            self.table_name()?,
            FunctionCommand::Drop { if_exists },
        ))
    }
}
