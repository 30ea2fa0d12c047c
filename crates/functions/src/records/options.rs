//! The options of a reader or a writer. As in Spark, their names ignore case, and a name that the
//! format does not know is ignored.

use std::collections::BTreeMap;
use std::str::FromStr;

use kindling_protocol::{Error, Exception, Result};

#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Options(BTreeMap<String, String>);

impl Options {
    pub fn new(given: &kindling_protocol::Options) -> Self {
        let entries = given.iter();
        Self(
            entries
                .map(|(k, v)| (k.to_lowercase(), v.clone()))
                .collect(),
        )
    }

    pub fn with(mut self, name: &str, value: &str) -> Self {
        self.0.insert(name.to_lowercase(), value.to_string());
        self
    }

    pub fn get(&self, name: &str) -> Option<&str> {
        self.0.get(&name.to_lowercase()).map(String::as_str)
    }

    pub fn text(&self, name: &str, default: &str) -> String {
        self.get(name).unwrap_or(default).to_string()
    }

    pub fn flag(&self, name: &str, default: bool) -> Result<bool> {
        match self.get(name) {
            None => Ok(default),
            Some(value) => (value.to_lowercase().parse()).map_err(|_| {
                let error = invalid_option(name, value, "true or false");
                match name {
                    // Spark checks these itself, and leaves the rest to Scala.
                    "header" | "inferSchema" => {
                        Error::plain(Exception::Py4JJavaError, &error.message)
                    }
                    _ => error,
                }
            }),
        }
    }

    pub fn number<T: FromStr>(&self, name: &str, default: T) -> Result<T> {
        self.get(name).map_or(Ok(default), |value| {
            (value.parse()).map_err(|_| invalid_option(name, value, "a number"))
        })
    }

    /// Refuses an option of Spark's that is not implemented, unless its value changes nothing.
    pub fn refuse_unless(&self, name: &str, harmless: &[&str]) -> Result<()> {
        match self.get(name) {
            Some(value) if !harmless.iter().any(|ok| ok.eq_ignore_ascii_case(value)) => Err(
                Error::unsupported(format!("the option `{name}` with the value `{value}`")),
            ),
            _ => Ok(()),
        }
    }
}

pub fn invalid_option(name: &str, value: &str, expected: &str) -> Error {
    let message = format!("The option `{name}` must be {expected}, but is `{value}`.");
    Error::plain(Exception::IllegalArgumentException, message)
}
