//! `CREATE TEMPORARY VIEW` and `DROP VIEW`.

use kindling_plan::{Name, PlanKind};
use kindling_protocol::{Error, Result};

use super::Statement;
use crate::name::backticked;
use crate::parser::Parser;

impl Parser<'_> {
    pub(super) fn create_view(&mut self) -> Result<Statement> {
        let start = self.position();
        self.expect("CREATE")?;
        let replace = self.eat("OR REPLACE");
        self.refuse(
            &["GLOBAL TEMP", "GLOBAL TEMPORARY"],
            "global temporary views",
        )?;
        let temporary = self.eat("TEMP") || self.eat("TEMPORARY");
        self.refuse_object("CREATE", start)?;
        self.expect("VIEW")?;
        if !temporary {
            let error = self.unsupported("permanent views", start);
            return Err(error.advise("Use CREATE TEMPORARY VIEW instead."));
        }
        if self.eat("IF NOT EXISTS") {
            let message = "A temporary view cannot have IF NOT EXISTS. Use CREATE OR REPLACE.";
            return Err(Error::parse("_LEGACY_ERROR_TEMP_0053", "", message).at(&self.since(start)));
        }
        let name = self.temporary_view_name()?;
        self.refuse_view_columns_with_types()?;
        let columns = self.column_names()?;
        self.refuse(&["USING"], "CREATE VIEW ... USING")?;
        self.refuse(
            &["COMMENT", "TBLPROPERTIES"],
            "comments and properties on views",
        )?;
        self.expect("AS")?;
        let mut query = self.query()?;
        if let Some(columns) = columns {
            query = query.then(
                PlanKind::UnresolvedColumnAliases(columns),
                self.since(start),
            );
        }
        Ok(Statement::CreateView {
            name,
            query,
            replace,
        })
    }

    pub(super) fn drop_view(&mut self) -> Result<Statement> {
        let start = self.position();
        self.expect("DROP")?;
        self.refuse(&["TEMP", "TEMPORARY"], "DROP TEMPORARY")?;
        self.refuse_object("DROP", start)?;
        self.expect("VIEW")?;
        let if_exists = self.eat("IF EXISTS");
        match <[Name; 1]>::try_from(self.table_name()?) {
            Ok([name]) => Ok(Statement::DropView { name, if_exists }),
            Err(_) => Err(self.unsupported("views in a database", start)),
        }
    }

    fn temporary_view_name(&mut self) -> Result<Name> {
        let start = self.position();
        let mut qualifier = self.table_name()?;
        let name = qualifier.pop().unwrap_or_default();
        if qualifier.is_empty() {
            return Ok(name);
        }
        let qualifier: Vec<_> = qualifier.iter().map(|part| backticked(part)).collect();
        let message = format!("A temporary view is in no database. Call it just `{name}`.");
        Err(Error::parse("INVALID_TEMP_OBJ_QUALIFIER", "42602", message)
            .with("objectType", "VIEW")
            .with("objectName", backticked(&name))
            .with("qualifier", qualifier.join("."))
            .at(&self.since(start)))
    }

    fn refuse_view_columns_with_types(&self) -> Result<()> {
        if self.at("(") && self.ahead(1).is_name() && self.ahead(2).is_name() {
            return Err(self.unsupported(
                "types and comments on the columns of a view",
                self.position(),
            ));
        }
        Ok(())
    }
}
