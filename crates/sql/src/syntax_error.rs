//! Syntax errors: Spark's condition and parameters, with a sentence on the likely cause.

use kindling_protocol::Error;

use crate::lexer::{Token, TokenKind};
use crate::parser::Parser;

const CONDITION: &str = "PARSE_SYNTAX_ERROR";

/// The keywords that a misspelled word is compared with.
const KEYWORDS: &str = "SELECT DISTINCT FROM WHERE GROUP ORDER HAVING LIMIT UNION JOIN WITH VALUES \
    BETWEEN LIKE CASE WHEN THEN ELSE DESC NULL NULLS CREATE REPLACE TEMPORARY VIEW TABLE TABLES DROP \
    SHOW DESCRIBE EXPLAIN INSERT";

pub fn is_syntax_error(error: &Error) -> bool {
    error.condition.as_deref() == Some(CONDITION)
}

impl Parser<'_> {
    /// The next token is not `what`, a noun phrase.
    pub fn expected(&self, what: &str) -> Error {
        self.mismatch(what, false)
    }

    /// The next token is not this keyword or symbol.
    pub fn missing(&self, word: &str) -> Error {
        self.mismatch(&format!("`{word}`"), self.ahead(1).is(word))
    }

    /// The text goes on after all that the rule could read.
    pub fn leftover(&self) -> Error {
        let text = self.peek().text;
        if self.previous().is(";") {
            let sentence = format!("Only one statement can run at a time, but `{text}` follows.");
            return self.syntax_error(sentence, true);
        }
        let is_last = self.ahead(1).kind == TokenKind::End || self.ahead(1).is(";");
        self.syntax_error(format!("`{text}` does not fit here."), is_last)
    }

    fn mismatch(&self, what: &str, is_extra: bool) -> Error {
        let sentence = match self.peek() {
            end if end.kind == TokenKind::End => format!("Expected {what}, but the SQL ends here."),
            found => format!("Expected {what}, but found `{}`.", found.text),
        };
        self.syntax_error(sentence, is_extra)
    }

    /// `is_extra` says that the text would fit without the next token.
    fn syntax_error(&self, sentence: String, is_extra: bool) -> Error {
        // When `CASE` lacks its `END`, Spark reads `CASE` as a column and stumbles soon after. The
        // parameters name that token, but the sentence and the place are those of the real fault.
        let error = self.further_failure().cloned().unwrap_or_else(|| {
            let message = match self.advice() {
                Some(advice) => format!("{sentence} {advice}"),
                None => sentence,
            };
            Error::parse(CONDITION, "42601", message).at(&self.since(self.position()))
        });
        let near = match self.peek() {
            end if end.kind == TokenKind::End => "end of input".to_string(),
            found => format!("'{}'", found.text),
        };
        let hint = is_extra.then(|| format!(": extra input {near}"));
        error
            .with("error", near)
            .with("hint", hint.unwrap_or_default())
    }

    fn advice(&self) -> Option<String> {
        let (previous, found) = (self.previous(), self.peek());
        let advice = if found.is_any(&["'", "\"", "`"]) {
            "This quote is never closed."
        } else if found.is_any(&["‘", "’", "“", "”"]) {
            "Use straight quotes, not curly ones."
        } else if previous.is("TOP") {
            "Spark has no TOP: end the query with LIMIT instead."
        } else if previous.is_any(&["GROUP", "ORDER", "SORT"]) && !found.is("BY") {
            return Some(format!("Did you mean `{} BY`?", previous.text));
        } else if previous.is("&") && found.is("&") {
            "Write AND instead of `&&`."
        } else if previous.is("AS") && found.kind == TokenKind::String {
            "Quotes make a string. A name goes in backticks."
        } else if previous.is("FROM") && found.kind == TokenKind::String {
            "To read a file, give its format and put its path in backticks."
        } else if found.is_any(&["AND", "OR", "BY"]) && !self.starts_expression(1) {
            "An expression must follow it."
        } else if found.is("IN") {
            "The values after IN go in parentheses."
        } else if found.is("IS") {
            "IS goes with NULL, TRUE or FALSE. Compare other values with `=`."
        } else if found.is_any(&["WHERE", "HAVING"]) || self.at_any(&["GROUP BY", "ORDER BY"]) {
            "The order is SELECT, FROM, WHERE, GROUP BY, HAVING, ORDER BY, LIMIT, each at most once."
        } else {
            // A misspelled keyword often passes for an alias, so that the next token is blamed.
            return suggest_keyword(found).or_else(|| suggest_keyword(previous));
        };
        Some(advice.to_string())
    }

    fn previous(&self) -> Token<'_> {
        self.token(self.position().checked_sub(1).unwrap_or(usize::MAX))
    }
}

fn suggest_keyword(token: Token) -> Option<String> {
    let word = token.text.to_ascii_uppercase();
    if token.kind != TokenKind::Word || !(3..12).contains(&word.len()) {
        return None;
    }
    let keyword = match word.as_str() {
        "GROUPBY" => "GROUP BY",
        "ORDERBY" => "ORDER BY",
        "ASCENDING" => "ASC",
        "DESCENDING" => "DESC",
        _ => {
            let rate = |keyword| (strsim::osa_distance(&word, keyword), keyword);
            let rated = KEYWORDS.split(' ').map(rate);
            let (distance, keyword) = rated.min_by_key(|(distance, _)| *distance)?;
            (distance == 1).then_some(keyword)?
        }
    };
    Some(format!(
        "Did you mean {keyword} instead of `{}`?",
        token.text
    ))
}
