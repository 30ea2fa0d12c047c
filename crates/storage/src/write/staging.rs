//! Keeps new files out of sight until all are written, and then moves them into place.
//!
//! Nothing old is deleted before the end: it is moved aside, so that a commit that fails half way
//! can be undone. This is also why a query may overwrite its own input.

use std::io::{self, ErrorKind, Write};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use kindling_host::{CreateMode, FileSystem, Host};
use kindling_protocol::Result;

use crate::errors;
use crate::paths::{file_name, join, parent};

/// What is at the target, and what is to become of it.
#[derive(Clone, Copy)]
pub enum Existing {
    Nothing,
    File,
    DirectoryToKeep,
    DirectoryToReplace,
    /// Only the folders at this depth that get new rows are replaced.
    PartitionsToReplace(usize),
}

pub struct Staging {
    host: Arc<dyn Host>,
    target: String,
    existing: Existing,
    /// A hidden directory, which holds `new` and, during a commit, what was moved aside.
    root: String,
    /// Set if an undo failed, and `root` has the only copy of some old data.
    holds_old_data: AtomicBool,
}

impl Staging {
    pub fn new(host: Arc<dyn Host>, target: String, existing: Existing, id: &str) -> Self {
        // A directory that exists may be a link or a mount, which no rename can cross.
        let home = match existing {
            Existing::Nothing | Existing::File => parent(&target).unwrap_or("/"),
            _ => &target,
        };
        Self {
            root: join(home, &format!("_temporary-{id}")),
            host,
            target,
            existing,
            holds_old_data: AtomicBool::new(false),
        }
    }

    /// Where tasks write.
    pub fn directory(&self) -> String {
        join(&self.root, "new")
    }

    pub fn commit(&self) -> Result<()> {
        let mut moves = Moves {
            files: self.host.files(),
            aside: &self.root,
            done: Vec::new(),
        };
        let outcome = self.publish(&mut moves);
        let outcome = outcome.map_err(|error| errors::unwritable(&self.target, error));
        if outcome.is_err() && moves.undo().is_err() {
            self.holds_old_data.store(true, Ordering::Relaxed);
            let advice = format!("Some of the earlier files are now in `{}`.", self.root);
            return outcome.map_err(|error| error.advise(advice));
        }
        self.discard();
        outcome
    }

    pub fn discard(&self) {
        if !self.holds_old_data.load(Ordering::Relaxed) {
            // Readers skip what is left, and the error that led here matters more.
            let _ = self.host.files().remove(&self.root);
        }
    }

    fn publish(&self, moves: &mut Moves) -> io::Result<()> {
        let (files, new, target) = (self.host.files(), &self.directory(), &self.target);
        files.create_directory(new)?;
        (files.create(&join(new, "_SUCCESS"), CreateMode::Replace)?).flush()?;
        match self.existing {
            Existing::Nothing => moves.rename(new, target),
            Existing::File => moves.merge(new, target, 0),
            Existing::DirectoryToKeep => moves.merge(new, target, usize::MAX),
            Existing::PartitionsToReplace(depth) => moves.merge(new, target, depth),
            Existing::DirectoryToReplace => {
                for entry in files.list(target)? {
                    if entry.name != file_name(&self.root) {
                        moves.set_aside(&join(target, &entry.name))?;
                    }
                }
                moves.merge(new, target, 1)
            }
        }
    }
}

impl Drop for Staging {
    fn drop(&mut self) {
        self.discard();
    }
}

/// Renames that can be taken back.
struct Moves<'a> {
    files: &'a dyn FileSystem,
    aside: &'a str,
    done: Vec<(String, String)>,
}

impl Moves<'_> {
    /// Moves `from` to `to`. Directories of one name are joined, down to `depth`; what is in
    /// the way below that is set aside.
    fn merge(&mut self, from: &str, to: &str, depth: usize) -> io::Result<()> {
        match self.files.metadata(to) {
            Ok(found) if found.is_directory && depth > 0 => {
                let mut entries = self.files.list(from)?;
                // `_SUCCESS` goes last, since it says that the rest is there.
                entries.sort_by_key(|entry| entry.name == "_SUCCESS");
                return entries.iter().try_for_each(|entry| {
                    self.merge(&join(from, &entry.name), &join(to, &entry.name), depth - 1)
                });
            }
            Ok(_) if depth > 0 && self.files.metadata(from)?.is_directory => {
                return Err(io::Error::other(format!(
                    "the file `{to}` is in the way of a folder"
                )));
            }
            Ok(_) => self.set_aside(to)?,
            Err(error) if error.kind() == ErrorKind::NotFound => {}
            Err(error) => return Err(error),
        }
        self.rename(from, to)
    }

    fn set_aside(&mut self, path: &str) -> io::Result<()> {
        let name = format!("old-{}-{}", self.done.len(), file_name(path));
        self.rename(path, &join(self.aside, &name))
    }

    fn rename(&mut self, from: &str, to: &str) -> io::Result<()> {
        self.files.rename(from, to)?;
        self.done.push((from.to_string(), to.to_string()));
        Ok(())
    }

    fn undo(&self) -> io::Result<()> {
        (self.done.iter().rev()).try_for_each(|(from, to)| self.files.rename(to, from))
    }
}
