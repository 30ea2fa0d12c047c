//! `finish-site SITE [COURSE [PACKAGES]]`: adds a course and Python packages to a built workbench,
//! and writes the manifest.
//!
//! `./dev` uses it, so that building the site never waits for the native engine.

use std::error::Error;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use kindling_course::packages::{self, Packages};
use kindling_course::site;

fn main() -> ExitCode {
    match finish() {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("{error}");
            ExitCode::FAILURE
        }
    }
}

fn finish() -> Result<(), Box<dyn Error>> {
    let mut paths = std::env::args_os().skip(1).map(PathBuf::from);
    let site = paths
        .next()
        .ok_or("usage: finish-site SITE [COURSE [PACKAGES]]")?;
    if let Some(root) = paths.next() {
        let mut course = kindling_course::read(&root).map_err(|faults| faults.under(&root))?;
        let packages = match paths.next() {
            Some(folder) => {
                let runtime = fs::read(site.join(packages::RUNTIME_FILE))?;
                Packages::read(&folder, &runtime, course.lessons())?
            }
            None => Packages::default(),
        };
        replace_packages(&site, &packages)?;
        course.packages = packages.names();
        site::write_course(&course, &root, &site)?;
    }
    Ok(site::write_manifest(&site)?)
}

fn replace_packages(site: &Path, packages: &Packages) -> std::io::Result<()> {
    let folder = site.join(packages::FOLDER);
    if folder.exists() {
        fs::remove_dir_all(folder)?;
    }
    let mut files = packages.files().into_iter();
    files.try_for_each(|(path, contents)| site::write_file(&site.join(path), &contents))
}
