//! Finds the files under the paths of a read.

use std::collections::HashSet;
use std::io::ErrorKind;
use std::sync::Arc;

use kindling_functions::text::parse_timestamp;
use kindling_host::{Entry, Host, Metadata};
use kindling_protocol::{Error, Result};

use super::glob::{Glob, expand_braces, is_pattern};
use super::{Location, file_name, join, parent};
use crate::errors;
use crate::format::Context;
use crate::stream::DataFile;

/// Links can make a directory hold itself.
const MAX_DEPTH: usize = 64;

pub struct Listing {
    /// The paths given, with their patterns expanded.
    pub roots: Vec<String>,
    /// Every visible file at or below them, at any depth, in the order of their names.
    pub files: Vec<DataFile>,
}

impl Listing {
    pub fn new(location: &Location, paths: &[String], context: Context) -> Result<Self> {
        let Self { roots, mut files } = Self::unfiltered(location, paths)?;
        if let Some(filter) = context.options.get("pathGlobFilter") {
            let globs = expand_braces(filter)?.into_iter();
            let globs: Vec<_> = globs.map(|one| Glob::parse(&one)).collect::<Result<_>>()?;
            files.retain(|file| globs.iter().any(|glob| glob.matches(file_name(&file.path))));
        }
        let files = modified_in_range(files, context)?;
        Ok(Self { roots, files })
    }

    pub fn unfiltered(location: &Location, paths: &[String]) -> Result<Self> {
        let (mut roots, mut files) = (Vec::new(), Vec::new());
        for given in paths {
            let path = location.resolve(given)?;
            let found = expand(&*location.host, &path)?;
            if found.is_empty() {
                return Err(not_found(&*location.host, given, &path));
            }
            for (root, metadata) in found {
                if metadata.is_directory || !is_hidden(file_name(&root)) {
                    walk(&location.host, root.clone(), metadata, 0, &mut files)?;
                }
                roots.push(root);
            }
        }
        Ok(Self { roots, files })
    }

    /// The files that are a root or directly in one. Spark reads no others unless asked to.
    pub fn into_shallow_files(mut self) -> Vec<DataFile> {
        let roots: HashSet<&str> = self.roots.iter().map(String::as_str).collect();
        self.files.retain(|file| {
            roots.contains(&*file.path) || parent(&file.path).is_some_and(|up| roots.contains(up))
        });
        self.files
    }
}

/// The files that `modifiedAfter` and `modifiedBefore` let through.
fn modified_in_range(files: Vec<DataFile>, context: Context) -> Result<Vec<DataFile>> {
    let bound = |name: &str| {
        let Some(text) = context.options.get(name) else {
            return Ok(None);
        };
        let instant = parse_timestamp(text.as_bytes(), context.for_records().zone()?);
        instant.map(Some).ok_or_else(|| {
            let message =
                format!("`{name}` must be a time such as 2024-03-01T12:00:00, not `{text}`.");
            Error::analysis("_LEGACY_ERROR_TEMP_1111", "", message)
        })
    };
    let (after, before) = (bound("modifiedAfter")?, bound("modifiedBefore")?);
    if after.or(before).is_none() {
        return Ok(files);
    }
    let mut kept = Vec::new();
    for file in files {
        let modified = file.modified()?;
        if after.is_none_or(|at| at < modified) && before.is_none_or(|at| modified < at) {
            kept.push(file);
        }
    }
    Ok(kept)
}

/// What exists at a path that may be a pattern.
fn expand(host: &dyn Host, pattern: &str) -> Result<Vec<(String, Metadata)>> {
    let mut paths = Vec::new();
    for alternative in expand_braces(pattern)? {
        let mut matched = vec!["/".to_string()];
        for part in alternative.split('/').filter(|part| !part.is_empty()) {
            matched = expand_part(host, &matched, part)?;
        }
        paths.extend(matched);
    }
    paths.sort();
    paths.dedup();
    let mut found = Vec::new();
    for path in paths {
        if let Some(metadata) = metadata(host, &path)? {
            found.push((path, metadata));
        }
    }
    Ok(found)
}

