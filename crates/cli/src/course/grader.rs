//! Runs jobs of `python -m kindling.grader`, and outlives whatever the code in them does.
//!
//! The grader writes a line of JSON as it finishes each item. When it stalls or dies, the item
//! after its last line is to blame, and a new process takes up those that follow.

use std::fs::{self, File};
use std::io::{BufRead, BufReader};
use std::path::PathBuf;
use std::time::{Duration, Instant};
use std::{fmt, thread};

use anyhow::{Result, bail};
use clap::Args;
use kindling_protocol::course::{Attempt, Course};
use serde::Serialize;
use serde::de::DeserializeOwned;

use super::source::Source;
use crate::process_group::ProcessGroup;
use crate::run::{self, Target};

const POLL: Duration = Duration::from_millis(10);

#[derive(Args, Clone, Copy)]
pub struct TimeLimit {
    /// How long each example or exercise may take
    #[arg(long, value_name = "SECONDS", default_value_t = 60)]
    #[arg(value_parser = clap::value_parser!(u64).range(1..))]
    timeout: u64,
}

#[derive(Serialize)]
#[serde(tag = "task", rename_all = "snake_case")]
pub enum Task<'a> {
    Check,
    ListInstalled,
    Seal,
    Grade {
        seed: u32,
        attempts: &'a [Submission<'a>],
    },
    Try {
        attempts: &'a [Submission<'a>],
    },
    Export {
        lesson: &'a str,
        directory: PathBuf,
    },
}

#[derive(Serialize)]
pub struct Submission<'a> {
    pub lesson: &'a str,
    pub id: &'a str,
    pub attempt: Attempt,
}

/// Why an item has no result.
pub enum Breakdown {
    TimedOut { seconds: u64 },
    Died { last_words: String },
}

impl fmt::Display for Breakdown {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::TimedOut { seconds } => write!(f, "did not finish within {seconds} s"),
            Self::Died { last_words } => write!(f, "ended the process that ran it ({last_words})"),
        }
    }
}

pub struct Grader {
    python: PathBuf,
    files: PathBuf,
    seconds: u64,
}

#[derive(Serialize)]
struct Job<'a> {
    #[serde(flatten)]
    task: Task<'a>,
    course: &'a Course,
    files: &'a PathBuf,
    out: &'a PathBuf,
}

impl Grader {
    pub fn new(source: &Source, limit: TimeLimit) -> Result<Self> {
        let mut python = run::interpreter();
        if python.components().count() > 1 {
            // Jobs run in another working directory.
            python = std::path::absolute(python)?;
        }
        Ok(Self {
            python,
            files: source.folder.canonicalize()?,
            seconds: limit.timeout,
        })
    }

    /// Gives a result for each of `items`. `job` describes the work on those that remain.
    pub fn run_each<'a, Item, Line: DeserializeOwned>(
        &self,
        items: &'a [Item],
        job: impl Fn(&'a [Item]) -> (Course, Task<'a>),
    ) -> Result<Vec<Result<Line, Breakdown>>> {
        let mut results = Vec::new();
        while let Some(rest @ [_, ..]) = items.get(results.len()..) {
            let (course, task) = job(rest);
            let (lines, breakdown) = self.run(&course, task, Some(rest.len()))?;
            results.extend(lines.into_iter().map(Ok).chain(breakdown.map(Err)));
        }
        Ok(results)
    }

    /// Runs a job of which a part would be no use.
    pub fn run_whole<Line: DeserializeOwned>(
        &self,
        course: &Course,
        task: Task,
    ) -> Result<Vec<Line>> {
        match self.run(course, task, None)? {
            (lines, None) => Ok(lines),
            (_, Some(breakdown)) => bail!("the course's code {breakdown}"),
        }
    }

    /// Reads `wanted` lines, or without a count, all that a process writes before it ends well.
    fn run<Line: DeserializeOwned>(
        &self,
        course: &Course,
        task: Task,
        wanted: Option<usize>,
    ) -> Result<(Vec<Line>, Option<Breakdown>)> {
        let scratch = tempfile::tempdir()?;
        let (job_file, out) = (scratch.path().join("job"), scratch.path().join("out"));
        let job = Job {
            task,
            course,
            files: &self.files,
            out: &out,
        };
        fs::write(&job_file, serde_json::to_vec(&job)?)?;
        fs::write(&out, "")?;
        let mut output = BufReader::new(File::open(&out)?);
        let program = ["kindling.grader".into(), job_file.into()];
        let mut command = run::python(&self.python, Target::Module, &program)?;
        // A killed process cannot tidy up, so all that it writes goes where we will.
        command.current_dir(&scratch).env("TMPDIR", scratch.path());
        let mut process = ProcessGroup::start(command)?;

        let (mut lines, mut line) = (Vec::new(), Vec::new());
        let mut progress = Instant::now();
        let breakdown = loop {
            // Asked before reading, so that no line written before the end is missed.
            let ended = process.ended()?;
            output.read_until(b'\n', &mut line)?;
            if line.ends_with(b"\n") {
                match serde_json::from_slice(&std::mem::take(&mut line)) {
                    Ok(parsed) => lines.push(parsed),
                    Err(error) => {
                        let last_words = format!("its result cannot be read: {error}");
                        break Some(Breakdown::Died { last_words });
                    }
                }
                if Some(lines.len()) == wanted {
                    break None;
                }
                progress = Instant::now();
            } else if let Some(status) = ended {
                let last_words = process.last_words().unwrap_or(status.to_string());
                let complete = status.success() && wanted.is_none();
                break (!complete).then_some(Breakdown::Died { last_words });
            } else if progress.elapsed().as_secs() >= self.seconds {
                let seconds = self.seconds;
                break Some(Breakdown::TimedOut { seconds });
            } else {
                thread::sleep(POLL);
            }
        };
        Ok((lines, breakdown))
    }
}
