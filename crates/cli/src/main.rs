//! The `kindling` command.
//!
//! `kindling run` hands over to Python, and Python starts `kindling engine` when it first needs it.

mod bundle;
mod course;
mod data;
mod engine;
mod pipe;
mod process_group;
mod progress;
mod report;
mod run;
mod sql;
mod workbench;

use std::ffi::OsString;
use std::path::PathBuf;
use std::process::ExitCode;

use clap::{Parser, Subcommand};

#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

/// The exit code when Kindling cannot start the program, as clap's is for bad usage.
const CANNOT_START: u8 = 2;

/// Runs PySpark programs without a JVM.
#[derive(Parser)]
#[command(name = "kindling", version)]
struct Arguments {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    /// Run a Python program with Kindling's `pyspark`
    #[command(
        override_usage = "kindling run [OPTIONS] FILE [ARGS]...\n       kindling run [OPTIONS] -m MODULE [ARGS]...",
        after_help = "Environment:\n  \
            KINDLING_PYTHON   The Python to use, 3.10 or later [default: python3]\n  \
            KINDLING_THREADS  How many threads run tasks [default: one for each core]"
    )]
    Run {
        /// Run a module, as `python -m` does
        #[arg(short = 'm')]
        module: bool,
        /// Write the pictures of the run as one page that opens offline
        #[arg(long, value_name = "OUT.html")]
        report: Option<PathBuf>,
        /// The file or module, then its own arguments, which are passed on as they are
        #[arg(value_name = "FILE", required = true, trailing_var_arg = true)]
        program: Vec<OsString>,
    },
    /// Query files with Spark SQL, once or in a shell
    Sql(sql::Arguments),
    /// Write, check, publish and grade a course
    #[command(subcommand)]
    Course(course::Command),
    /// Write one of the course's generated data sets, or list them
    Data(data::Arguments),
    /// Answer Python's requests on standard input and output
    #[command(hide = true)]
    Engine,
}

fn main() -> ExitCode {
    let outcome = match Arguments::parse().command {
        Command::Run {
            module,
            report,
            program,
        } => {
            let target = if module {
                run::Target::Module
            } else {
                run::Target::File
            };
            run::run(target, &program, report.as_deref())
        }
        Command::Sql(arguments) => sql::run(arguments),
        Command::Course(command) => course::run(command),
        Command::Data(arguments) => data::run(arguments),
        Command::Engine => engine::serve().map(|()| ExitCode::SUCCESS),
    };
    outcome.unwrap_or_else(|error| {
        eprintln!("error: {error:#}");
        ExitCode::from(CANNOT_START)
    })
}
