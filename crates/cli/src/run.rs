//! `kindling run`: starts the user's Python, with our packages ahead of its own.

use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::process::{Command, ExitCode};
use std::{env, fs, io};

use anyhow::{Context, Result, bail};

use crate::bundle::PYTHON;
use crate::engine;
use crate::report::Report;

/// What the first word of the program's command line names.
#[derive(Clone, Copy)]
pub enum Target {
    File,
    Module,
}

/// Runs `program`, a target and its arguments, and gives its exit code.
pub fn run(target: Target, program: &[OsString], report: Option<&Path>) -> Result<ExitCode> {
    if let (Target::File, Some(file)) = (target, program.first()) {
        check_script(Path::new(file))?;
    }
    let mut command = python(&interpreter(), target, program)?;
    if let Some(out) = report {
        let Report { template, out } = Report::prepare(out)?;
        command.env("_KINDLING_REPORT_TEMPLATE", template);
        command.env("_KINDLING_REPORT", out);
    }
    hand_over(&mut command).with_context(|| cannot_start(&command))
}

/// The command that runs `program` with our packages and our engine.
pub fn python(interpreter: &Path, target: Target, program: &[OsString]) -> Result<Command> {
    // A bad setting is reported now, and not by the engine in the middle of the program.
    engine::thread_count()?;

    let packages = PYTHON.unpack()?;
    let mut search_path = vec![packages.clone()];
    search_path.extend(variable("PYTHONPATH").iter().flat_map(env::split_paths));
    let mut command = Command::new(interpreter);
    command
        .arg(packages.join("_kindling_launch.py"))
        .arg(match target {
            Target::File => "file",
            Target::Module => "module",
        })
        .args(program)
        .env("PYTHONPATH", env::join_paths(search_path)?)
        .env("KINDLING_ENGINE", env::current_exe()?);
    Ok(command)
}

pub fn interpreter() -> PathBuf {
    variable("KINDLING_PYTHON").map_or("python3".into(), PathBuf::from)
}

pub fn cannot_start(python: &Command) -> String {
    format!(
        "Kindling needs Python 3.10 or later, on PATH as `python3` or named by \
         KINDLING_PYTHON, and cannot start `{}`",
        python.get_program().display()
    )
}

/// An environment variable, unless it is unset or empty.
pub fn variable(name: &str) -> Option<OsString> {
    env::var_os(name).filter(|value| !value.is_empty())
}

fn check_script(path: &Path) -> Result<()> {
    match fs::metadata(path) {
        Ok(found) if found.is_dir() => bail!("`{}` is a folder, not a file", path.display()),
        Ok(_) => Ok(()),
        Err(error) if error.kind() == io::ErrorKind::NotFound => {
            bail!("there is no file `{}`", path.display())
        }
        Err(error) => Err(error).with_context(|| format!("cannot read `{}`", path.display())),
    }
}

/// Becomes Python, so that signals, the terminal and the exit code are simply its own.
#[cfg(unix)]
pub fn hand_over(command: &mut Command) -> io::Result<ExitCode> {
    Err(std::os::unix::process::CommandExt::exec(command))
}

#[cfg(not(unix))]
pub fn hand_over(command: &mut Command) -> io::Result<ExitCode> {
    std::process::exit(command.status()?.code().unwrap_or(1))
}
