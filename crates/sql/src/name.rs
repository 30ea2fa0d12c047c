//! Names and aliases, and the lookahead that tells an alias from the keyword of the next clause.

use kindling_plan::{ColumnId, ExprKind, Name};
use kindling_protocol::{Error, Result};

use crate::lexer::{TokenKind, unquote_name};
use crate::parser::Parser;

/// The only words that Spark refuses as the alias of a table.
const NEVER_TABLE_ALIASES: &[&str] = &[
    "ANTI",
    "CROSS",
    "EXCEPT",
    "FULL",
    "INNER",
    "INTERSECT",
    "JOIN",
    "LATERAL",
    "LEFT",
    "MINUS",
    "NATURAL",
    "ON",
    "RIGHT",
    "SEMI",
    "UNION",
    "USING",
];

/// Phrases that open a clause when something like an expression follows them.
const CLAUSES: &[&str] = &[
    "WHERE",
    "GROUP BY",
    "HAVING",
    "QUALIFY",
    "ORDER BY",
    "SORT BY",
    "CLUSTER BY",
    "DISTRIBUTE BY",
    "LIMIT",
    "OFFSET",
    "UNION",
    "EXCEPT",
    "MINUS",
    "INTERSECT",
    "LATERAL VIEW",
];

/// Phrases that may follow a relation, and whose first word is then no alias.
const AFTER_RELATION: &[&str] = &[
    "PIVOT (",
    "UNPIVOT (",
    "UNPIVOT INCLUDE",
    "UNPIVOT EXCLUDE",
    "TABLESAMPLE (",
    "INSERT INTO",
    "INSERT OVERWRITE",
];

/// `t`, or `t(a, b)`.
pub struct TableAlias {
    pub name: Name,
    pub columns: Option<Vec<Name>>,
}

impl Parser<'_> {
    /// A bare or quoted name. `what` says what it is for, should it be missing.
    pub fn name(&mut self, what: &str) -> Result<Name> {
        let start = self.position();
        match self.peek().kind {
            TokenKind::QuotedName => Ok(unquote_name(self.advance().text).into()),
            TokenKind::Word if self.peek().text.is_ascii() => Ok(self.advance().text.into()),
            TokenKind::Word => Err(self.invalid_name(self.peek().text, start)),
            _ => Err(self.expected(what)),
        }
    }

    /// A name in a place where a hyphen after it cannot be a minus.
    pub fn whole_name(&mut self, what: &str) -> Result<Name> {
        let start = self.position();
        let name = self.name(what)?;
        let mut written = name.to_string();
        while self.at("-") && self.ahead(1).is_name() {
            written.extend([self.advance().text, self.advance().text]);
        }
        if written.len() > name.len() {
            return Err(self.invalid_name(&written, start));
        }
        Ok(name)
    }

    pub fn table_name(&mut self) -> Result<Vec<Name>> {
        let mut parts = match self.computed_name()? {
            Some(parts) => parts,
            None => vec![self.whole_name("the name of a table")?],
        };
        while self.eat(".") {
            parts.push(self.whole_name("a name after the dot")?);
        }
        Ok(parts)
    }

    /// `(a, b)`, if a parenthesis is next.
    pub fn column_names(&mut self) -> Result<Option<Vec<Name>>> {
        if !self.at("(") || !self.ahead(1).is_name() || self.starts_query(1) {
            return Ok(None);
        }
        let name = |parser: &mut Self| parser.whole_name("the name of a column");
        self.parenthesized(|parser| parser.list(name)).map(Some)
    }

    /// `[AS] name`, or for a generator `[AS] (a, b)`, after an expression.
    pub fn column_alias(&mut self) -> Result<Option<ExprKind>> {
        // In `a AS FROM t`, the alias is `AS` itself.
        let lacks_name = self.ahead(1).is(",")
            || self.ahead(1).kind == TokenKind::End
            || (self.starts_from(1) && !self.starts_clause(2));
        let explicit = !lacks_name && self.eat("AS");
        if self.at("(") && self.ahead(1).is_name() && (explicit || self.ahead(2).is(",")) {
            return Ok(self.column_names()?.map(ExprKind::UnresolvedAliases));
        }
        let opens_clause = self.starts_from(0)
            || self.at_any(&["INSERT INTO", "INSERT OVERWRITE"])
            || (self.starts_clause(0) && !self.starts_from(1));
        if explicit || (self.peek().is_name() && !opens_clause) {
            let name = self.whole_name("a name after AS")?;
            return Ok(Some(ExprKind::Alias {
                name,
                id: ColumnId::fresh(),
                metadata: None,
            }));
        }
        Ok(None)
    }

    /// `[AS] name [(columns)]` after a relation.
    pub fn table_alias(&mut self) -> Result<Option<TableAlias>> {
        let is_keyword = self.peek().is_any(NEVER_TABLE_ALIASES)
            || self.starts_clause(0)
            || self.at_any(AFTER_RELATION)
            || (self.at("SELECT") && self.starts_query(0));
        let implicit = self.peek().is_name() && !is_keyword;
        let explicit = self.ahead(1).is_name() && self.eat("AS");
        if !explicit && !implicit {
            return Ok(None);
        }
        Ok(Some(TableAlias {
            name: self.name("a name after AS")?,
            columns: self.column_names()?,
        }))
    }

    /// In `SELECT a from FROM t`, only the second `FROM` does.
    fn starts_from(&self, distance: usize) -> bool {
        let fits = |distance| self.ahead(distance).is("FROM") && self.starts_relation(distance + 1);
        let lacks_table = self.ahead(distance + 1).is("WHERE") && self.starts_clause(distance + 1);
        fits(distance) && !fits(distance + 1) && !lacks_table
    }

    pub fn starts_clause(&self, distance: usize) -> bool {
        if self.ahead(distance).is("WINDOW") {
            return self.ahead(distance + 2).is("AS");
        }
        let mut lengths = CLAUSES
            .iter()
            .filter_map(|x| self.phrase_length(distance, x));
        lengths.any(|length| {
            let after = distance + length;
            // In `FROM t offset GROUP BY a`, `offset` is an alias.
            let keyed = ["GROUP BY", "ORDER BY"].map(|x| self.phrase_length(after, x));
            self.starts_expression(after) && keyed == [None, None]
        })
    }

    fn invalid_name(&self, name: &str, start: usize) -> Error {
        let message = format!(
            "A bare name has only ASCII letters, digits and underscores. Put `{name}` in backticks."
        );
        Error::parse("INVALID_IDENTIFIER", "42602", message)
            .with("ident", name)
            .at(&self.since(start))
    }
}

/// A name as Spark's error parameters give it.
pub fn backticked(name: &str) -> String {
    format!("`{}`", name.replace('`', "``"))
}
