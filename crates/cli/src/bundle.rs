//! What the binary carries: the Python packages, the built-in course, the template of a new course,
//! and the site. `build.rs` writes their constants.
//!
//! A bundle's folder in the cache is named by a digest of its files, so two builds never share one.

use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};
use std::path::{Path, PathBuf};
use std::{env, fs, io};

use anyhow::{Context, Result};

use crate::run::variable;

include!(concat!(env!("OUT_DIR"), "/files.rs"));

pub struct Bundle {
    folder: &'static str,
    /// Each file's path and contents.
    pub files: &'static [(&'static str, &'static [u8])],
}

impl Bundle {
    /// Makes sure that the files are on disk and whole, and gives their folder.
    pub fn unpack(&self) -> Result<PathBuf> {
        let folder = cache()?.join("kindling").join(self.folder);
        for (name, contents) in self.files {
            restore(&folder.join(name), contents)?;
        }
        Ok(folder)
    }
}

/// Puts a file that was made from what the binary carries in the cache, and gives its path.
pub fn keep(name: &str, contents: &[u8]) -> Result<PathBuf> {
    let digest = BuildHasherDefault::<DefaultHasher>::default().hash_one(contents);
    let path = cache()?.join(format!("kindling/{name}-{digest:016x}"));
    restore(&path, contents)?;
    Ok(path)
}

fn restore(path: &Path, contents: &[u8]) -> Result<()> {
    if fs::read(path).is_ok_and(|found| found == contents) {
        return Ok(());
    }
    write_whole(path, contents).with_context(|| {
        format!(
            "cannot unpack Kindling's own files into `{}` (XDG_CACHE_HOME chooses another place)",
            path.display()
        )
    })
}

fn cache() -> Result<PathBuf> {
    let chosen = variable("XDG_CACHE_HOME").map(PathBuf::from);
    let folder = chosen
        .or_else(|| Some(env::home_dir()?.join(".cache")))
        .context("there is no home folder for Kindling's cache; set XDG_CACHE_HOME")?;
    // The program may change its working directory before it imports a module.
    Ok(std::path::absolute(folder)?)
}

/// Writes by renaming, so that another `kindling` at the same work never sees half a file.
fn write_whole(path: &Path, contents: &[u8]) -> io::Result<()> {
    let folder = path.parent().unwrap_or(path);
    fs::create_dir_all(folder)?;
    let draft = tempfile::NamedTempFile::new_in(folder)?;
    fs::write(&draft, contents)?;
    draft.persist(path)?;
    Ok(())
}
