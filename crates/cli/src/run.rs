//! `kindling run`: starts the user's Python, with our packages ahead of its own.

use std::ffi::OsString;
use std::path::Path;
use std::process::{Command, ExitCode};
use std::{env, fs, io};

use anyhow::{Context, Result, bail};

use crate::{engine, packages};

/// What the first word of the program's command line names.
#[derive(Clone, Copy)]
pub enum Target {
    File,
    Module,
}

/// Runs `program`, a target and its arguments, and gives its exit code.
pub fn run(target: Target, program: &[OsString]) -> Result<ExitCode> {
    if let (Target::File, Some(file)) = (target, program.first()) {
        check_script(Path::new(file))?;
    }
    // A bad setting is reported now, and not by the engine in the middle of the program.
    engine::thread_count()?;

    let packages = packages::unpack()?;
    let mut search_path = vec![packages.clone()];
    search_path.extend(variable("PYTHONPATH").iter().flat_map(env::split_paths));
    let python = variable("KINDLING_PYTHON").unwrap_or_else(|| "python3".into());
    let mut command = Command::new(&python);
    command
        .arg(packages.join("_kindling_launch.py"))
        .arg(match target {
            Target::File => "file",
            Target::Module => "module",
        })
        .args(program)
        .env("PYTHONPATH", env::join_paths(search_path)?)
        .env("KINDLING_ENGINE", env::current_exe()?);
    hand_over(command).with_context(|| {
        format!(
            "Kindling needs Python 3.10 or later, on PATH as `python3` or named by \
             KINDLING_PYTHON, and cannot start `{}`",
            python.display()
        )
    })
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
fn hand_over(mut command: Command) -> io::Result<ExitCode> {
    Err(std::os::unix::process::CommandExt::exec(&mut command))
}

#[cfg(not(unix))]
fn hand_over(mut command: Command) -> io::Result<ExitCode> {
    std::process::exit(command.status()?.code().unwrap_or(1))
}
