//! `SET`. Its key and value are raw text rather than tokens: `SET a.b=/some/path`.

use kindling_protocol::{Error, Result};

use super::Statement;
use crate::lexer::TokenKind;
use crate::parser::Parser;

impl Parser<'_> {
    pub(super) fn set(&mut self) -> Result<Statement> {
        let start = self.position();
        if self.eat("SET TIME ZONE") {
            self.refuse(
                &["LOCAL", "INTERVAL"],
                "a time zone that is not given by name",
            )?;
            return Ok(Statement::Set {
                key: "spark.sql.session.timeZone".to_string(),
                value: Some(self.string()?),
            });
        }
        let after_keyword = self.advance().end();
        while self.peek().kind != TokenKind::End {
            self.skip(1);
        }
        let is_padding = |c: char| c.is_whitespace() || c == ';';
        let rest = self.text[after_keyword..]
            .trim_end_matches(is_padding)
            .trim_start();
        if rest.is_empty() || rest == "-v" {
            return Err(self.unsupported("listing all settings with SET", start));
        }
        let (key, value) = match rest.split_once('=') {
            Some((key, value)) => (key.trim(), Some(value.trim())),
            None => (rest, None),
        };
        let is_bare = |c: char| c.is_ascii_alphanumeric() || "_.:".contains(c);
        let bare = (!key.is_empty() && key.chars().all(is_bare)).then_some(key);
        let Some(key) = inside_backticks(key).or(bare) else {
            let message = "Write SET key=value to change a setting, or SET key to see it.";
            return Err(Error::parse("INVALID_SET_SYNTAX", "42000", message).at(&self.since(start)));
        };
        Ok(Statement::Set {
            key: key.to_string(),
            value: value.map(|value| inside_backticks(value).unwrap_or(value).to_string()),
        })
    }
}

fn inside_backticks(text: &str) -> Option<&str> {
    text.strip_prefix('`')?.strip_suffix('`')
}
