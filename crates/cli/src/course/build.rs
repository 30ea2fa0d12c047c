//! `kindling course build`: checks a course, and writes it with the workbench as a static site.
//!
//! The site is made beside its destination and moved in whole, so a failure changes nothing.

use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::{fs, io};

use anyhow::{Context, Result, bail};
use clap::Args;
use kindling_course::assignment;
use kindling_course::site::{self, COURSE_FILE, MANIFEST_FILE, Manifest};
use kindling_protocol::course::Course;
use serde::Deserialize;

use super::grader::{Grader, Task, TimeLimit};
use super::needs::Installed;
use super::packages::PackageFolder;
use super::source::Source;
use super::{Folder, check};
use crate::workbench;

/// Without it, GitHub Pages would rewrite the site, and drop each name that begins with `_`.
const NO_JEKYLL: &str = ".nojekyll";

/// What a build may hold that its manifest does not list. The last is left by macOS's Finder.
const UNLISTED: [&str; 3] = [MANIFEST_FILE, NO_JEKYLL, ".DS_Store"];

#[derive(Args)]
pub struct Options {
    #[command(flatten)]
    course: Folder,
    /// A folder that is new, empty or an earlier build
    #[arg(long)]
    out: PathBuf,
    /// Leave out the solutions and the private checks, and ask students for their id
    #[arg(long)]
    assignment: bool,
    #[command(flatten)]
    packages: PackageFolder,
    #[command(flatten)]
    limit: TimeLimit,
}

pub fn build(options: &Options) -> Result<ExitCode> {
    let source = Source::find(options.course.path.as_deref())?;
    let mut course = source.read()?;
    let mut workbench = workbench::files("build a course")?;
    let out = options.out.as_path();
    let cannot_write = || format!("cannot build into `{}`", out.display());
    require_replaceable(out).with_context(cannot_write)?;
    course.packages = options.packages.add_to(&mut workbench, Some(&course))?;
    let grader = Grader::new(&source, options.limit)?;
    let installed = Installed::find(&course, &grader)?;
    if options.assignment {
        // Sealing runs every solution.
        installed.require(course.lessons())?;
    }
    check::examine(&course, &source, &grader, &installed)?.require_passed()?;
    if options.assignment {
        make_assignment(&mut course, &grader)?;
    }
    replace(out, |draft| {
        for (path, contents) in &workbench {
            site::write_file(&draft.join(path), contents)?;
        }
        site::write_course(&course, &source.folder, draft)?;
        fs::write(draft.join(NO_JEKYLL), "")?;
        site::write_manifest(draft)
    })
    .with_context(cannot_write)?;
    println!("Built `{}` in `{}`", course.id, out.display());
    Ok(ExitCode::SUCCESS)
}

fn make_assignment(course: &mut Course, grader: &Grader) -> Result<()> {
    #[derive(Deserialize)]
    struct Seal {
        lesson: String,
        id: String,
        sealed: serde_json::Value,
    }

    let withheld = assignment::withhold_grading(course);
    let seals = grader.run_whole::<Seal>(course, Task::Seal)?.into_iter();
    let seals = seals.map(|seal| ((seal.lesson, seal.id), seal.sealed));
    assignment::seal(course, seals.collect());
    if let Some(file) = site::published_files(course).intersection(&withheld).next() {
        bail!("`{file}` is unseen data, but a lesson also shows it, so students would have it");
    }
    Ok(())
}

/// Only what a build wrote may be deleted.
fn require_replaceable(out: &Path) -> Result<()> {
    if !out.exists() {
        return Ok(());
    }
    if !out.is_dir() {
        bail!("it is not a folder");
    }
    let manifest = fs::read(out.join(MANIFEST_FILE)).ok();
    let manifest = manifest.and_then(|bytes| serde_json::from_slice::<Manifest>(&bytes).ok());
    let manifest = manifest.filter(|manifest| manifest.files.contains_key(COURSE_FILE));
    let is_ours = |path: &str| {
        let name = path.rsplit('/').next().unwrap_or(path);
        let lists = |manifest: &Manifest| manifest.files.contains_key(path);
        manifest.is_some() && UNLISTED.contains(&name) || manifest.as_ref().is_some_and(lists)
    };
    if let Some(path) = site::list_files(out)?.iter().find(|path| !is_ours(path)) {
        bail!("it holds `{path}`, which is not from an earlier build");
    }
    Ok(())
}

fn replace(out: &Path, write: impl FnOnce(&Path) -> io::Result<()>) -> Result<()> {
    fs::create_dir_all(out)?;
    let out = out.canonicalize()?;
    let beside = tempfile::tempdir_in(out.parent().unwrap_or(&out))?;
    let (draft, earlier) = (beside.path().join("new"), beside.path().join("earlier"));
    write(&draft)?;
    // Checking the course took time, in which something may have been put there.
    require_replaceable(&out)?;
    fs::rename(&out, &earlier)?;
    if let Err(error) = fs::rename(&draft, &out) {
        if fs::rename(&earlier, &out).is_err() {
            bail!(
                "{error}; the earlier build is in `{}`",
                beside.keep().display()
            );
        }
        return Err(error.into());
    }
    Ok(())
}
