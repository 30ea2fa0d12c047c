//! Reads courses from folders, as the `kindling` command does.

#![cfg(test)]

mod faults;
mod format;
mod publishing;

use std::fs;
use std::path::{Path, PathBuf};

use kindling_course::site;
use tempfile::TempDir;

/// A course in format 1. It must stay readable, so it is never edited.
fn fixture() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../../tests/fixtures/course-v1")
}

/// A copy of the fixture, with `edit` applied to the text of each file.
fn edited_fixture(edit: impl Fn(String) -> String) -> TempDir {
    let copy = tempfile::tempdir().unwrap();
    for path in site::list_files(&fixture()).unwrap() {
        let text = edit(fs::read_to_string(fixture().join(&path)).unwrap());
        site::write_file(&copy.path().join(path), text.as_bytes()).unwrap();
    }
    copy
}
