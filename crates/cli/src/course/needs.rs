//! The Python packages that lessons need, and which of them this machine's Python lacks.

use std::collections::BTreeSet;

use anyhow::{Result, bail};
use kindling_protocol::course::{Course, Lesson};

use super::grader::{Grader, Task};
use crate::run;

pub struct Installed(Vec<String>);

impl Installed {
    /// Asks Python, unless no lesson needs anything.
    pub fn find(course: &Course, grader: &Grader) -> Result<Self> {
        if course.lessons().all(|lesson| lesson.needs.is_empty()) {
            return Ok(Self(Vec::new()));
        }
        grader.run_whole(course, Task::ListInstalled).map(Self)
    }

    pub fn lacking<'a>(&self, lesson: &'a Lesson) -> Vec<&'a str> {
        lesson.lacking(&self.0)
    }

    /// Fails unless all of `lessons` can run.
    pub fn require<'a>(&self, lessons: impl IntoIterator<Item = &'a Lesson>) -> Result<()> {
        match self.advice(lessons) {
            Some(advice) => bail!(advice),
            None => Ok(()),
        }
    }

    /// Which of `lessons` cannot run and what to install, if any cannot.
    pub fn advice<'a>(&self, lessons: impl IntoIterator<Item = &'a Lesson>) -> Option<String> {
        let shortfall = Shortfall::of(lessons, &self.0)?;
        Some(format!(
            "this Python lacks {}. `{} -m pip install {}` adds what is missing",
            shortfall.sentence(),
            run::interpreter().display(),
            shortfall.packages.join(" ")
        ))
    }
}

/// The lessons that need what is not there.
pub struct Shortfall<'a> {
    lessons: Vec<&'a str>,
    packages: Vec<&'a str>,
}

impl<'a> Shortfall<'a> {
    pub fn of(lessons: impl IntoIterator<Item = &'a Lesson>, present: &[String]) -> Option<Self> {
        let (mut ids, mut packages) = (Vec::new(), BTreeSet::new());
        for lesson in lessons {
            let lacking = lesson.lacking(present);
            if !lacking.is_empty() {
                ids.push(lesson.id.as_str());
                packages.extend(lacking);
            }
        }
        (!ids.is_empty()).then(|| Self {
            lessons: ids,
            packages: packages.into_iter().collect(),
        })
    }

    /// "pandas, pyarrow (needed by `arrow`, `pandas-udfs`)"
    pub fn sentence(&self) -> String {
        let (packages, lessons) = (self.packages.join(", "), self.lessons.join("`, `"));
        format!("{packages} (needed by `{lessons}`)")
    }
}
