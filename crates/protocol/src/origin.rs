//! Where in the learner's code a plan or an expression was written.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

/// A place in the learner's code. Trees keep it through every rewrite.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
pub struct Origin {
    pub line: Option<SourceLine>,
    pub sql: Option<SqlSpan>,
}

/// A line of a Python file or cell, counted from 1.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct SourceLine {
    pub file: Arc<str>,
    pub line: u32,
}

/// A stretch of SQL text. `start` and `end` are byte offsets into `text`, the end exclusive.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct SqlSpan {
    pub text: Arc<str>,
    pub start: usize,
    pub end: usize,
}

impl Origin {
    /// This origin, with whatever it lacks taken from `other`.
    pub fn or(&self, other: &Origin) -> Origin {
        Origin {
            line: self.line.clone().or_else(|| other.line.clone()),
            sql: self.sql.clone().or_else(|| other.sql.clone()),
        }
    }
}

impl From<SqlSpan> for Origin {
    fn from(span: SqlSpan) -> Self {
        Self {
            line: None,
            sql: Some(span),
        }
    }
}

impl From<Option<SourceLine>> for Origin {
    fn from(line: Option<SourceLine>) -> Self {
        Self { line, sql: None }
    }
}
