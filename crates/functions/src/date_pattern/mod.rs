//! Java's date patterns, such as `dd/MM/yyyy HH:mm`, with Spark's restrictions on them.

mod format;
mod parse;

use kindling_protocol::{Error, Exception, Result};

use crate::call::DOCUMENTATION;
use crate::display::quoted;

#[derive(Debug, Clone)]
pub struct DatePattern {
    tokens: Vec<Token>,
}

#[derive(Debug, Clone, Copy, PartialEq)]
enum Token {
    Literal(char),
    /// A letter, and how many times it is repeated.
    Field(char, usize),
    /// `[` and `]` enclose what a text may leave out.
    OptionalStart,
    OptionalEnd,
}

impl DatePattern {
    pub fn for_formatting(pattern: &str) -> Result<Self> {
        let tokens = tokenize(pattern).ok_or_else(|| invalid(pattern, "is not well formed"))?;
        for token in &tokens {
            if let Token::Field(letter, count) = *token {
                check_field(pattern, letter, count)?;
            }
        }
        Ok(Self { tokens })
    }

    pub fn for_parsing(pattern: &str) -> Result<Self> {
        let compiled = Self::for_formatting(pattern)?;
        match ['E', 'F', 'q', 'Q']
            .into_iter()
            .find(|letter| compiled.has(*letter))
        {
            Some(letter) => Err(outdated(
                pattern,
                &format!("`{letter}` is only for formatting"),
            )),
            None => Ok(compiled),
        }
    }

    fn has(&self, letter: char) -> bool {
        let mut tokens = self.tokens.iter();
        tokens.any(|token| matches!(token, Token::Field(found, _) if *found == letter))
    }
}

fn tokenize(pattern: &str) -> Option<Vec<Token>> {
    let mut tokens = Vec::new();
    let mut characters = pattern.chars().peekable();
    let (mut in_quotes, mut depth) = (false, 0_usize);
    while let Some(character) = characters.next() {
        match character {
            '\'' if characters.next_if_eq(&'\'').is_some() => tokens.push(Token::Literal('\'')),
            '\'' => in_quotes = !in_quotes,
            _ if in_quotes => tokens.push(Token::Literal(character)),
            '[' => {
                depth += 1;
                tokens.push(Token::OptionalStart);
            }
            ']' => {
                depth = depth.checked_sub(1)?;
                tokens.push(Token::OptionalEnd);
            }
            '{' | '}' | '#' => return None,
            letter if letter.is_ascii_alphabetic() => {
                let repeats = std::iter::from_fn(|| characters.next_if_eq(&letter)).count();
                tokens.push(Token::Field(letter, repeats + 1));
            }
            _ => tokens.push(Token::Literal(character)),
        }
    }
    tokens.extend(std::iter::repeat_n(Token::OptionalEnd, depth));
    (!in_quotes).then_some(tokens)
}

fn check_field(pattern: &str, letter: char, count: usize) -> Result<()> {
    let most = match (letter, count) {
        ('z', 4) => {
            return Err(Error::unsupported(
                "full names of time zones in a date pattern",
            ));
        }
        ('V', 2) | ('O', 1 | 4) => count,
        ('a' | 'F', _) => 1,
        ('d' | 'H' | 'h' | 'K' | 'k' | 'm' | 's', _) => 2,
        ('D' | 'z', _) => 3,
        ('G' | 'M' | 'L' | 'E' | 'Q' | 'q', _) => 4,
        ('X' | 'x' | 'Z', _) => 5,
        ('y', _) => 6,
        ('S', _) => 9,
        ('Y' | 'W' | 'w' | 'u', _) => {
            return Err(outdated(
                pattern,
                &format!("`{letter}` counts in weeks; a year is `y`"),
            ));
        }
        _ => {
            return Err(invalid(
                pattern,
                &format!("has an unknown field, `{letter}`"),
            ));
        }
    };
    match count <= most {
        true => Ok(()),
        false => Err(outdated(pattern, &format!("it has too many `{letter}`"))),
    }
}

fn invalid(pattern: &str, problem: &str) -> Error {
    let message = format!("The date pattern {} {problem}.", quoted(pattern));
    let condition = "INVALID_DATETIME_PATTERN.WITH_SUGGESTION";
    Error::user(
        Exception::SparkRuntimeException,
        condition,
        "22007",
        message,
    )
    .advise("Put plain text in single quotes.")
    .with("pattern", quoted(pattern))
    .with("docroot", DOCUMENTATION)
}

/// For a pattern that Spark 2 accepted.
fn outdated(pattern: &str, reason: &str) -> Error {
    let message = format!(
        "Spark no longer accepts the date pattern {}: {reason}.",
        quoted(pattern)
    );
    let condition = "INCONSISTENT_BEHAVIOR_CROSS_VERSION.DATETIME_PATTERN_RECOGNITION";
    Error::user(
        Exception::SparkUpgradeException,
        condition,
        "42K0B",
        message,
    )
    .with("pattern", quoted(pattern))
    .with("config", "\"spark.sql.legacy.timeParserPolicy\"")
    .with("docroot", DOCUMENTATION)
}

/// A month's or a day's name, as a field of `count` letters spells it.
fn spelled(name: &str, count: usize) -> &str {
    if count < 4 { &name[..3] } else { name }
}
