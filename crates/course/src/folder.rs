//! The course's folder: the only way to its files, and one that no path can lead out of.

use std::path::{Path, PathBuf};
use std::{fs, io};

use crate::excerpt::Excerpt;
use crate::fault::Place;

pub struct Folder {
    /// With every link followed.
    root: PathBuf,
}

impl Folder {
    pub fn open(root: &Path) -> Result<Self, String> {
        let root = root.canonicalize();
        let root = root.map_err(|error| format!("cannot open the course's folder: {error}"))?;
        Ok(Self { root })
    }

    /// Reads the file of `start` as text, without a byte-order mark and with plain line ends.
    pub fn read<'a>(&self, start: Place<'a>) -> Option<Excerpt<'a>> {
        let path = start.accept(self.locate(start.file))?;
        let text = fs::read_to_string(path).map_err(|error| match error.kind() {
            io::ErrorKind::InvalidData => "this file is not UTF-8 text".to_string(),
            _ => format!("cannot read this file: {error}"),
        });
        let text = start.accept(text)?;
        Some(Excerpt {
            text: text.trim_start_matches('\u{feff}').replace("\r\n", "\n"),
            place: start,
        })
    }

    /// The plain form of the path to a file that the site may publish.
    pub fn file(&self, path: &str) -> Result<String, String> {
        let path = normalize(path)?;
        if !self.locate(&path)?.is_file() {
            return Err(format!("`{path}` is not a file"));
        }
        if path.split('/').any(|name| name.starts_with('.')) {
            return Err(format!("`{path}` is hidden, so it is not published"));
        }
        Ok(path)
    }

    /// The paths of a chapter's lessons, in order.
    pub fn lessons(&self, chapter: &str) -> Result<Vec<String>, String> {
        let chapter = normalize(chapter)?;
        let entries = fs::read_dir(self.locate(&chapter)?);
        let entries = entries.map_err(|error| format!("cannot list `{chapter}`: {error}"))?;
        let mut names: Vec<_> = entries
            .flatten()
            .map(|entry| entry.file_name().to_string_lossy().into_owned())
            .filter(|name| name.ends_with(".md") && !name.starts_with('.') && name != "README.md")
            .collect();
        if names.is_empty() {
            return Err(format!("`{chapter}` has no lesson: no file ends in `.md`"));
        }
        names.sort_by_key(|name| (leading_number(name), name.clone()));
        let path = |name| normalize(&format!("./{chapter}/{name}"));
        names.iter().map(path).collect()
    }

    fn locate(&self, path: &str) -> Result<PathBuf, String> {
        match self.root.join(path).canonicalize() {
            Ok(found) if found.starts_with(&self.root) => Ok(found),
            Ok(_) => Err(format!("`{path}` is a link out of the course's folder")),
            Err(error) if error.kind() == io::ErrorKind::NotFound => {
                Err(format!("there is no `{path}` in the course's folder"))
            }
            Err(error) => Err(format!("cannot open `{path}`: {error}")),
        }
    }
}

/// Takes `.` and `..` out of a relative path, and refuses one that climbs above its start.
pub fn normalize(path: &str) -> Result<String, String> {
    if path.starts_with('/') || path.contains(['\\', ':']) {
        return Err(format!(
            "`{path}` must be a relative path, with `/` between its names"
        ));
    }
    let mut names = Vec::new();
    for name in path.split('/') {
        match name {
            "" | "." => {}
            ".." if names.pop().is_some() => {}
            ".." => return Err(format!("`{path}` leads out of its folder")),
            name => names.push(name),
        }
    }
    Ok(names.join("/"))
}

fn leading_number(name: &str) -> u64 {
    let digits = name.split(|c: char| !c.is_ascii_digit()).next();
    digits.and_then(|n| n.parse().ok()).unwrap_or(u64::MAX)
}
