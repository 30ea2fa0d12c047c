//! `kindling course export`: one lesson as a script that needs nothing of Kindling.

use std::fs;
use std::path::PathBuf;
use std::process::ExitCode;

use anyhow::{Context, Result, bail};
use clap::Args;
use serde::de::IgnoredAny;

use super::Folder;
use super::grader::{Grader, Task, TimeLimit};
use super::new::require_empty;
use super::source::Source;

#[derive(Args)]
pub struct Options {
    /// The lesson's id
    lesson: String,
    #[command(flatten)]
    course: Folder,
    /// A folder that is new or empty
    #[arg(long)]
    out: PathBuf,
    #[command(flatten)]
    limit: TimeLimit,
}

pub fn export(options: &Options) -> Result<ExitCode> {
    let Options { lesson, out, .. } = options;
    let source = Source::find(options.course.path.as_deref())?;
    let course = source.read()?;
    let ids: Vec<_> = course.lessons().map(|lesson| lesson.id.as_str()).collect();
    if !ids.contains(&lesson.as_str()) {
        bail!(
            "there is no lesson `{lesson}`; there are {}",
            ids.join(", ")
        );
    }
    require_empty(out)?;
    fs::create_dir_all(out).with_context(|| format!("cannot make `{}`", out.display()))?;
    let task = Task::Export {
        lesson,
        directory: out.canonicalize()?,
    };
    Grader::new(&source, options.limit)?.run_whole::<IgnoredAny>(&course, task)?;
    println!("Wrote `{lesson}` and its data to `{}`", out.display());
    Ok(ExitCode::SUCCESS)
}
