//! The one error type of the engine: the user's mistake, a missing feature, or our bug.

use std::collections::BTreeMap;
use std::fmt;

use serde::{Deserialize, Serialize};

use crate::{Origin, WorkerFailure};

pub type Result<T, E = Error> = std::result::Result<T, E>;

/// An error, boxed so that a `Result` stays small. It dereferences to its [`ErrorDetails`].
///
/// ```
/// # use kindling_protocol::Error;
/// let error = Error::analysis("PATH_NOT_FOUND", "42K03", "There is no file at `a.csv`.")
///     .with("path", "file:/a.csv");
/// assert_eq!(error.to_string(), "[PATH_NOT_FOUND] There is no file at `a.csv`.");
/// ```
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Error(Box<ErrorDetails>);

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct ErrorDetails {
    pub kind: ErrorKind,
    /// The Python class to raise.
    pub exception: Exception,
    /// Spark's name for the mistake, so that the learner can search for it.
    pub condition: Option<String>,
    pub sql_state: Option<String>,
    /// Our own plain sentences: what is wrong, then what to do.
    pub message: String,
    /// Spark's message parameters, under Spark's names.
    pub parameters: BTreeMap<String, String>,
    pub origin: Origin,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub worker: Option<WorkerFailure>,
    /// Spark 3 gave NULL for most errors of this condition, but raised one for this.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub failed_in_spark3: bool,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum ErrorKind {
    /// Real Spark fails here too.
    User,
    /// Real Spark can do this, and Kindling cannot.
    Unsupported,
    /// A fault in Kindling.
    Bug,
    /// The user stopped the request. Python raises `KeyboardInterrupt`.
    Cancelled,
}

/// The classes of `pyspark.errors` that the engine can ask for.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub enum Exception {
    AnalysisException,
    ParseException,
    IllegalArgumentException,
    ArithmeticException,
    NumberFormatException,
    DateTimeException,
    ArrayIndexOutOfBoundsException,
    UnsupportedOperationException,
    SparkRuntimeException,
    SparkUpgradeException,
    SparkNoSuchElementException,
    SparkException,
    PythonException,
    /// What PySpark raises for a JVM exception that it has no class for.
    Py4JJavaError,
}

impl Error {
    /// A mistake that Spark reports with this class, condition and SQL state.
    pub fn user(
        exception: Exception,
        condition: &str,
        sql_state: &str,
        message: impl Into<String>,
    ) -> Self {
        let mut error = Self::plain(exception, message);
        error.0.condition = Some(condition.to_string());
        error.0.sql_state = Some(sql_state.to_string()).filter(|state| !state.is_empty());
        error
    }

    /// A mistake for which Spark has a class but no condition.
    pub fn plain(exception: Exception, message: impl Into<String>) -> Self {
        Self(Box::new(ErrorDetails {
            kind: ErrorKind::User,
            exception,
            condition: None,
            sql_state: None,
            message: message.into(),
            parameters: BTreeMap::new(),
            origin: Origin::default(),
            worker: None,
            failed_in_spark3: false,
        }))
    }

    pub fn analysis(condition: &str, sql_state: &str, message: impl Into<String>) -> Self {
        Self::user(Exception::AnalysisException, condition, sql_state, message)
    }

    pub fn parse(condition: &str, sql_state: &str, message: impl Into<String>) -> Self {
        Self::user(Exception::ParseException, condition, sql_state, message)
    }

    /// Something Spark has and Kindling lacks. `feature` is a noun phrase: "the ORC format".
    pub fn unsupported(feature: impl Into<String>) -> Self {
        let feature = feature.into();
        let message = format!("Kindling does not support {feature}.");
        let exception = Exception::UnsupportedOperationException;
        Self::user(exception, "KINDLING_UNSUPPORTED", "0A000", message)
            .with("feature", feature)
            .of_kind(ErrorKind::Unsupported)
    }

    /// A broken invariant. Return this where other code would panic.
    pub fn bug(what: impl fmt::Display) -> Self {
        let message = format!("This is a bug in Kindling, not in your code: {what}");
        Self::user(
            Exception::SparkException,
            "INTERNAL_ERROR",
            "XX000",
            message,
        )
        .of_kind(ErrorKind::Bug)
    }

    /// The learner's function raised an exception.
    pub fn on_worker(failure: WorkerFailure) -> Self {
        let function = failure.function.as_ref();
        let function = function.map_or("A Python function".to_string(), |name| format!("`{name}`"));
        let culprit = failure.culprit.as_ref();
        let culprit = culprit.map_or(String::new(), |culprit| format!(" on {culprit}"));
        let message = format!(
            "{function} failed{culprit}, with {}: {}",
            failure.exception, failure.message
        );
        let mut error = Self::plain(Exception::PythonException, message);
        error.0.worker = Some(failure);
        error
    }

    pub fn cancelled() -> Self {
        Self::user(
            Exception::SparkException,
            "SPARK_JOB_CANCELLED",
            "HY008",
            "Stopped.",
        )
        .of_kind(ErrorKind::Cancelled)
    }

    /// Adds one of Spark's message parameters.
    pub fn with(mut self, name: &str, value: impl ToString) -> Self {
        self.0
            .parameters
            .insert(name.to_string(), value.to_string());
        self
    }

    /// Adds a sentence on what to do about it.
    pub fn advise(mut self, advice: impl AsRef<str>) -> Self {
        self.0.message = format!("{} {}", self.0.message, advice.as_ref());
        self
    }

    /// Says where it happened, unless a more exact place is already known.
    pub fn at(mut self, origin: &Origin) -> Self {
        self.0.origin = self.0.origin.or(origin);
        self
    }

    pub fn failed_in_spark3(mut self, failed: bool) -> Self {
        self.0.failed_in_spark3 = failed;
        self
    }

    pub fn caused_by(mut self, failure: WorkerFailure) -> Self {
        self.0.worker = Some(failure);
        self
    }

    pub fn raised_as(mut self, exception: Exception) -> Self {
        self.0.exception = exception;
        self
    }

    fn of_kind(mut self, kind: ErrorKind) -> Self {
        self.0.kind = kind;
        self
    }
}

impl std::ops::Deref for Error {
    type Target = ErrorDetails;

    fn deref(&self) -> &ErrorDetails {
        &self.0
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.condition {
            Some(condition) => write!(f, "[{condition}] {}", self.message),
            None => f.write_str(&self.message),
        }
    }
}

impl std::error::Error for Error {}
