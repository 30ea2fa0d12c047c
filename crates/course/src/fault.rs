//! What is wrong with a course, and where.

use std::cell::RefCell;
use std::fmt;
use std::path::Path;

use serde::{Deserialize, Serialize};

#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct Fault {
    /// From the course's folder.
    pub file: String,
    pub line: u32,
    pub message: String,
}

/// Shown as one `file:line: message` for each.
#[derive(Debug, Clone, Default, PartialEq, Eq, Serialize)]
pub struct Faults(pub Vec<Fault>);

impl Faults {
    /// Names the files from outside the course, so that an editor can follow them.
    pub fn under(mut self, folder: &Path) -> Self {
        for fault in &mut self.0 {
            fault.file = folder.join(&fault.file).display().to_string();
        }
        self
    }
}

impl fmt::Display for Faults {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let line = |fault: &Fault| format!("{}:{}: {}", fault.file, fault.line, fault.message);
        f.write_str(&self.0.iter().map(line).collect::<Vec<_>>().join("\n"))
    }
}

impl std::error::Error for Faults {}

/// Gathers the faults of a whole course.
#[derive(Default)]
pub(crate) struct Log(RefCell<Vec<Fault>>);

impl Log {
    pub fn start_of<'a>(&'a self, file: &'a str) -> Place<'a> {
        Place {
            file,
            line: 1,
            log: self,
        }
    }

    pub fn finish<T>(self, value: Option<T>) -> Result<T, Faults> {
        let mut faults = self.0.into_inner();
        faults.sort_by(|a, b| (&a.file, a.line).cmp(&(&b.file, b.line)));
        value.filter(|_| faults.is_empty()).ok_or(Faults(faults))
    }
}

/// A line of a file, to which a fault can be pinned.
#[derive(Clone, Copy)]
pub(crate) struct Place<'a> {
    pub file: &'a str,
    pub line: u32,
    log: &'a Log,
}

impl Place<'_> {
    pub fn fault(self, message: impl Into<String>) {
        self.log.0.borrow_mut().push(Fault {
            file: self.file.to_string(),
            line: self.line,
            message: message.into(),
        });
    }

    /// The value, or else nothing and a fault here.
    pub fn accept<T>(self, result: Result<T, String>) -> Option<T> {
        result.map_err(|message| self.fault(message)).ok()
    }

    pub fn below(self, lines: usize) -> Self {
        let line = self.line.saturating_add(lines as u32);
        Self { line, ..self }
    }
}

/// Refuses a name, and offers those that would do.
pub(crate) fn unknown(what: &str, name: &str, known: &[&str]) -> String {
    if known.is_empty() {
        return format!("unknown {what} `{name}`; none belongs here");
    }
    format!("unknown {what} `{name}`; expected `{}`", known.join("`, `"))
}
