//! `kindling course`: what an instructor does with a course.

mod attempt;
mod build;
mod check;
mod export;
mod grade;
mod grader;
mod marks;
mod needs;
mod new;
mod packages;
mod serve;
mod source;

use std::path::PathBuf;
use std::process::ExitCode;

use anyhow::Result;
use clap::{Args, Subcommand};
use kindling_course::Faults;

#[derive(Subcommand)]
pub enum Command {
    /// Make a small working course
    New {
        /// A folder that is new or empty
        #[arg(value_name = "DIR")]
        folder: PathBuf,
    },
    /// Run every example, solution, starter and known wrong answer
    Check {
        #[command(flatten)]
        course: Folder,
        /// List the lessons and exercises with their results, as JSON
        #[arg(long)]
        json: bool,
        #[command(flatten)]
        limit: grader::TimeLimit,
    },
    /// Preview a course on this machine, and reload it on each save
    Serve {
        #[command(flatten)]
        course: Folder,
        /// The port to listen on [default: 8080, or any that is free]
        #[arg(long)]
        port: Option<u16>,
        #[command(flatten)]
        packages: packages::PackageFolder,
    },
    /// Check a course, and make a static site of it
    Build(build::Options),
    /// Rerun the checks on students' exports. This runs their code
    Grade(grade::Options),
    /// Write a lesson as a plain script with its data, to run on Apache Spark
    Export(export::Options),
    /// Check your answer to one exercise, as the page does
    Try(attempt::Options),
}

#[derive(Args)]
pub struct Folder {
    /// The course's folder [default: the built-in course]
    #[arg(value_name = "DIR")]
    path: Option<PathBuf>,
}

/// Faults of the course end with code 1, and are printed bare so that an editor can follow them.
pub fn run(command: Command) -> Result<ExitCode> {
    let outcome = match command {
        Command::New { folder } => new::new(&folder),
        Command::Check {
            course,
            json,
            limit,
        } => check::check(course.path.as_deref(), json, limit),
        Command::Serve {
            course,
            port,
            packages,
        } => serve::serve(course.path.as_deref(), port, &packages),
        Command::Build(options) => build::build(&options),
        Command::Grade(options) => grade::grade(&options),
        Command::Export(options) => export::export(&options),
        Command::Try(options) => attempt::attempt(&options),
    };
    outcome.or_else(|error| {
        eprintln!("{}", error.downcast::<Faults>()?);
        Ok(ExitCode::FAILURE)
    })
}
