//! The one file that holds all of a learner's work.
//!
//! It is two lines of JSON: a header with the format's version and the second line's checksum, and
//! the work. The checksum finds damage. It is no signature: anyone can compute it.

use std::collections::BTreeMap;

use base64::prelude::{BASE64_STANDARD, Engine};
use serde::{Deserialize, Deserializer, Serialize, Serializer, de};

use super::{BlockWork, LessonWork, Notebook, digest};

const FORMAT: &str = "kindling-export";
const VERSION: u64 = 1;

/// The folders at the root that are not the learner's. `kernel/paths.js` has the same list.
const SYSTEM_FOLDERS: [&str; 6] = ["course", "dev", "lessons", "lib", "proc", "tmp"];

#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
pub struct Export {
    /// The course's id.
    pub course: String,
    /// Empty if the learner gave none.
    pub student: String,
    /// By the lesson's id.
    pub lessons: BTreeMap<String, LessonWork>,
    pub notebook: Notebook,
    /// By absolute path.
    pub files: BTreeMap<String, FileBytes>,
}

/// A file's contents, which travel as base64.
#[derive(Debug, Clone, PartialEq)]
pub struct FileBytes(pub Vec<u8>);

#[derive(Deserialize)]
struct Header {
    format: String,
    version: u64,
    /// A later version may check itself another way, and must still be known as later.
    sha256: Option<String>,
}

impl Export {
    /// The error is a sentence for whoever gave the file.
    pub fn read(bytes: &[u8]) -> Result<Self, String> {
        let mut lines = bytes.splitn(2, |byte| *byte == b'\n');
        let header = lines
            .next()
            .and_then(|line| serde_json::from_slice::<Header>(line).ok())
            .filter(|header| header.format == FORMAT)
            .ok_or("This file is not a Kindling export, or its beginning is damaged.")?;
        if header.version > VERSION {
            return Err(format!(
                "This export is from a newer release of Kindling: its format is version {}, and \
                 this release reads version {VERSION}.",
                header.version
            ));
        }
        let body = lines.next().unwrap_or_default().trim_ascii();
        if header.sha256 != Some(digest(body)) {
            return Err("This export is damaged: its contents do not match its checksum.".into());
        }
        let export: Self = serde_json::from_slice(body)
            .map_err(|error| format!("This export is damaged: {error}."))?;
        match export.files.keys().find(|path| !is_learners(path)) {
            Some(path) => Err(format!(
                "This export has a file outside the learner's folders: {path:?}."
            )),
            None => Ok(export),
        }
    }

    pub fn write(&self) -> Vec<u8> {
        let body = serde_json::json!(self).to_string();
        let header =
            serde_json::json!({"format": FORMAT, "version": VERSION, "sha256": digest(&body)});
        format!("{header}\n{body}\n").into_bytes()
    }

    pub fn block(&self, lesson: &str, block: &str) -> Option<&BlockWork> {
        self.lessons.get(lesson)?.blocks.get(block)
    }
}

fn is_learners(path: &str) -> bool {
    let names: Vec<_> = path.split('/').collect();
    let is_plain = |name: &&str| !matches!(*name, "" | "." | "..") && !name.contains('\0');
    match names.as_slice() {
        ["", top, ..] => !SYSTEM_FOLDERS.contains(top) && names.iter().skip(1).all(is_plain),
        _ => false,
    }
}

impl Serialize for FileBytes {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_str(&BASE64_STANDARD.encode(&self.0))
    }
}

impl<'de> Deserialize<'de> for FileBytes {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let bytes = BASE64_STANDARD.decode(String::deserialize(deserializer)?);
        bytes.map(Self).map_err(de::Error::custom)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const VERSION_1: &str = include_str!("../../../../tests/fixtures/export-v1.kindling");

    fn refusal(text: &str) -> String {
        Export::read(text.as_bytes()).unwrap_err()
    }

    #[test]
    fn version_1_is_read_and_written() {
        let export = Export::read(VERSION_1.as_bytes()).unwrap();
        assert_eq!(export.student, "s-042");
        assert!(export.block("first", "count").unwrap().passed);
        assert_eq!(export.files["/data/raw.bin"].0, [0, 255, 10]);
        assert_eq!(export.write(), VERSION_1.as_bytes());
        let through_windows = VERSION_1.replace('\n', "\r\n");
        assert_eq!(Export::read(through_windows.as_bytes()), Ok(export));
    }

    #[test]
    fn damaged_and_newer_files_are_refused() {
        assert!(refusal(&VERSION_1.replace("s-042", "s-043")).contains("checksum"));
        assert!(refusal(&VERSION_1.replace("\"version\":1", "\"version\":2")).contains("newer"));
        assert!(refusal("a,b\n1,2\n").contains("not a Kindling export"));
        for length in 0..VERSION_1.len() - 1 {
            assert!(Export::read(&VERSION_1.as_bytes()[..length]).is_err());
        }
    }

    #[test]
    fn files_stay_in_the_learners_folders() {
        for path in ["/lib/x.py", "/workspace/../lib/x", "//lib/x", "x", "/", ""] {
            let export = Export {
                files: [(path.into(), FileBytes(vec![]))].into(),
                ..Export::default()
            };
            assert!(
                Export::read(&export.write())
                    .unwrap_err()
                    .contains("outside")
            );
        }
    }
}
