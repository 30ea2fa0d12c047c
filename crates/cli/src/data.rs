//! `kindling data`: writes one of the generated data sets to a file, or lists them.

use std::io::{self, Write};
use std::path::{self, Path, PathBuf};
use std::process::ExitCode;
use std::sync::Arc;

use anyhow::{Context, Result, bail, ensure};
use kindling_data::{ALL, COURSE_SEED};
use kindling_host::NativeHost;
use kindling_protocol::{Action, Answer, Request};
use kindling_session::Session;

#[derive(clap::Args)]
pub struct Arguments {
    /// The data set. Without one, they are listed
    #[arg(requires_all = ["rows", "out"])]
    name: Option<String>,
    /// How many rows to write
    #[arg(long, value_name = "N", requires = "name")]
    rows: Option<u64>,
    /// The file to write, ending in .csv, .json or .parquet
    #[arg(long, value_name = "FILE", requires = "name")]
    out: Option<PathBuf>,
    /// Another seed gives other rows with the same patterns
    #[arg(long, value_name = "S", default_value_t = COURSE_SEED, requires = "name")]
    seed: u64,
}

pub fn run(arguments: Arguments) -> Result<ExitCode> {
    match (arguments.name, arguments.rows, arguments.out) {
        (Some(name), Some(rows), Some(out)) => write(name, rows, arguments.seed, &out)?,
        _ => list()?,
    }
    Ok(ExitCode::SUCCESS)
}

fn list() -> io::Result<()> {
    let lines = ALL
        .iter()
        .map(|set| format!("{:15}{}\n", set.name, set.summary));
    io::stdout().write_all(lines.collect::<String>().as_bytes())
}

fn write(name: String, rows: u64, seed: u64, out: &Path) -> Result<()> {
    ensure!(
        !out.is_dir(),
        "`{}` is a folder. Name a file to write",
        out.display()
    );
    let path = path::absolute(out)?;
    let path = path
        .to_str()
        .with_context(|| format!("`{}` is not a UTF-8 name", path.display()))?;
    let reply = Session::new(Arc::new(NativeHost::default())).handle(Request {
        action: Action::Generate {
            name,
            rows,
            seed,
            path: path.to_string(),
        },
        at: None,
        release: Vec::new(),
    });
    if let Answer::Error(error) = reply.answer {
        bail!("{}", error.message);
    }
    Ok(())
}
