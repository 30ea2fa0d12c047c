//! `kindling course new`: copies the template, under an id of its own.

use std::path::Path;
use std::process::ExitCode;
use std::{fs, io};

use anyhow::{Context, Result, bail};
use kindling_course::{CONTENTS_FILE, site};

use crate::bundle::TEMPLATE;

const TEMPLATE_ID: &str = "my-course";

pub fn new(folder: &Path) -> Result<ExitCode> {
    require_empty(folder)?;
    let id = id_for(&std::path::absolute(folder)?);
    for &(name, contents) in TEMPLATE.files {
        let path = folder.join(name);
        let written = if name == CONTENTS_FILE {
            let text = String::from_utf8_lossy(contents).replace(TEMPLATE_ID, &id);
            site::write_file(&path, text.as_bytes())
        } else {
            site::write_file(&path, contents)
        };
        written.with_context(|| format!("cannot write `{}`", path.display()))?;
    }
    let folder = folder.display();
    println!("Made a course in `{folder}`. To see it: kindling course serve {folder}");
    Ok(ExitCode::SUCCESS)
}

/// Refuses a path at which writing could overwrite something.
pub fn require_empty(folder: &Path) -> Result<()> {
    match fs::read_dir(folder).map(|mut entries| entries.next()) {
        Ok(None) => Ok(()),
        Ok(Some(_)) => bail!("`{}` is not empty", folder.display()),
        Err(error) if error.kind() == io::ErrorKind::NotFound => Ok(()),
        Err(error) => Err(error).with_context(|| format!("cannot use `{}`", folder.display())),
    }
}

/// Two courses on one host must not share an id, or they would share their learners' work.
fn id_for(folder: &Path) -> String {
    let name = folder.file_name().unwrap_or_default().to_string_lossy();
    let words = name.split(|c: char| !c.is_ascii_alphanumeric());
    let words: Vec<_> = words.filter(|word| !word.is_empty()).collect();
    match words.join("-").to_lowercase().as_str() {
        "" | "kindling" => TEMPLATE_ID.to_string(),
        id => id.to_string(),
    }
}
