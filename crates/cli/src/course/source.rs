//! The course that a command is about: the one in a folder, or the one that the binary carries.

use std::path::{Path, PathBuf};

use anyhow::{Result, bail};
use kindling_course::{CONTENTS_FILE, Faults};
use kindling_protocol::course::Course;

use crate::bundle::LESSONS;

pub struct Source {
    /// As the user gave it.
    pub folder: PathBuf,
}

impl Source {
    pub fn find(folder: Option<&Path>) -> Result<Self> {
        let folder = match folder {
            Some(folder) => folder.to_path_buf(),
            None => LESSONS.unpack()?,
        };
        if !folder.join(CONTENTS_FILE).exists() {
            bail!(
                "there is no `{CONTENTS_FILE}` in `{}`; `kindling course new DIR` makes a course",
                folder.display()
            );
        }
        Ok(Self { folder })
    }

    pub fn read(&self) -> Result<Course, Faults> {
        kindling_course::read(&self.folder).map_err(|faults| faults.under(&self.folder))
    }
}
