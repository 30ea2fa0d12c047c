//! `kindling course try`: checks one answer on this machine, as the page's Check button does.

use std::fs;
use std::path::PathBuf;
use std::process::ExitCode;

use anyhow::{Context, Result, bail};
use clap::Args;
use kindling_protocol::course::{
    Attempt, Code, Course, Exercise, ExerciseKind, Language, Lesson, Verdict,
};

use super::grader::{Grader, Submission, Task, TimeLimit};
use super::marks::name_of;
use super::needs::Installed;
use super::source::Source;

#[derive(Args)]
pub struct Options {
    /// The ids of the lesson and of its exercise
    #[arg(value_name = "LESSON/EXERCISE")]
    exercise: String,
    /// The answer: SQL if its name ends in .sql, else Python
    file: PathBuf,
    /// The course's folder [default: the built-in course]
    #[arg(long, value_name = "DIR")]
    course: Option<PathBuf>,
    #[command(flatten)]
    limit: TimeLimit,
}

/// Ends with code 1 if the answer does not pass.
pub fn attempt(options: &Options) -> Result<ExitCode> {
    let source = Source::find(options.course.as_deref())?;
    let course = source.read()?;
    let (lesson, exercise) = find(&course, &options.exercise)?;
    let file = &options.file;
    let code = Code {
        language: match file.extension() {
            Some(extension) if extension == "sql" => Language::Sql,
            _ => Language::Python,
        },
        text: fs::read_to_string(file)
            .with_context(|| format!("cannot read `{}`", file.display()))?,
        at: None,
    };
    let grader = Grader::new(&source, options.limit)?;
    Installed::find(&course, &grader)?.require([lesson])?;
    let submissions = [Submission {
        lesson: &lesson.id,
        id: &exercise.id,
        attempt: Attempt::Code(code),
    }];
    let job = |attempts| (course.clone(), Task::Try { attempts });
    let mut passed = false;
    for result in grader.run_each::<_, Verdict>(&submissions, job)? {
        match result {
            Ok(verdict) => {
                print(&verdict);
                passed = verdict.passed;
            }
            Err(breakdown) => println!("Not yet. The code {breakdown}."),
        }
    }
    Ok(ExitCode::from(u8::from(!passed)))
}

fn find<'a>(course: &'a Course, name: &str) -> Result<(&'a Lesson, &'a Exercise)> {
    let id = name.split('/').next().unwrap_or(name);
    let lesson = course.lessons().find(|lesson| lesson.id == id);
    let lesson = lesson.with_context(|| format!("there is no lesson `{id}`"))?;
    let own = course.exercises().filter(|&(owner, _)| owner == id);
    let exercises: Vec<_> = own.map(|(_, it)| (name_of(id, it), it)).collect();
    match exercises.iter().find(|(known, _)| known == name) {
        Some((_, exercise)) if exercise.kind == ExerciseKind::Predict => {
            bail!("`{name}` is a prediction, which is answered on the lesson's page")
        }
        Some((_, exercise)) => Ok((lesson, exercise)),
        None if exercises.is_empty() => bail!("the lesson `{id}` has no exercises"),
        None => {
            let names: Vec<_> = exercises.into_iter().map(|(name, _)| name).collect();
            bail!(
                "there is no exercise `{name}`; there are {}",
                names.join(", ")
            )
        }
    }
}

fn print(verdict: &Verdict) {
    let word = if verdict.passed { "Passed" } else { "Not yet" };
    println!("{word}. {}", verdict.message);
    if let Some(advice) = &verdict.advice {
        println!("\n{}", advice.trim());
    }
    for table in &verdict.tables {
        println!("\n{}", table.caption);
        for row in std::iter::once(&table.columns).chain(&table.rows) {
            println!("  {}", row.join(" | "));
        }
    }
}