fn expand_part(host: &dyn Host, directories: &[String], part: &str) -> Result<Vec<String>> {
    if !is_pattern(part) {
        return Ok(directories.iter().map(|up| join(up, part)).collect());
    }
    let (glob, mut matched) = (Glob::parse(part)?, Vec::new());
    for directory in directories {
        if metadata(host, directory)?.is_some_and(|found| found.is_directory) {
            let names = list(host, directory)?.into_iter().map(|entry| entry.name);
            let names = names.filter(|name| glob.matches(name));
            matched.extend(names.map(|name| join(directory, &name)));
        }
    }
    Ok(matched)
}

fn walk(
    host: &Arc<dyn Host>,
    path: String,
    metadata: Metadata,
    depth: usize,
    files: &mut Vec<DataFile>,
) -> Result<()> {
    if !metadata.is_directory {
        files.push(DataFile::new(host, &path, metadata.size));
        return Ok(());
    }
    if depth == MAX_DEPTH {
        let feature = format!("directories nested more than {MAX_DEPTH} deep, as at `{path}`");
        return Err(Error::unsupported(feature));
    }
    for entry in list(&**host, &path)? {
        if !is_hidden(&entry.name) {
            let below = join(&path, &entry.name);
            walk(host, below, entry.metadata, depth + 1, files)?;
        }
    }
    Ok(())
}

/// `_SUCCESS` and `.crc` files are not data, but `_id=7` is a partition.
fn is_hidden(name: &str) -> bool {
    name.starts_with('.')
        || (name.starts_with('_') && !name.contains('='))
        || name.ends_with("._COPYING_")
}

fn metadata(host: &dyn Host, path: &str) -> Result<Option<Metadata>> {
    match host.files().metadata(path) {
        Ok(metadata) => Ok(Some(metadata)),
        Err(error) => match error.kind() {
            ErrorKind::NotFound | ErrorKind::NotADirectory => Ok(None),
            _ => Err(errors::io_failure(path, &error)),
        },
    }
}

fn list(host: &dyn Host, directory: &str) -> Result<Vec<Entry>> {
    host.check_cancelled()?;
    let listed = host.files().list(directory);
    let mut entries = listed.map_err(|error| errors::io_failure(directory, &error))?;
    entries.sort_by(|left, right| left.name.cmp(&right.name));
    Ok(entries)
}

fn not_found(host: &dyn Host, given: &str, path: &str) -> Error {
    let message = if is_pattern(given) {
        format!("No file matches `{given}`.")
    } else {
        format!("The path `{given}` does not exist.")
    };
    let advice = match similar_path(host, path) {
        Some(similar) => format!("Did you mean `{similar}`?"),
        None => format!("The full path is `{path}`."),
    };
    Error::analysis("PATH_NOT_FOUND", "42K03", message)
        .advise(advice)
        .with("path", format!("file:{path}"))
}

/// An existing path that differs by a slip in each part: a typo, a case or an extension.
fn similar_path(host: &dyn Host, path: &str) -> Option<String> {
    let mut found = "/".to_string();
    for part in path.split('/').filter(|part| !part.is_empty()) {
        if host.files().metadata(&join(&found, part)).is_ok() {
            found = join(&found, part);
            continue;
        }
        let names = list(host, &found).ok()?.into_iter().map(|entry| entry.name);
        let scored = names.filter_map(|name| Some((slips(part, &name)?, name)));
        found = join(&found, &scored.min()?.1);
    }
    Some(found)
}

/// How far apart two names are, if they are close.
fn slips(typed: &str, name: &str) -> Option<usize> {
    let (typed, name) = (typed.to_lowercase(), name.to_lowercase());
    let distance = strsim::osa_distance(&typed, &name);
    let same_stem = typed.split('.').next() == name.split('.').next();
    (distance <= (typed.len() / 4).min(3) || same_stem).then_some(distance)
}
