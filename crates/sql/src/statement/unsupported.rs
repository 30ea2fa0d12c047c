//! The commands that Spark has and Kindling lacks, known by their first words so that each is
//! refused by name and not as a syntax error.

use kindling_protocol::Result;

use crate::parser::Parser;

const DATA_CHANGES: &[&str] = &["INSERT", "UPDATE", "DELETE FROM", "MERGE"];

const COMMANDS: &[&str] = &[
    "ADD",
    "ALTER",
    "ANALYZE",
    "BEGIN",
    "CACHE",
    "CALL",
    "CLEAR CACHE",
    "COMMENT ON",
    "DECLARE",
    "EXECUTE IMMEDIATE",
    "LIST",
    "LOAD DATA",
    "MSCK REPAIR",
    "OPTIMIZE",
    "REFRESH",
    "REPAIR TABLE",
    "REPLACE TABLE",
    "RESET",
    "RESTORE",
    "SET CATALOG",
    "SET VAR",
    "SET VARIABLE",
    "TRUNCATE TABLE",
    "UNCACHE",
    "USE",
    "VACUUM",
];

/// What `SHOW` can list, besides tables.
const SHOWN_OBJECTS: &[&str] = &[
    "ALL FUNCTIONS",
    "CATALOGS",
    "COLLATIONS",
    "COLUMNS",
    "CREATE TABLE",
    "CURRENT",
    "DATABASES",
    "FUNCTIONS",
    "NAMESPACES",
    "PARTITIONS",
    "PROCEDURES",
    "SCHEMAS",
    "SYSTEM FUNCTIONS",
    "TABLE EXTENDED",
    "TBLPROPERTIES",
    "USER FUNCTIONS",
    "VIEWS",
];

/// What `CREATE` and `DROP` apply to, besides views.
const CREATED_OBJECTS: &[&str] = &[
    "DATABASE",
    "EXTERNAL TABLE",
    "FUNCTION",
    "INDEX",
    "MATERIALIZED VIEW",
    "NAMESPACE",
    "SCHEMA",
    "STREAMING TABLE",
    "TABLE",
];

/// What `DESCRIBE` applies to, besides tables and queries.
pub const DESCRIBED_OBJECTS: &[&str] = &[
    "DATABASE",
    "DETAIL",
    "FUNCTION",
    "HISTORY",
    "NAMESPACE",
    "PROCEDURE",
    "SCHEMA",
];

impl Parser<'_> {
    pub(super) fn refuse_command(&mut self) -> Result<()> {
        let start = self.position();
        self.refuse_data_changes()?;
        self.refuse_named("", COMMANDS, start)?;
        if self.at("SHOW") && !self.at("SHOW TABLES") {
            self.skip(1);
            self.refuse_named("SHOW ", SHOWN_OBJECTS, start)?;
            return Err(self.expected("what to show, such as TABLES"));
        }
        Ok(())
    }

    /// These may also follow `WITH`.
    pub fn refuse_data_changes(&mut self) -> Result<()> {
        self.refuse_named("", DATA_CHANGES, self.position())
    }

    /// `verb` is `CREATE` or `DROP`, and was read at `start`.
    pub(super) fn refuse_object(&mut self, verb: &str, start: usize) -> Result<()> {
        self.refuse_named(&format!("{verb} "), CREATED_OBJECTS, start)
    }

    fn refuse_named(&mut self, prefix: &str, phrases: &[&str], start: usize) -> Result<()> {
        match phrases.iter().find(|phrase| self.eat(phrase)) {
            Some(phrase) => Err(self.unsupported(format!("the {prefix}{phrase} statement"), start)),
            None => Ok(()),
        }
    }
}
