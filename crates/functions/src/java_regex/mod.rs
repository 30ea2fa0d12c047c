//! Java's regular expressions, translated for `fancy-regex`.

mod classes;
mod translate;

use std::ops::Range;

use fancy_regex::{Captures, CompileError, Regex};
use kindling_protocol::{Error, Exception, Result};

use crate::call::bad_parameter;
use crate::display::quoted;

pub struct JavaRegex(Regex);

impl JavaRegex {
    /// `function` names the caller, for the error.
    pub fn new(pattern: &str, function: &str) -> Result<Self> {
        match translate::translate(pattern).map(|text| Regex::new(&text)) {
            Some(Ok(regex)) => Ok(Self(regex)),
            Some(Err(fancy_regex::Error::CompileError(error)))
                if matches!(
                    *error,
                    CompileError::LookBehindNotConst
                        | CompileError::VariableLookBehindRequiresFeature
                ) =>
            {
                Err(Error::unsupported("a look-behind whose length varies")
                    .advise("Give each length as an alternative: `(?<=a|aa)`."))
            }
            _ => {
                let message = format!("{} is not a valid regular expression.", quoted(pattern));
                let exception = Exception::SparkRuntimeException;
                let error = match function {
                    // These pass on Java's own exception.
                    "split" | "str_to_map" => Error::plain(Exception::Py4JJavaError, message),
                    _ => bad_parameter(exception, "PATTERN", function, "regexp", message)
                        .with("value", quoted(pattern)),
                };
                Err(error.advise("Put a backslash before a plain bracket, brace, `*`, `+` or `?`."))
            }
        }
    }

    pub fn group_count(&self) -> usize {
        self.0.captures_len() - 1
    }

    pub fn is_match(&self, text: &str) -> Result<bool> {
        self.0.is_match(text).map_err(gave_up)
    }

    /// The bytes that the first match covers.
    pub fn find(&self, text: &str) -> Result<Option<Range<usize>>> {
        Ok(self
            .0
            .find(text)
            .map_err(gave_up)?
            .map(|found| found.range()))
    }

    /// The matches from byte `start` on. As in Java, an empty one may directly follow another.
    pub fn matches<'a>(
        &self,
        text: &'a str,
        start: usize,
    ) -> impl Iterator<Item = Result<Captures<'a, str>>> {
        let mut next = Some(start);
        std::iter::from_fn(move || {
            let found = self
                .0
                .captures_from_pos(text, next.take()?)
                .map_err(gave_up);
            if let Ok(Some(groups)) = &found {
                let whole = groups.get(0)?;
                next = match whole.as_str() {
                    "" => text[whole.end()..]
                        .chars()
                        .next()
                        .map(|c| whole.end() + c.len_utf8()),
                    _ => Some(whole.end()),
                };
            }
            found.transpose()
        })
    }
}

fn gave_up(error: fancy_regex::Error) -> Error {
    Error::unsupported(format!(
        "a regular expression that needs this much backtracking ({error})"
    ))
}
