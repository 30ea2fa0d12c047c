//! `finish-site SITE [COURSE]`: adds a course to a built workbench, and writes the manifest.
//!
//! `./dev` uses it, so that building the site never waits for the native engine.

use std::error::Error;
use std::path::PathBuf;
use std::process::ExitCode;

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
    let site = paths.next().ok_or("usage: finish-site SITE [COURSE]")?;
    if let Some(root) = paths.next() {
        let course = kindling_course::read(&root).map_err(|faults| faults.under(&root))?;
        site::write_course(&course, &root, &site)?;
    }
    Ok(site::write_manifest(&site)?)
}
